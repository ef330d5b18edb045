import { AsyncLocalStorage } from "node:async_hooks";

/** Says whose code is running, after an `await` too. That slows every promise, so it is on only while someone holds it. */
export class AsyncMark<Mark> {
  readonly #storage = new AsyncLocalStorage<Mark | undefined>();
  #holders = 0;

  get isHeld(): boolean {
    return this.#holders > 0;
  }

  get current(): Mark | undefined {
    return this.#storage.getStore();
  }

  hold(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) this.#storage.disable();
  }

  /** Runs code, and all that it begins, under a mark or none. */
  run<T>(mark: Mark | undefined, code: () => T): T {
    return this.isHeld ? this.#storage.run(mark, code) : code();
  }
}
