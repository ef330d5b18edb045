import type { Hub } from "../hub.ts";
import type { Page } from "../page/page.ts";
import { writeRecord } from "./record.ts";

/** Saves pages' records in the Store. If the Store fails, pages go on and the log says so once. */
export class Records {
  readonly #hub: Hub;
  readonly #saved = new WeakMap<Page, { json: string; event: number; at: number }>();
  #failing = false;

  constructor(hub: Hub) {
    this.#hub = hub;
  }

  /** How long a record is kept. An open page saves again well before that. */
  get keep(): number {
    const { timeout, limits } = this.#hub.settings;
    return 2 * timeout + limits.silence;
  }

  /** Saves a page if it has changed, or if `force` is true. A page that has another owner is given up. */
  save(page: Page, event: number, force = false): Promise<void> | undefined {
    const json = page.kept?.json as string;
    const last = this.#saved.get(page);
    if (!force && last?.json === json && last.event === event) return undefined;
    const settle = (owned: boolean): undefined => {
      if (this.#failing) this.#hub.warn("The Store answers again, and page state is being saved.");
      this.#failing = false;
      this.#saved.set(page, { json, event, at: Date.now() });
      if (!owned) page.abandon();
    };
    const fail = (error: unknown): undefined => {
      this.#saved.delete(page);
      if (this.#failing) return;
      this.#failing = true;
      const why = (error as Error | undefined)?.message;
      this.#hub.warn(
        `Page state cannot be saved (${why}). Pages go on, but revival is suspended until the Store answers.`,
      );
    };
    try {
      const record = writeRecord(page.visitor, page.link.tab as string, event, json);
      const result = this.#hub.store.save(page.id, page.life, record, this.keep);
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
    if (last && now - last.at < this.#hub.settings.timeout) return;
    this.#saved.set(page, { json: "", event: -1, at: now });
    page.runner.add({ type: "save", step: () => this.save(page, page.outbox.done, true) });
  }

  /** A record that cannot be deleted expires by itself. */
  async delete(page: Page): Promise<void> {
    try {
      await this.#hub.store.delete(page.id, page.life);
    } catch {}
  }
}
