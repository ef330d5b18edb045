import type { Child, Servable } from "../element/servable.ts";
import type { Bindable } from "../events/bindable.ts";
import type { Callback } from "../modifier/component-modifier.ts";

/**
 * A value that views find around them, as `context` makes it.
 *
 * @example
 * const Theme: Context<string> = context("light");
 */
export interface Context<T> {
  /** What `self.use` gives where nothing is provided. */
  readonly initial: T;
  /** Gives the views among the children, at any depth, this value. */
  provide(value: T, ...children: Child[]): Servable;
}

/**
 * One instance of a view, as its render gets it. `toolips/session` adds `page` and `join`. `on` and `bind` listen on
 * the whole page; like `every` and `after`, they belong in `onMount` and end with the instance.
 *
 * @example
 * const Clock = view("Clock", (_, self) => {
 *   const state = self.state({ ticks: 0 });
 *   self.onMount(() => { self.every(1000, () => { state.ticks++; }); });
 *   return p({ text: state.ticks });
 * });
 */
export interface ViewSelf<P = object> extends Bindable {
  /** The newest props, for timers and other code that outlives a run. */
  readonly props: P;
  /** Fires when the instance leaves its page. */
  readonly signal: AbortSignal;
  /** This instance's tracked JSON, the same object on each run. Keys that it lacks get a copy of their initial value. */
  state<T extends object>(initial: T | (() => T)): T;
  /** As `state`, for any values. It is tracked at the top level only, and is not saved. */
  local<T extends object>(initial: T | (() => T)): T;
  /** A name that is this instance's own, and the same after a revival. */
  id(name: string): `${string}-${string}`;
  /** The nearest provided value. */
  use<T>(context: Context<T>): T;
  /** Runs once, when the instance joins a live page. A function that it returns runs when the instance leaves. */
  onMount(callback: () => unknown): void;
  /** Runs a callback again and again. */
  every(milliseconds: number, callback: Callback): { readonly stop: () => void };
  /** Runs a callback once, later. */
  after(milliseconds: number, callback: Callback): { readonly stop: () => void };
}
