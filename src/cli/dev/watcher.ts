import { stampOf, statsOf } from "../../extensions/disk.ts";
import { isLibrary } from "../problem.ts";

const POLL_INTERVAL = 100;
/** How many milliseconds a file's times may lag behind `Date.now`, since they come from a coarser clock. */
const CLOCK_LAG = 20;

/**
 * Watches the files that an app uses. It polls, which also sees a file that an editor replaces, one that
 * does not exist yet, and one on a shared drive.
 */
export class Watcher {
  readonly #stamps = new Map<string, string>();
  readonly #timer: NodeJS.Timeout;
  #changed: string | undefined;

  constructor(onChange: (path: string) => void) {
    this.#timer = setInterval(() => {
      const settled = this.#changed;
      this.#changed = undefined;
      for (const [path, old] of this.#stamps) {
        const stamp = stampOf(statsOf(path));
        if (stamp !== old) this.#changed = path;
        this.#stamps.set(path, stamp);
      }
      // A save may take several writes, so a change counts once a round has passed without another.
      if (settled !== undefined && this.#changed === undefined) onChange(settled);
    }, POLL_INTERVAL);
  }

  /** Watches a file that was read at or after the time `since`. If it may have changed since, that counts. */
  add(path: string, since: number): void {
    if (isLibrary(path) || this.#stamps.has(path)) return;
    const stats = statsOf(path);
    this.#stamps.set(path, stats && stats.ctimeMs > since - CLOCK_LAG ? "" : stampOf(stats));
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
