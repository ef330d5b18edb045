import type { CommonProps } from "../components/index.ts";

/**
 * The props that every widget takes.
 *
 * @example
 * const wide: WidgetProps = { class: "w-full" };
 */
export interface WidgetProps {
  /** Is added to the classes of the widget's outermost element. */
  class?: CommonProps["class"];
}
