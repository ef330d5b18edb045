import { DEFAULT_LIMITS, type SessionLimits } from "../limits.ts";
import type { TaskQueue } from "../task-queue.ts";

/**
 * The slow data that a revival waits for. The browser already shows that data, so a fallback sent in its place would
 * take the elements there, with their drafts, and the views there, with their state.
 */
export class RevivalWait {
  /** Whether the browser has been let in. Past the limit, that is before the data has come. */
  isAdmitted = false;
  #pending: PromiseLike<unknown>[] = [];
  #stop: (() => void) | undefined;
  #isOver = false;

  get isOver(): boolean {
    return this.#isOver;
  }

  add(work: PromiseLike<unknown>): void {
    // It may fail before `settled` is called, and its failure is for its owner to report.
    if (!this.#isOver) this.#pending.push(Promise.allSettled([work]));
  }

  /** Waits until all has settled and had its turn on the page, and so has all that those turns added. */
  async settled(
    queue: TaskQueue,
    { revival = DEFAULT_LIMITS.revival, silence }: SessionLimits,
  ): Promise<void> {
    if (this.#isOver) return;
    // The browser hears nothing meanwhile, and must not give its socket up.
    const limit = Math.min(revival, silence / 2);
    const timer = setTimeout(() => this.#stop?.(), limit).unref();
    await new Promise<void>((resolve) => {
      this.#stop = resolve;
      void this.#drain(queue);
    });
    clearTimeout(timer);
  }

  /** Waits no longer. */
  end(): void {
    this.#isOver = true;
    this.#pending = [];
    this.#stop?.();
  }

  async #drain(queue: TaskQueue): Promise<void> {
    while (this.#pending.length > 0) {
      await Promise.all(this.#pending.splice(0));
      // Views that are due ask for their turn in this phase of the event loop, and so are ahead in the queue.
      await new Promise<void>((resolve) => setImmediate(() => queue.add(resolve)));
    }
    this.end();
  }
}
