// The values that an `on*` prop takes: a callback, or a Listener.
import type { Callback } from "../modifier/component-modifier.ts";
import { type Binding, eventSource, type Source, serverBinding } from "./binding.ts";

/** The brand of a Listener. */
export const LISTENER: unique symbol = Symbol.for("toolips.listener");

/**
 * A callback with its options, for an `on*` prop. It never changes, so elements and pages can share it.
 *
 * @example
 * const save: Listener = listener((cm) => cm.log("Saved"), { debounce: 300 });
 */
export interface Listener {
  /** Where the callback runs. */
  readonly side: "server" | "client";
  /** @internal Binds it to an event. */
  readonly [LISTENER]: (source: Source) => Binding;
}

/** Where a prop's value runs, if it is a callback or a Listener. */
export function sideOf(value: unknown): Listener["side"] | undefined {
  if (typeof value === "function") return "server";
  return typeof value === "object" && value !== null && LISTENER in value
    ? (value as Listener).side
    : undefined;
}

/** Whether a prop's value makes its page live. */
export function runsOnServer(value: unknown): boolean {
  return sideOf(value) === "server";
}

/** The binding of a prop such as `onclick`, whose value has a side. */
export function propBinding(attribute: string, value: unknown): Binding {
  const source = eventSource(attribute.slice(2));
  return typeof value === "function"
    ? serverBinding(source, value as Callback)
    : (value as Listener)[LISTENER](source);
}
