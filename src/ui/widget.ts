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

/** A key for each of some labels: its text, or its place if it is not a string. A repeated one gets its place too. */
export function distinct(labels: readonly unknown[]): string[] {
  const names = labels.map((label, at) => (typeof label === "string" ? label : `${at}`));
  return names.map((name, at) => (names.indexOf(name) === at ? name : `${name} ${at}`));
}
