import { type Child, type Component, createElement, type JsxProps, svg } from "../components/index.ts";
import { controls, look } from "./theme.ts";

/**
 * The props of a `button`, and how much it should stand out.
 *
 * @example
 * const props: ButtonProps = { variant: "danger", text: "Delete" };
 */
export type ButtonProps = JsxProps<"button"> &
  Pick<JsxProps<"a">, "href" | "target" | "rel" | "download"> & {
    /** Default: "primary" with `type: "submit"`, and otherwise "plain". */
    variant?: "plain" | "primary" | "danger" | "quiet" | undefined;
    children?: Child;
  };

/**
 * A `button` in the widgets' look. It submits a form only with `type: "submit"`. With an `href` it is a link.
 *
 * @example
 * Button({ text: "Delete", variant: "danger" }).on("click", (cm) => cm.log("Deleted"));
 */
export function Button(props: ButtonProps = {}, ...more: Child[]): Component {
  const { type = "button", variant = type === "submit" ? "primary" : "plain", className, ...others } = props;
  const { href, target, rel, download, ...rest } = others;
  const classes = ["ui-button", variant !== "plain" && `ui-${variant}`, rest.class, className].flat();
  // A link cannot be disabled.
  const [tag, own]: ["a" | "button", object] =
    href != null && !rest.disabled ? ["a", { href, target, rel, download }] : ["button", { type }];
  // Made as JSX makes it, so that `onClick` works as well as `onclick`.
  const made = createElement(tag, { ...rest, ...own, class: classes }, props.children, ...more);
  return (made as Component).style(controls);
}

const cross = look(
  { ".ui-button.ui-close": { width: "2.5rem", padding: 0, flex: "none", color: "var(--ui-muted)" } },
  controls,
);

/** An icon of 16 pixels, drawn with lines. */
export function icon(d: string): Component {
  const lines = { d, fill: "none", stroke: "currentColor", "stroke-width": 1.75, "stroke-linecap": "round" };
  return svg({ viewBox: "0 0 16 16", width: 16, height: 16, "aria-hidden": true }, svg.path(lines));
}

export function closeButton(label: string): Component {
  return Button(
    { variant: "quiet", class: "ui-close", "aria-label": label, style: cross },
    icon("m3.5 3.5 9 9m0-9-9 9"),
  );
}
