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
  readonly #changed = new Set<string>();

  constructor(onChange: (paths: string[]) => void) {
    this.#timer = setInterval(() => {
      let isQuiet = true;
      for (const [path, old] of this.#stamps) {
        const stamp = stampOf(statsOf(path));
        if (stamp === old) continue;
        isQuiet = false;
        this.#changed.add(path);
        this.#stamps.set(path, stamp);
      }
      // A save may take several writes, so a change counts once a round has passed without another.
      if (!isQuiet || this.#changed.size === 0) return;
      const paths = [...this.#changed];
      this.#changed.clear();
      onChange(paths);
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
