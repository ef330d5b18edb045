import { Watcher } from "./watcher.ts";

/** Each watched file costs a little ten times a second, and a mounted folder may hold any number. */
const MOST_FILES = 2000;

/** Watches the mounted files that have been served. A change to one concerns the browser, but not the app. */
export class MountedFiles {
  readonly #addresses = new Map<string, Set<string>>();
  readonly #watcher: Watcher;

  constructor(onChange: (addresses: string[]) => void) {
    this.#watcher = new Watcher((paths) =>
      onChange(paths.flatMap((path) => [...(this.#addresses.get(path) ?? [])])),
    );
  }

  /** `address` is the path of the URL at which the file was served. */
  add(path: string, address: string): void {
    const known = this.#addresses.get(path);
    if (!known && this.#addresses.size >= MOST_FILES) return;
    this.#addresses.set(path, (known ?? new Set<string>()).add(address));
    // A file that the app has only just written is no change.
    this.#watcher.add(path, Number.POSITIVE_INFINITY);
  }

  stop(): void {
    this.#watcher.stop();
  }
}
