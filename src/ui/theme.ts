// The custom properties that all widgets share, and the layers that their rules lie in.
import { type AtRuleBody, type Rules, type Sheet, sheet, style } from "../components/index.ts";

/** Each colour, for light and for dark. Text has a contrast of 4.5 on every surface, and `border` one of 3. */
const COLORS = {
  surface: ["#ffffff", "#1b1e24"],
  subtle: ["#f2f4f7", "#272b33"],
  text: ["#1a1f29", "#e9ecf1"],
  muted: ["#586171", "#a6aebc"],
  border: ["#868f9e", "#737d8d"],
  line: ["#dde1e8", "#383e49"],
  accent: ["#2457d6", "#8fb2ff"],
  "on-accent": ["#ffffff", "#0e1730"],
  danger: ["#bd2525", "#ff9a93"],
  success: ["#17733d", "#6fd696"],
};

const colors = (write: (pair: string[]) => string | undefined): Record<`--${string}`, string | undefined> =>
  Object.fromEntries(Object.entries(COLORS).map(([name, pair]) => [`--ui-${name}`, write(pair)]));

// These are Tailwind's layers, so whichever sheet comes first, widgets lie above its reset and below its utilities.
const layers = style("@layer properties, theme, base, components, utilities", {});

const theme = style("@layer theme.toolips", {
  ":root": {
    ...colors(([light]) => light),
    "--ui-radius": "0.5rem",
    "--ui-shadow": "0 0.5rem 1.75rem rgb(0 0 0 / 0.2)",
    fontFamily: "system-ui, sans-serif",
    "@supports (color: light-dark(red, red))": {
      ...colors((pair) => `light-dark(${pair})`),
      "&:not(:has(meta[name=color-scheme]))": { colorScheme: "light dark" },
    },
  },
});

/** A widget's rules by selector, with the theme and the `parts` that it uses. Give the result to a `style` prop. */
export function look(rules: Record<string, Rules>, ...parts: Sheet[]): Sheet {
  return sheet(layers, theme, parts, style("@layer components.toolips", rules as AtRuleBody));
}

/** The ring around whatever has the keyboard's focus. */
export const FOCUS: Rules = { outline: "2px solid var(--ui-accent)", outlineOffset: "2px" };

/** A surface that floats above the page. */
export const PANEL: Rules = {
  boxSizing: "border-box",
  border: "1px solid var(--ui-line)",
  borderRadius: "var(--ui-radius)",
  background: "var(--ui-surface)",
  color: "var(--ui-text)",
  boxShadow: "var(--ui-shadow)",
};

const CONTROL: Rules = {
  boxSizing: "border-box",
  minHeight: "2.5rem",
  border: "1px solid var(--ui-border)",
  borderRadius: "var(--ui-radius)",
  background: "var(--ui-surface)",
  color: "var(--ui-text)",
  font: "inherit",
  ":focus-visible": FOCUS,
  ":disabled": { opacity: 0.55, cursor: "not-allowed" },
};

/** The classes that several widgets use: `ui-button`, `ui-input`, `ui-label`, `ui-hint`, and `ui-unseen` for screen readers. */
export const controls = look({
  ":is(.ui-button, :where(.ui-form button:not([class]), .ui-dialog button:not([class])))": {
    display: "inline-flex",
    alignItems: "center",
    justifyContent: "center",
    gap: "0.5em",
    padding: "0.375rem 1rem",
    textDecoration: "none",
    cursor: "pointer",
    ...CONTROL,
    fontWeight: 500,
    ":hover:not(:disabled)": { background: "var(--ui-subtle)" },
    "&.ui-quiet": { borderColor: "transparent", background: "none" },
    "&.ui-danger": { "--ui-accent": "var(--ui-danger)" },
    "&.ui-primary, &.ui-danger": {
      "&, &:hover:not(:disabled)": {
        borderColor: "transparent",
        background: "var(--ui-accent)",
        color: "var(--ui-on-accent)",
      },
      ":hover:not(:disabled)": { filter: "brightness(1.08)" },
    },
  },
  ".ui-input": {
    width: "100%",
    padding: "0.375rem 0.75rem",
    ...CONTROL,
    "&:focus-visible": { outlineOffset: "-1px" },
    "::placeholder": { color: "var(--ui-muted)", opacity: 1 },
    "[aria-invalid=true]": { borderColor: "var(--ui-danger)", outlineColor: "var(--ui-danger)" },
  },
  ".ui-label": { padding: 0, fontWeight: 600, fontSize: "0.9375em" },
  ".ui-hint, .ui-error": { margin: 0, fontSize: "0.875em", lineHeight: 1.35 },
  ".ui-hint": { color: "var(--ui-muted)" },
  ".ui-unseen": {
    position: "absolute",
    width: "1px",
    height: "1px",
    overflow: "hidden",
    clipPath: "inset(50%)",
    whiteSpace: "nowrap",
  },
});
