import { sheet, style } from "toolips";

export const look = sheet(
  style(":root", {
    colorScheme: "light dark",
    "--card": "light-dark(#fff, #202029)",
    "--faint": "light-dark(#686877, #9c9cad)",
    "--line": "light-dark(#e4e4ec, #33333f)",
  }),
  style("body", {
    margin: 0,
    background: "light-dark(#f4f4f8, #14141a)",
    color: "light-dark(#1d1d27, #ececf3)",
    font: "1rem/1.4 system-ui, sans-serif",
  }),
  style("main", { maxWidth: "84rem", margin: "0 auto", padding: "2rem 1rem" }),
  style("h1", { margin: 0, fontSize: "2.25rem", letterSpacing: "-0.03em" }),
  style("p", { margin: "0.25rem 0 0", color: "var(--faint)" }),
  style(".legend", {
    display: "flex",
    flexWrap: "wrap",
    gap: "0.5rem 1.5rem",
    margin: "1.5rem 0",
    "& input": { width: "1.1rem", height: "1.1rem", margin: 0, accentColor: "var(--series)" },
  }),
  style(".charts", {
    display: "grid",
    gridTemplateColumns: "repeat(auto-fit, minmax(min(22rem, 100%), 1fr))",
    gap: "1rem",
  }),
  style("figure", {
    margin: 0,
    padding: "1rem",
    background: "var(--card)",
    border: "1px solid var(--line)",
    borderRadius: "0.9rem",
    "& figcaption": { marginBottom: "0.5rem", fontWeight: 600 },
  }),
  style("svg", {
    display: "block",
    "& text": { fill: "var(--faint)", fontSize: "12px" },
    "& .grid": { stroke: "var(--line)" },
    "& .zero": { stroke: "var(--faint)" },
  }),
  style(".series", {
    fill: "var(--series)",
    "& polyline": { fill: "none", stroke: "var(--series)", strokeWidth: 2, strokeLinejoin: "round" },
  }),
);
