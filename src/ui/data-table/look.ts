import { controls, FOCUS, look } from "../theme.ts";

const BAR = { display: "flex", flexWrap: "wrap", alignItems: "center", gap: "0.5rem" } as const;
const UP = "50% 0, 100% 40%, 0 40%";
const DOWN = "0 60%, 100% 60%, 50% 100%";

export const rules = look(
  {
    ".ui-table": {
      display: "grid",
      gridTemplateColumns: "minmax(0, 1fr)",
      gap: "0.75rem",
      color: "var(--ui-text)",
    },
    ".ui-table-bar": BAR,
    ".ui-table-bar > .ui-table-filter": {
      flex: "1 1 9rem",
      width: 0,
      maxWidth: "20rem",
      marginInlineEnd: "auto",
    },
    ".ui-table-frame": {
      position: "relative",
      scrollbarColor: "var(--ui-border) var(--ui-surface)",
      overflowX: "auto",
      border: "1px solid var(--ui-line)",
      borderRadius: "var(--ui-radius)",
      background: "var(--ui-surface)",
      ":focus-visible": FOCUS,
      // The delay keeps a quick answer from flickering.
      "& > [data-loading] > tbody": { opacity: 0.6, transition: "opacity 0.15s 0.3s" },
      "& > table > * > tr > *": { padding: "0.625rem 0.75rem", textAlign: "start" },
      "& > table > thead > tr > th": {
        background: "var(--ui-subtle)",
        fontWeight: 600,
        whiteSpace: "nowrap",
      },
      "& > table > tbody > tr": { borderTop: "1px solid var(--ui-line)" },
      "& tr.ui-selected": { background: "color-mix(in srgb, var(--ui-accent) 10%, var(--ui-surface))" },
      "& tr > .ui-end": { textAlign: "end", whiteSpace: "nowrap" },
      "& tr > .ui-center": { textAlign: "center" },
      "& tr > .ui-table-tick": { width: "1px", padding: 0 },
      "& td :any-link": { color: "var(--ui-accent)" },
    },
    // On a phone, scrolling sideways reads better than a word on each line.
    ".ui-table-frame > table": {
      width: "100%",
      borderCollapse: "collapse",
      fontVariantNumeric: "tabular-nums",
      "@media (max-width: 32rem)": {
        width: "max-content",
        minWidth: "100%",
        "& td": { maxWidth: "16rem", overflowWrap: "break-word" },
      },
    },
    ".ui-table-tick": {
      "& label": { display: "flex", padding: "0.75rem", cursor: "pointer" },
      "& input": { width: "1rem", height: "1rem", margin: 0, accentColor: "var(--ui-accent)" },
      "& input:focus-visible": FOCUS,
    },
    ".ui-table-sort": {
      display: "inline-flex",
      alignItems: "center",
      gap: "0.4em",
      margin: "-0.375rem",
      padding: "0.375rem",
      border: 0,
      borderRadius: "calc(var(--ui-radius) / 2)",
      background: "none",
      color: "inherit",
      font: "inherit",
      cursor: "pointer",
      ":hover": { color: "var(--ui-accent)" },
      ":focus-visible": { ...FOCUS, outlineOffset: 0 },
      "::after": {
        content: '""',
        width: "0.5em",
        height: "0.8em",
        background: "currentColor",
        opacity: 0.35,
        forcedColorAdjust: "preserve-parent-color",
        clipPath: `polygon(${UP}, 50% 0, 50% 60%, ${DOWN}, 0 60%, 50% 60%)`,
      },
    },
    ".ui-end > .ui-table-sort": { flexDirection: "row-reverse" },
    "[aria-sort] > .ui-table-sort::after": { opacity: 1, clipPath: "polygon(50% 20%, 100% 75%, 0 75%)" },
    "[aria-sort=descending] > .ui-table-sort::after": { scale: "1 -1" },
    ".ui-table-foot": {
      ...BAR,
      justifyContent: "space-between",
      color: "var(--ui-muted)",
      "&.ui-empty": { justifyContent: "center", paddingBlock: "1rem" },
    },
    ".ui-table-pager": BAR,
    ".ui-table .ui-button[aria-disabled=true]": { opacity: 0.55, cursor: "not-allowed" },
    ".ui-table-problem": { ...BAR, margin: 0, color: "var(--ui-danger)" },
  },
  controls,
);
