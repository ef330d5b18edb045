import { button, type Child, type Component, type Props } from "../components/index.ts";
import { controls } from "./theme.ts";

/**
 * The props of a `button`, and how much it should stand out.
 *
 * @example
 * const props: ButtonProps = { variant: "danger", text: "Delete" };
 */
export type ButtonProps = Props<"button"> & {
  /** Default: "primary" with `type: "submit"`, and otherwise "plain". */
  variant?: "plain" | "primary" | "danger" | "quiet" | undefined;
  children?: Child;
};

/**
 * A `button` in the widgets' look. It submits a form only with `type: "submit"`.
 *
 * @example
 * Button({ text: "Delete", variant: "danger" }).on("click", (cm) => cm.log("Deleted"));
 */
export function Button(props: ButtonProps = {}, ...more: Child[]): Component {
  const { type = "button", variant = type === "submit" ? "primary" : "plain", children, ...rest } = props;
  const classes = ["ui-button", variant !== "plain" && `ui-${variant}`, rest.class].flat();
  return button({ ...rest, type, class: classes }, children, more).style(controls);
}
