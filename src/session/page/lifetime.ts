import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { TaskQueue } from "../task-queue.ts";

/**
 * A timer of a page. It ends with the page, or when stopped.
 *
 * @example
 * const timer = page.every(1000, tick);
 * page.bind("Escape", () => timer.stop());
 */
export interface PageTimer {
  readonly stop: () => void;
}

/** The timers and clean-ups that end together. */
export class Lifetime {
  #cleanups: Set<() => void> | undefined;
  #ended = false;

  /** Runs `cleanup` once `work` has settled, or at the end if that comes first. */
  until(work: PromiseLike<unknown>, cleanup: () => void): void {
    const settled = (): void => void (this.#cleanups?.delete(cleanup) && cleanup());
    this.onEnd(cleanup);
    Promise.resolve(work).then(settled, settled);
  }

  /** Runs `cleanup` at the end, or at once if that has been. It must not throw. */
  onEnd(cleanup: () => void): void {
    if (this.#ended) return void cleanup();
    this.#cleanups ??= new Set();
    this.#cleanups.add(cleanup);
  }

  /** Queues a callback later, or again and again. A tick is skipped while the last one still waits. */
  timer(queue: TaskQueue, milliseconds: number, callback: Callback, repeat: boolean): PageTimer {
    let waiting = false;
    let stopped = false;
    const run: Callback = (cm) => {
      waiting = false;
      return stopped ? undefined : callback(cm);
    };
    const timer = setInterval(() => {
      if (!repeat) release();
      if (waiting) return;
      waiting = true;
      queue.add({ type: "timer", callback: run });
    }, milliseconds).unref();
    const release = (): void => {
      clearInterval(timer);
      this.#cleanups?.delete(release);
    };
    this.onEnd(release);
    return {
      stop: () => {
        stopped = true;
        release();
      },
    };
  }

  /** Ends it. `first` runs before the clean-ups, and one that it adds runs at once. */
  end(first: () => void): void {
    this.#ended = true;
    first();
    for (const cleanup of this.#cleanups ?? []) cleanup();
    this.#cleanups = undefined;
  }
}
