// Only the page around the widgets. They have no styles but their own.
import { sheet, style } from "toolips";

const box = { margin: "0", padding: "1.25rem", border: "1px solid var(--ui-line)", borderRadius: "0.75rem" };

export const look = sheet(
  style("main", { maxWidth: "84rem", margin: "0 auto 4rem", padding: "0 0.5rem", lineHeight: 1.5 }),
  style("main > nav", {
    display: "flex",
    flexWrap: "wrap",
    gap: "0.5rem 1.25rem",
    a: { color: "var(--ui-accent)" },
  }),
  style("section", {
    display: "grid",
    gridTemplateColumns: "minmax(0, 1fr)",
    gap: "1rem",
    "> h2": { gridColumn: "1 / -1", margin: "2rem 0 0" },
    "@media (width > 60rem)": { gridTemplateColumns: "minmax(0, 2fr) minmax(0, 3fr)" },
  }),
  style(".demo", box),
  style(".row", { display: "flex", flexWrap: "wrap", gap: "0.5rem" }),
  style("pre", {
    ...box,
    whiteSpace: "pre-wrap",
    overflowWrap: "anywhere",
    fontSize: "0.8rem",
    background: "var(--ui-subtle)",
  }),
);
