// A socket may reach another machine while its page is still in a callback. The record lacks that event, so a revival
// would run it again. The new machine therefore asks for the page, and waits for as long as the old one is at work.
import type { PageCore } from "../page/page-core.ts";
import { giveUp } from "./drain.ts";

/** How often a process says that it is still at work, in milliseconds. */
const BEAT = 250;
/** How long silence lasts before the process counts as gone: at first, and once it has been heard. */
const [FIRST_PATIENCE, LATER_PATIENCE] = [750, 5000];

export type SuccessionNotice = readonly [
  "wanted" | "working" | "released",
  page: string,
  incarnation: string,
];

/** Passes pages from one process to another, by notices through the Store. */
export class Succession {
  readonly #tell: (notice: SuccessionNotice) => void;
  /** Those who wait for a page, by its id. */
  readonly #waiting = new Map<string, (notice: SuccessionNotice) => void>();
  readonly #leaving = new WeakSet<PageCore>();

  constructor(tell: (notice: SuccessionNotice) => void) {
    this.#tell = tell;
  }

  /** Resolves once no process is at work on this incarnation of a page, or when the signal fires. */
  ask(page: string, incarnation: string, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (): void => {
        clearTimeout(timer);
        signal.removeEventListener("abort", end);
        this.#waiting.delete(page);
        resolve();
      };
      const wait = (patience: number): void => {
        clearTimeout(timer);
        timer = setTimeout(end, patience).unref();
      };
      if (signal.aborted) return resolve();
      signal.addEventListener("abort", end);
      this.#waiting.set(page, ([kind, , about]) => {
        if (about !== incarnation) return;
        if (kind === "released") end();
        else if (kind === "working") wait(LATER_PATIENCE);
      });
      wait(FIRST_PATIENCE);
      this.#tell(["wanted", page, incarnation]);
    });
  }

  /** Takes a notice. `held` is the page that it names, if this process has that. */
  hear(notice: SuccessionNotice, held: PageCore | undefined): void {
    const [kind, page, incarnation] = notice;
    if (kind !== "wanted") this.#waiting.get(page)?.(notice);
    else if (held?.incarnation === incarnation && !this.#leaving.has(held)) void this.#release(held);
  }

  async #release(page: PageCore): Promise<void> {
    const say = (kind: "working" | "released"): void => this.#tell([kind, page.id, page.incarnation]);
    this.#leaving.add(page);
    const beat = setInterval(say, BEAT, "working").unref();
    say("working");
    await giveUp(page);
    clearInterval(beat);
    say("released");
  }
}
