// Over HTTP/1 a browser opens six connections to a host, for all its tabs together. If each tab held one for its
// poll, nothing else could be sent or loaded. So the tabs count one another, and when they are many, none holds one.

const MOST_HOLDERS = 3;
/** A tab that has said nothing for this long may have crashed. */
const FORGET_AFTER = 60_000;
const REPEAT_AFTER = FORGET_AFTER / 4;

/** The other tabs of this origin that poll. */
export class Crowd {
  readonly #name = Math.random();
  readonly #others = new Map<number, number>();
  #tabs: BroadcastChannel | undefined;
  #saidAt = 0;

  /** `grown` is called when another tab has come. */
  constructor(grown: () => void) {
    const [timing] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (/^h[23]/.test(timing?.nextHopProtocol ?? "")) return;
    try {
      this.#tabs = new BroadcastChannel("toolips:polling");
    } catch {
      // A browser that refuses storage may refuse this too. Each tab then counts itself alone.
      return;
    }
    this.#tabs.onmessage = ({ data: [name, isHere] }) => {
      const isNew = isHere && !this.#others.has(name);
      if (isHere) this.#others.set(name, Date.now());
      else this.#others.delete(name);
      if (!isNew) return;
      this.#say(true);
      grown();
    };
  }

  /** Whether this tab may keep a connection waiting. */
  mayHold(): boolean {
    if (Date.now() - this.#saidAt > REPEAT_AFTER) this.#say(true);
    for (const [name, heardAt] of this.#others)
      if (Date.now() - heardAt > FORGET_AFTER) this.#others.delete(name);
    return this.#others.size < MOST_HOLDERS;
  }

  leave(): void {
    this.#say(false);
    this.#tabs?.close();
    this.#tabs = undefined;
  }

  #say(isHere: boolean): void {
    this.#saidAt = Date.now();
    this.#tabs?.postMessage([this.#name, isHere]);
  }
}
