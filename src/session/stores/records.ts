import type { Page } from "../page/page.ts";
import type { PageRegistry } from "../page-registry.ts";
import { writeRecord } from "./record.ts";

/** How long after an outage every process is given to notice its end and save, in milliseconds. */
const SETTLE_TIME = 2000;

/** What is known of a page whose record may be missing or old. */
const UNSAVED = { json: "", event: -1, at: 0 };

/** Saves pages' records in the Store. If the Store fails, pages go on and the log says so once. */
export class Records {
  readonly #registry: PageRegistry;
  readonly #saved = new WeakMap<Page, { json: string; event: number; at: number }>();
  #failing = false;
  #resumedAt = 0;

  constructor(registry: PageRegistry) {
    this.#registry = registry;
  }

  /** How long a record is kept. An open page saves again well before that. */
  get keep(): number {
    const { timeout, limits } = this.#registry.settings;
    return 2 * timeout + limits.silence;
  }

  /** Saves a page if it has changed, or if `force` is true. A page that has another owner is given up. */
  save(page: Page, event: number, force = false): Promise<void> | undefined {
    const json = page.kept?.json as string;
    const last = this.#saved.get(page);
    if (!force && last?.json === json && last.event === event) return undefined;
    const settle = (owned: boolean): undefined => {
      if (this.#failing) this.#registry.warn("The Store answers again, and page state is being saved.");
      this.#failing = false;
      this.#saved.set(page, { json, event, at: Date.now() });
      if (!owned) page.abandon();
    };
    const fail = (error: unknown): undefined => {
      this.#saved.set(page, UNSAVED);
      if (this.#failing) return;
      this.#failing = true;
      const why = (error as Error | undefined)?.message;
      this.#registry.warn(
        `Page state cannot be saved (${why}). Pages go on, but revival is suspended until the Store answers.`,
      );
    };
    try {
      const record = writeRecord(page.visitor, page.socket.tab as string, event, json);
      const result = this.#registry.store.save(page.id, page.incarnation, record, this.keep);
      return typeof result === "boolean" ? settle(result) : result.then(settle, fail);
    } catch (error) {
      return fail(error);
    }
  }

  /** Saves the last record again, or the first, to learn whether the page still has this owner. */
  async confirm(page: Page): Promise<void> {
    // A running callback may have flushed state that is not to be saved yet. Its own save will tell.
    if (this.#saved.has(page) && !page.runner.idle) return;
    await this.save(page, page.outbox.done, true);
  }

  /** Saves again a page whose last save failed, or whose record would otherwise expire. */
  refresh(page: Page, now: number): void {
    const last = this.#saved.get(page);
    if (!last || now - last.at < this.#registry.settings.timeout) return;
    this.#saved.set(page, { ...UNSAVED, at: now });
    page.runner.add({ type: "save", step: () => this.save(page, page.outbox.done, true) });
  }

  /** Saves every page again, for a Store that is back from an outage and may have lost its records. */
  resume(): void {
    this.#resumedAt = Date.now();
    for (const page of this.#registry.pages.values()) {
      if (this.#saved.has(page)) this.#saved.set(page, UNSAVED);
      this.refresh(page, this.#resumedAt);
    }
  }

  /** Whether other processes may still be saving what changed in an outage. A revival now could lose that. */
  get settling(): boolean {
    return Date.now() - this.#resumedAt < SETTLE_TIME;
  }

  /** A record that cannot be deleted expires by itself. */
  async delete(page: Pick<Page, "id" | "incarnation">): Promise<void> {
    try {
      await this.#registry.store.delete(page.id, page.incarnation);
    } catch {}
  }
}
