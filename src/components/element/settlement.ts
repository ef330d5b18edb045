/** What is known of all the promises that are children, so that a page with none need not be searched for one. */
export const slowChildren = {
  /** How many no render has seen to their end. */
  open: 0,
  /** How many times one has been refused. */
  refused: 0,
};

/** The outcome of a promise. It listens from the start, so a rejection is never unhandled. */
export class Settlement<T> {
  #outcome: { readonly value: T } | { readonly error: unknown } | undefined;
  /** A promise never lets go of a reaction, so those who may give up listen here. */
  #listeners: Set<() => void> | undefined;
  #isClaimed = false;

  constructor(promise: PromiseLike<unknown>, read: (value: unknown) => T) {
    slowChildren.open++;
    Promise.resolve(promise).then(
      (value) => {
        try {
          this.#settle({ value: read(value) });
        } catch (error) {
          this.#settle({ error });
        }
      },
      (error) => this.#settle({ error }),
    );
  }

  get isSettled(): boolean {
    return this.#outcome !== undefined;
  }

  get isRejected(): boolean {
    return this.#outcome !== undefined && "error" in this.#outcome;
  }

  /** Whether a render that can wait has waited for it. */
  get isAwaited(): boolean {
    return this.#isClaimed && this.isSettled;
  }

  /** Gives its value or throws its error, once it has settled. */
  read(): T {
    const outcome = this.#outcome as { value: T } | { error: unknown };
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Notes that a render waits for it. */
  claim(): void {
    if (!this.#isClaimed && this.isSettled) slowChildren.open--;
    this.#isClaimed = true;
  }

  /** Calls `listener` when it settles, which it has yet to do. The result takes that back. */
  listen(listener: () => void): () => void {
    this.#listeners ??= new Set();
    this.#listeners.add(listener);
    return () => this.#listeners?.delete(listener);
  }

  #settle(outcome: { value: T } | { error: unknown }): void {
    this.#outcome = outcome;
    if (this.#isClaimed) slowChildren.open--;
    for (const listener of this.#listeners ?? []) listener();
    this.#listeners = undefined;
  }
}
