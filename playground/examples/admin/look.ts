// The widgets bring their own look. This lays out the pages around them, in the same colours.
import { sheet, style } from "toolips";

const narrow = "@media (width < 44rem)";
const row = { display: "flex", alignItems: "center", gap: "1rem" } as const;
const paper = { background: "var(--ui-surface)", border: "1px solid var(--ui-line)" };

export const look = sheet(
  style(":root", { "--ui-accent": "light-dark(#4338ca, #a5b4fc)", lineHeight: 1.5 }),
  style("body", { margin: 0, color: "var(--ui-text)", background: "light-dark(#f4f5f9, #11151c)" }),
  style("header", { ...row, ...paper, borderWidth: "0 0 1px", padding: "0.6rem max(1rem, 50% - 31rem)" }),
  style("main", { maxWidth: "62rem", margin: "1.5rem auto", padding: "0 1rem" }),
  style("h1", { margin: "0.3rem 0 1rem", fontSize: "1.5rem", overflowWrap: "anywhere" }),
  style("a:not([class])", { color: "var(--ui-accent)", textDecoration: "none" }),
  style(".brand", { marginRight: "auto", fontWeight: 700, color: "inherit", textDecoration: "none" }),
  style(".quiet", { color: "var(--ui-muted)" }),
  style(".low, .offline", { color: "var(--ui-danger)", fontWeight: 700 }),
  style("html:not([data-toolips=offline]) .offline", { display: "none" }),
  style(".card", { ...paper, padding: "1.25rem", borderRadius: "0.75rem" }),
  style(".login", { maxWidth: "22rem", marginTop: "14vh" }),
  style(".toolbar", { ...row, justifyContent: "space-between", alignItems: "start" }),
  style(".sku, .category", { [narrow]: { display: "none" } }),
  style(".columns", {
    display: "grid",
    gridTemplateColumns: "3fr 2fr",
    alignItems: "start",
    gap: "1rem",
    [narrow]: { gridTemplateColumns: "1fr" },
  }),
  style("#editor", {
    display: "grid",
    gridTemplateColumns: "1fr 1fr",
    columnGap: "1rem",
    ".wide": { gridColumn: "1 / -1" },
  }),
  style("#save", { justifySelf: "start" }),
  style("#preview", {
    ...row,
    justifyContent: "center",
    height: "12rem",
    img: { maxWidth: "100%", maxHeight: "100%" },
  }),
  style("#sending:not([hidden])", { ...row, progress: { flex: 1 } }),
);
