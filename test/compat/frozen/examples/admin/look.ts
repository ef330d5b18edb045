import { sheet, style } from "toolips";

const narrow = "@media (width < 44rem)";
const line = "1px solid light-dark(#dfe3ea, #2d3442)";
const paper = "light-dark(#fff, #1a1f29)";
const quiet = "light-dark(#5a6475, #9ba6b8)";
const accent = "light-dark(#4338ca, #a5b4fc)";
const danger = "light-dark(#b42318, #fda29b)";

export const look = sheet(
  style(":root", { colorScheme: "light dark", font: "16px/1.5 system-ui, sans-serif", accentColor: accent }),
  style("*", { boxSizing: "border-box" }),
  style("[hidden]", { display: "none !important" }),
  style("body", {
    margin: 0,
    color: "light-dark(#1b2230, #e6eaf2)",
    background: "light-dark(#f4f5f9, #11151c)",
  }),
  style("header", {
    display: "flex",
    alignItems: "center",
    gap: "1rem",
    padding: "0.6rem max(1rem, 50% - 30rem)",
    background: paper,
    borderBottom: line,
  }),
  style("main", { maxWidth: "62rem", margin: "1.5rem auto", padding: "0 1rem" }),
  style("h1", { margin: "0.3rem 0 1rem", fontSize: "1.5rem", lineHeight: 1.25, overflowWrap: "anywhere" }),
  style("a", { color: accent, textDecoration: "none", ":hover": { textDecoration: "underline" } }),
  style(".brand", { marginRight: "auto", fontWeight: 700, color: "inherit" }),
  style(".quiet", { color: quiet }),
  style(".problem", { margin: 0, color: danger, fontSize: "0.9rem" }),
  style(".card", { padding: "1.25rem", background: paper, border: line, borderRadius: "0.75rem" }),
  style("input, select, button, .button, ::file-selector-button", {
    font: "inherit",
    color: "inherit",
    padding: "0.45rem 0.8rem",
    background: paper,
    border: "1px solid light-dark(#c3c9d5, #454f63)",
    borderRadius: "0.5rem",
  }),
  style("button", { cursor: "pointer", ":disabled": { opacity: 0.45, cursor: "default" } }),
  style(".primary", { color: "#fff", background: "#4f46e5", borderColor: "#4f46e5", fontWeight: 600 }),
  style("[aria-invalid=true]", { borderColor: danger, outlineColor: danger }),
  style(".field, .toolips-field", {
    display: "grid",
    alignContent: "start",
    gap: "0.25rem",
    "& input, & select": { width: "100%", height: "2.5rem" },
  }),
  style(".login", {
    maxWidth: "24rem",
    marginTop: "14vh",
    "& form": { display: "grid", gap: "1rem" },
    "& h1, & p": { margin: 0 },
  }),

  style(".toolbar", {
    display: "flex",
    flexWrap: "wrap",
    alignItems: "center",
    gap: "0.75rem",
    marginBottom: "1rem",
    "& h1": { margin: "0 auto 0 0" },
    [narrow]: { "& input": { order: 1, width: "100%" } },
  }),
  style("#results", {
    padding: 0,
    "> p": { padding: "2rem 1rem", textAlign: "center", overflowWrap: "anywhere" },
  }),
  style("table", {
    width: "100%",
    tableLayout: "fixed",
    borderCollapse: "collapse",
    fontVariantNumeric: "tabular-nums",
    "& th, & td": {
      padding: "0.45rem 1rem",
      textAlign: "left",
      borderBottom: line,
      overflowWrap: "anywhere",
    },
    "& th button": { padding: "0.2rem 0", border: 0, fontWeight: 600, whiteSpace: "nowrap" },
    "& [aria-sort=ascending] button::after": { content: '" ↑"', color: accent },
    "& [aria-sort=descending] button::after": { content: '" ↓"', color: accent },
    ".sku, .category": { width: "8rem", color: quiet },
    ".cents, .stock": { width: "7rem", textAlign: "right", overflowWrap: "normal" },
    ".low": { color: danger, fontWeight: 700 },
    [narrow]: {
      ".sku, .category": { display: "none" },
      ".cents, .stock": { width: "5.5rem", paddingLeft: 0 },
    },
  }),
  style("nav", {
    display: "flex",
    flexWrap: "wrap",
    alignItems: "center",
    gap: "0.6rem",
    padding: "0.75rem 1rem",
    "#total": { marginRight: "auto" },
  }),

  style(".columns", {
    display: "grid",
    gridTemplateColumns: "minmax(0, 3fr) minmax(0, 2fr)",
    alignItems: "start",
    gap: "1rem",
    [narrow]: { gridTemplateColumns: "minmax(0, 1fr)" },
  }),
  style("#editor", {
    display: "grid",
    gridTemplateColumns: "1fr 1fr",
    gap: "0.9rem",
    ".name": { gridColumn: "1 / -1" },
    "#save": { gridColumn: 1, justifySelf: "start" },
  }),
  style("#preview", {
    display: "grid",
    placeItems: "center",
    height: "12rem",
    marginBottom: "1rem",
    background: "light-dark(#f4f5f9, #11151c)",
    borderRadius: "0.5rem",
    "& img": { maxWidth: "100%", maxHeight: "12rem" },
  }),
  style("#photo", {
    width: "100%",
    padding: 0,
    border: 0,
    "::file-selector-button": { marginRight: "0.75rem" },
  }),
  style("#sending", {
    display: "flex",
    alignItems: "center",
    gap: "0.75rem",
    marginTop: "0.75rem",
    "& progress": { flex: 1 },
  }),

  style("#notices", {
    position: "fixed",
    right: "1rem",
    bottom: "1rem",
    maxWidth: "min(26rem, 100% - 2rem)",
    pointerEvents: "none",
    "& p": {
      margin: "0.5rem 0 0",
      padding: "0.7rem 1rem",
      color: "#fff",
      background: "#312e81",
      borderRadius: "0.6rem",
      overflowWrap: "anywhere",
    },
  }),
  style(".offline", {
    display: "none",
    margin: 0,
    padding: "0.4rem",
    textAlign: "center",
    color: danger,
    "html[data-toolips=offline] &": { display: "block" },
  }),
);
