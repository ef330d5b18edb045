// What an instance starts when it joins a live page, and ends when it leaves: its mounts, timers, listeners and rooms.
import { guarded, isThenable } from "../../base/promises.ts";
import { type Binding, checkedCallback, checkedTime } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import { now, type Rendering } from "../../components/state/readers.ts";
import type { Transaction } from "../transaction.ts";
import { viewFailure } from "./view-failure.ts";

/** What an instance can have running on its page. Each gives the function that ends it. */
export interface PageServices {
  timer(milliseconds: number, callback: Callback, repeat: boolean): () => void;
  listen(holder: object, bindings: readonly Binding[]): () => void;
  join(holder: object, room: string, options: object): () => void;
  holdRevival(work: PromiseLike<unknown>): void;
}

/** What mounts need of the views of their page. */
export interface MountHost {
  readonly transaction: Transaction;
  /** They are there once the page has started. */
  readonly services: PageServices | undefined;
  /** Runs the app's code where its writes are no callback's own. */
  apart(run: () => void): void;
  report(error: unknown): void;
}

interface Mounted {
  readonly name: string;
  readonly isGone: boolean;
}

/** What one instance has running on its page. */
export class Mounts {
  /** The source of each function given to `onMount`, with the run that first gave it. */
  readonly #sources = new Map<string, Rendering | undefined>();
  readonly #cleanups = new Set<() => unknown>();
  readonly #view: Mounted;
  readonly #host: MountHost;

  constructor(view: Mounted, host: MountHost) {
    this.#view = view;
    this.#host = host;
  }

  /** Has a function run at the commit, unless an earlier run has given it. */
  add(callback: () => unknown): void {
    const { transaction } = this.#host;
    const sources = this.#sources;
    // The function is a new one on each run, so it is known by its source.
    const source = callback.toString();
    if (sources.has(source) && (now.rendering === undefined || sources.get(source) !== now.rendering)) return;
    sources.set(source, now.rendering);
    transaction.onRollback(() => sources.delete(source));
    transaction.onCommit(() => {
      sources.set(source, undefined);
      if (!this.#view.isGone) this.#host.apart(() => this.#mount(callback));
    });
  }

  every(milliseconds: number, callback: Callback): { stop(): void } {
    const timer = this.#services?.timer(checkedTime(milliseconds, "every"), checkedCallback(callback), true);
    return { stop: this.#hold(timer) };
  }

  after(milliseconds: number, callback: Callback): { stop(): void } {
    checkedCallback(callback);
    const once: Callback = (cm) => {
      stop();
      return callback(cm);
    };
    const stop = this.#hold(this.#services?.timer(checkedTime(milliseconds, "after"), once, false));
    return { stop };
  }

  join(room: string, options: object): void {
    this.#hold(this.#services?.join(this.#view, room, options));
  }

  listen(bindings: readonly Binding[]): void {
    // Events may be waiting when the instance leaves.
    const own = bindings.map((binding): Binding => {
      const { callback } = binding;
      return callback ? { ...binding, callback: (cm) => this.#view.isGone || callback(cm) } : binding;
    });
    this.#hold(this.#services?.listen(this.#view, own));
  }

  end(): void {
    for (const cleanup of this.#cleanups) this.#guarded(cleanup);
    this.#cleanups.clear();
  }

  /** There are none for an instance that has left, so that a late call starts nothing. */
  get #services(): PageServices | undefined {
    return this.#view.isGone ? undefined : this.#host.services;
  }

  /** Has `end` run when the instance leaves, and gives the function that runs it sooner. */
  #hold(end: (() => unknown) | undefined): () => void {
    if (end) this.#cleanups.add(end);
    return () => void (end && this.#cleanups.delete(end) && end());
  }

  #mount(callback: () => unknown): void {
    const keep = (cleanup: unknown): void => {
      if (typeof cleanup !== "function") return;
      // The same function may come from two mounts.
      const own = (): unknown => cleanup();
      if (this.#view.isGone) this.#guarded(own);
      else this.#hold(own);
    };
    this.#guarded(() => {
      const result = callback();
      return isThenable(result) ? result.then(keep) : keep(result);
    });
  }

  #guarded(run: () => unknown): void {
    guarded(run, (error) => this.#host.report(viewFailure(this.#view, error, "in onMount or its clean-up")));
  }
}
