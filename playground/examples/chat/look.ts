import { sheet, style } from "toolips";

const line = "1px solid var(--line)";
const narrow = "@media (width < 42rem)";
const personal = "light-dark(oklch(48% 0.15 var(--hue)), oklch(80% 0.12 var(--hue)))";
const chosen = { color: "var(--accent)", background: "var(--tint)", fontWeight: 600 };

export const look = sheet(
  style(":root", {
    colorScheme: "light dark",
    "--page": "light-dark(#fff, #16161d)",
    "--side": "light-dark(#f4f4f8, #202029)",
    "--ink": "light-dark(#1d1d27, #ececf3)",
    "--faint": "light-dark(#686877, #9c9cad)",
    "--line": "light-dark(#e0e0e9, #363643)",
    "--accent": "light-dark(#4f46e5, #aca8ff)",
    "--tint": "color-mix(in srgb, var(--accent) 13%, transparent)",
  }),
  style("*", { boxSizing: "border-box", margin: 0 }),
  style("[hidden]", { display: "none !important" }),
  style("body", {
    display: "grid",
    gridTemplate: "minmax(0, 1fr) / 15rem minmax(0, 1fr)",
    height: "100dvh",
    background: "var(--page)",
    color: "var(--ink)",
    font: "1rem/1.4 system-ui, sans-serif",
    [narrow]: { gridTemplate: "auto minmax(0, 1fr) / minmax(0, 1fr)" },
  }),
  style("ul, ol", { listStyle: "none", padding: 0 }),
  style("input, button, label", {
    minWidth: 0,
    padding: "0.5rem 0.8rem",
    border: line,
    borderRadius: "0.6rem",
    background: "var(--page)",
    color: "inherit",
    font: "inherit",
  }),
  style("button:enabled, label, [type=submit]", { cursor: "pointer", flex: "none" }),
  style(":focus-visible, label:has(:focus-visible)", {
    outline: "2px solid var(--accent)",
    outlineOffset: "-1px",
  }),
  style("aside", {
    display: "flex",
    flexDirection: "column",
    gap: "0.4rem",
    padding: "0.25rem 0.75rem 0.75rem",
    overflowY: "auto",
    background: "var(--side)",
    [narrow]: { paddingTop: "0.6rem", fontSize: "0.9rem" },
  }),
  style("h2, .hint", {
    padding: "0 0.7rem",
    color: "var(--faint)",
    fontSize: "0.78rem",
    [narrow]: { display: "none" },
  }),
  style("h2", { marginTop: "1rem", letterSpacing: "0.06em", textTransform: "uppercase" }),
  style("nav, #people", { display: "grid", flex: "none", [narrow]: { display: "flex", overflowX: "auto" } }),
  style("nav a, #people button", {
    display: "block",
    padding: "0.35rem 0.7rem",
    border: 0,
    borderRadius: "0.5rem",
    background: "none",
    color: "inherit",
    textAlign: "start",
    textDecoration: "none",
    whiteSpace: "nowrap",
  }),
  style("nav a[aria-current], #people button[aria-pressed=true]", chosen),
  style("#people button", { width: "100%", "::before": { content: '"● "', color: personal } }),
  style("#rename", { display: "flex", gap: "0.4rem", marginTop: "auto", fontSize: "0.85rem" }),
  style("#rename [name]", { flex: 1 }),
  style("main", { display: "flex", flexDirection: "column" }),
  style("h1", {
    padding: "0.9rem 1rem",
    borderBottom: line,
    fontSize: "1.15rem",
    [narrow]: { padding: "0.5rem 1rem" },
  }),
  // A reversed column stays at its end as lines come, unless the reader has scrolled up.
  style(".scroller", { display: "flex", flexDirection: "column-reverse", flex: 1, overflowY: "auto" }),
  style("#log", {
    display: "grid",
    gap: "0.5rem",
    padding: "1rem",
    ":empty::before": { content: '"Nothing has been said here yet."', color: "var(--faint)" },
    " li": {
      justifySelf: "start",
      maxWidth: "min(85%, 34rem)",
      padding: "0.45rem 0.8rem 0.55rem",
      borderRadius: "0.9rem",
      background: "var(--side)",
      overflowWrap: "anywhere",
    },
    " .mine": { justifySelf: "end", background: "var(--tint)" },
    " .direct": { border: "1px dashed var(--accent)" },
    " div": { color: "var(--faint)", fontSize: "0.8rem" },
    " strong": { color: personal },
    " img": {
      display: "block",
      maxWidth: "100%",
      maxHeight: "16rem",
      margin: "0.3rem 0",
      borderRadius: "0.5rem",
    },
  }),
  style("#problem", { padding: "0 1rem", color: "light-dark(#b3261e, #ffa59e)", fontSize: "0.9rem" }),
  style("#sending, #composer", {
    display: "flex",
    alignItems: "center",
    gap: "0.5rem",
    padding: "0.5rem 1rem 0.75rem",
  }),
  style("#bar, #text", { flex: 1, accentColor: "var(--accent)" }),
  style("#image", { position: "absolute", width: "1px", padding: 0, opacity: 0 }),
  style("#composer button", {
    border: 0,
    background: "var(--accent)",
    color: "var(--page)",
    fontWeight: 600,
  }),
  style("[data-toolips=offline] h1::after", {
    content: '" · offline"',
    color: "var(--faint)",
    fontWeight: 400,
  }),
);

/** Gives each visitor a colour of their own. */
export function hueOf(visitor: string): { "--hue": string } {
  return { "--hue": `${[...visitor].reduce((hue, letter) => (hue * 31 + letter.charCodeAt(0)) % 360, 0)}` };
}
