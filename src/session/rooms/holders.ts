import type { JoinOptions } from "./join-options.ts";

/** Who on one page has joined one room: the page itself, or its views. Each row of a long list may. */
export class Holders {
  readonly #options = new Map<object, JoinOptions>();
  /** Those that gave a presence, with its JSON, in order. One that has since left or joined again is skipped. */
  #present: (readonly [holder: object, json: string])[] = [];
  #newest: Map<object, unknown> | undefined;
  #watchers = 0;

  get size(): number {
    return this.#options.size;
  }

  /** Whether any has an `onPresence`. */
  get watches(): boolean {
    return this.#watchers > 0;
  }

  /** The presence of the last that gave one. */
  get presence(): string | undefined {
    let last = this.#present.at(-1);
    for (; last && this.#newest?.get(last[0]) !== last; last = this.#present.at(-1)) this.#present.pop();
    return last?.[1];
  }

  has(holder: object): boolean {
    return this.#options.has(holder);
  }

  /** A copy, in the order of joining. */
  all(): [object, JoinOptions][] {
    return [...this.#options];
  }

  set(holder: object, options: JoinOptions, presence: string | undefined): void {
    this.delete(holder);
    this.#options.set(holder, options);
    if (options.onPresence) this.#watchers++;
    if (presence === undefined) return;
    const entry = [holder, presence] as const;
    this.#newest ??= new Map();
    const newest = this.#newest.set(holder, entry);
    if (this.#present.push(entry) > 2 * newest.size)
      this.#present = this.#present.filter((one) => newest.get(one[0]) === one);
  }

  delete(holder: object): void {
    if (this.#options.get(holder)?.onPresence) this.#watchers--;
    this.#options.delete(holder);
    this.#newest?.delete(holder);
  }
}
