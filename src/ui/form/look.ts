import { controls, FOCUS, look } from "../theme.ts";

export const formLook = look(
  {
    ".ui-form": {
      "[aria-busy] [type=submit]": { opacity: 0.7, cursor: "progress" },
    },
    // The fields lie directly in the form's layout, so a class on the form can make that a grid.
    ".ui-form-content": { display: "contents" },
    ".ui-form-errors": {
      gridColumn: "1 / -1",
      ":empty": { position: "absolute" },
      ":not(:empty)": {
        marginBottom: "1rem",
        padding: "0.625rem 0.875rem",
        border: "1px solid var(--ui-danger)",
        borderRadius: "var(--ui-radius)",
        color: "var(--ui-danger)",
      },
      ":focus-visible": { ...FOCUS, outlineColor: "var(--ui-danger)" },
      "> p": { margin: 0 },
    },
    ".ui-field": {
      display: "grid",
      gridTemplateColumns: "minmax(0, 1fr)",
      alignContent: "start",
      gap: "0.25rem",
      minWidth: 0,
      margin: "0 0 0.5rem",
      padding: 0,
      border: 0,
      accentColor: "var(--ui-accent)",
      "> legend": { marginBottom: "0.125rem" },
      "> textarea": { resize: "vertical", paddingBlock: "0.5rem" },
      "> [type=color]": { width: "4rem", padding: "0.25rem" },
      "> [type=range]": { minHeight: "2.5rem", margin: 0 },
      "> ::file-selector-button": {
        marginInline: "-0.375rem 0.75rem",
        padding: "0.25rem 0.75rem",
        border: 0,
        borderRadius: "calc(var(--ui-radius) * 0.6)",
        background: "var(--ui-subtle)",
        color: "inherit",
        font: "inherit",
      },
    },
    ".ui-choices": { display: "flex", flexWrap: "wrap", columnGap: "1.25rem" },
    ".ui-choice": {
      display: "flex",
      alignItems: "center",
      gap: "0.5rem",
      width: "fit-content",
      minHeight: "2rem",
      "> input": { flex: "none", width: "1.125rem", height: "1.125rem", margin: 0, ":focus-visible": FOCUS },
      ":has(:disabled)": { color: "var(--ui-muted)" },
    },
    // The line is kept free, so that an error does not move the button that the user is about to click.
    ".ui-error": { minHeight: "1.35em", color: "var(--ui-danger)" },
  },
  controls,
);
