import type { Child, Servable } from "../element/servable.ts";
import type { Bindable } from "../events/bindable.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import type { Load, LoadOptions, Task } from "./work/types.ts";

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
  /** A path of the app as a link needs it, with the server's `basePath` in front, as `c.href` gives it. */
  href(path: string): string;
  /**
   * Gets data without holding the page up. `loader` runs at first, and again when the content of `inputs` changes.
   *
   * @example
   * const user = self.load("user", [props.id], (signal) => findUser(props.id, signal));
   * return p({ text: user.error?.message ?? user.value?.name ?? "Loading…" });
   */
  load<T>(
    name: string,
    inputs: readonly unknown[],
    loader: (signal: AbortSignal) => T,
    options?: LoadOptions,
  ): Load<Awaited<T>>;
  /**
   * Long work that the user starts and can stop. It does not hold the page up, and reports by changing state.
   *
   * @example
   * const count = self.task("count", async (signal) => {
   *   for (;;) state.count = await setTimeout(1000, state.count + 1, { signal });
   * });
   * return button({ text: state.count }).on("click", () => (count.running ? count.stop() : count.start()));
   */
  task<Args extends readonly unknown[] = []>(
    name: string,
    work: (signal: AbortSignal, ...args: Args) => unknown,
  ): Task<Args>;
  /** The nearest provided value. */
  use<T>(context: Context<T>): T;
  /** Runs once, when the instance joins a live page. A function that it returns runs when the instance leaves. */
  onMount(callback: () => unknown): void;
  /** Runs a callback again and again. */
  every(milliseconds: number, callback: Callback): { readonly stop: () => void };
  /** Runs a callback once, later. */
  after(milliseconds: number, callback: Callback): { readonly stop: () => void };
}
