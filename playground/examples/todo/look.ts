import { sheet, style } from "toolips";

const line = "1px solid var(--line)";

export const look = sheet(
  style(":root", {
    colorScheme: "light dark",
    "--page": "light-dark(#f4f4f8, #14141a)",
    "--card": "light-dark(#fff, #202029)",
    "--ink": "light-dark(#1d1d27, #ececf3)",
    "--faint": "light-dark(#686877, #9c9cad)",
    "--line": "light-dark(#e4e4ec, #33333f)",
    "--accent": "light-dark(#4f46e5, #a5a0ff)",
  }),
  style("*", { boxSizing: "border-box" }),
  style("body", {
    margin: 0,
    background: "var(--page)",
    color: "var(--ink)",
    font: "1rem/1.4 system-ui, sans-serif",
  }),
  style("main", {
    maxWidth: "36rem",
    margin: "0 auto",
    padding: "3rem 1rem",
    "> p": { color: "var(--faint)", fontSize: "0.85rem", textAlign: "center" },
  }),
  style("h1", { fontSize: "2.5rem", letterSpacing: "-0.03em", margin: "0 0 1rem" }),
  style(".card", {
    background: "var(--card)",
    border: line,
    borderRadius: "0.9rem",
    boxShadow: "0 8px 30px #0000000d",
  }),
  style("input, button", { font: "inherit", color: "inherit", background: "none", border: 0 }),
  style(":focus-visible", {
    outline: "2px solid var(--accent)",
    outlineOffset: "-1px",
    borderRadius: "0.4rem",
  }),
  style("input[type=checkbox]", {
    width: "1.2rem",
    height: "1.2rem",
    margin: 0,
    flex: "none",
    accentColor: "var(--accent)",
  }),
  style("#new-todo", { width: "100%", padding: "1rem", fontSize: "1.2rem", borderRadius: "0.85rem" }),
  style("label, li", {
    display: "flex",
    alignItems: "center",
    gap: "0.6rem",
    padding: "0.45rem 1rem",
    borderTop: line,
  }),
  style("label", { color: "var(--faint)", fontSize: "0.85rem", gap: "1rem" }),
  style("ul", { listStyle: "none", margin: 0, padding: 0 }),
  style(".title, .editor", { flex: 1, minWidth: 0, padding: "0.4rem", overflowWrap: "anywhere" }),
  style(".done .title", { color: "var(--faint)", textDecoration: "line-through" }),
  style("button", {
    padding: "0.25rem 0.6rem",
    borderRadius: "0.4rem",
    color: "var(--faint)",
    cursor: "pointer",
    ":hover": { color: "var(--ink)" },
    ":disabled": { visibility: "hidden" },
    "[aria-pressed=true]": {
      color: "var(--accent)",
      background: "color-mix(in srgb, var(--accent) 13%, transparent)",
    },
  }),
  style(".remove", { fontSize: "1.3rem", lineHeight: 1 }),
  style("footer", {
    display: "flex",
    flexWrap: "wrap",
    alignItems: "center",
    justifyContent: "space-between",
    gap: "0.25rem",
    padding: "0.6rem 0.5rem 0.6rem 1rem",
    borderTop: line,
    color: "var(--faint)",
    fontSize: "0.85rem",
  }),
);
