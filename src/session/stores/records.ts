import type { SessionLimits } from "../limits.ts";
import type { TaskQueue } from "../task-queue.ts";
import { readRecord } from "./record.ts";
import { type RecordedPage, RecordWrite, type Written } from "./record-write.ts";
import type { Store } from "./store.ts";

/** How long after an outage every process is given to notice its end and save, in milliseconds. */
const SETTLE_TIME = 2000;

/** What is known of a page whose record may be missing or old. */
const UNSAVED: Saved = { json: "", event: -1, at: 0 };

/** A page's last save. */
interface Saved extends Written {
  readonly at: number;
}

/** What Records need of the registry. */
export interface RecordsHost {
  readonly store: Store;
  readonly settings: { readonly timeout: number; readonly limits: SessionLimits };
  warn(message: string): void;
}

/** What Records need of a page. */
export interface SavedPage extends RecordedPage {
  readonly state: { readonly json: string } | undefined;
  readonly outbox: { readonly done: number };
  readonly route: string;
  readonly reviving: boolean;
  readonly queue: TaskQueue;
  abandon(): void;
}

/** The higher event number wins, and with equal ones, the later incarnation. */
function isBehind(stored: string | undefined, { outbox, revivals = 0 }: SavedPage): boolean {
  if (stored === undefined) return outbox.done > 0;
  try {
    const record = readRecord(stored);
    return (record.event - outbox.done || (record.revivals ?? 0) - revivals) < 0;
  } catch {
    // A later release wrote it.
    return false;
  }
}

/** Saves pages' records in the Store. If the Store fails, pages go on and the log says so once. */
export class Records {
  readonly #host: RecordsHost;
  readonly #saved = new WeakMap<SavedPage, Saved>();
  #failing = false;
  #resumedAt = 0;

  constructor(host: RecordsHost) {
    this.#host = host;
  }

  /** How long a record is kept. An open page saves again well before that. */
  get keep(): number {
    const { timeout, limits } = this.#host.settings;
    return 2 * timeout + limits.silence;
  }

  /** Saves a page if it has changed, or if `force` is true. A page that has another owner is given up. */
  save(page: SavedPage, event: number, force = false): Promise<void> | undefined {
    // The views of a page that has ended are gone, and its record must keep their state.
    if (page.closed) return undefined;
    const json = page.state?.json ?? "{}";
    const { savedViews: views } = page;
    const last = this.#saved.get(page) ?? UNSAVED;
    const isSame = last.json === json && last.event === event && !views?.hasChanges && !views?.needsWhole;
    if (!force && isSame) return undefined;
    // Until the Store has answered, it is not known what a change could be added to.
    const pending: Saved | undefined = views && { ...UNSAVED, at: Date.now() };
    if (pending) this.#saved.set(page, pending);
    const write = new RecordWrite(this.#host.store, page, this.keep, json, event);
    const settle = (owned: boolean): undefined => {
      this.#answered();
      if (!pending || this.#saved.get(page) === pending)
        this.#saved.set(page, { json, event, at: Date.now(), log: write.log });
      if (!owned) page.abandon();
    };
    try {
      const result = force ? write.whole() : write.after(last);
      if (result === true) return settle(result);
      return Promise.resolve(result)
        .then((owned) => owned || this.#reclaim(page, write))
        .then(settle, (error) => this.#failed(page, error));
    } catch (error) {
      return this.#failed(page, error);
    }
  }

  /** Whether the last save failed. */
  get failing(): boolean {
    return this.#failing;
  }

  /** Whether the Store has all of a page's state, so that the page could be given up with none lost. */
  holds(page: SavedPage): boolean {
    const { state, savedViews: views } = page;
    if (!state && !views) return true;
    return this.#saved.get(page)?.json === (state?.json ?? "{}") && !views?.hasChanges && !views?.needsWhole;
  }

  /** Saves the last record again, or the first, to learn whether the page still has this owner. */
  async confirm(page: SavedPage): Promise<void> {
    // A running callback may have flushed state that is not to be saved yet. Its own save will tell.
    if (this.#saved.has(page) && !page.queue.idle) return;
    await this.save(page, page.outbox.done, true);
  }

  /** Saves again a page whose last save failed, or whose record would otherwise expire. */
  refresh(page: SavedPage, now: number): void {
    const last = this.#saved.get(page);
    if (!last || now - last.at < this.#host.settings.timeout) return;
    this.#saved.set(page, { ...UNSAVED, at: now });
    page.queue.add(() => this.save(page, page.outbox.done, true));
  }

  /** Saves every page again, for a Store that is back from an outage and may have lost its records. */
  resume(pages: Iterable<SavedPage>): void {
    this.#resumedAt = Date.now();
    for (const page of pages) {
      if (this.#saved.has(page)) this.#saved.set(page, UNSAVED);
      this.refresh(page, this.#resumedAt);
    }
  }

  /** Whether other processes may still be saving what changed in an outage. A revival now could lose that. */
  get settling(): boolean {
    return Date.now() - this.#resumedAt < SETTLE_TIME;
  }

  /** A record that cannot be deleted expires by itself. */
  async delete(page: Pick<SavedPage, "id" | "incarnation">): Promise<void> {
    try {
      await this.#host.store.delete(page.id, page.incarnation);
    } catch {}
  }

  /**
   * A Store that has gone back in time may name an earlier owner. Then this page takes its record back, and saves.
   * A later owner starts from all that this page has saved, so its record is never behind.
   */
  async #reclaim(page: SavedPage, write: RecordWrite): Promise<boolean> {
    const { store } = this.#host;
    if (page.closed || page.reviving || !isBehind(await store.load(page.id), page)) return false;
    if (page.closed || !isBehind(await store.claim(page.id, page.incarnation, this.keep), page)) return false;
    if (page.closed) return false;
    this.#host.warn(
      `The Store had an older record of a page of ${page.route}, as after a restart from a snapshot. The newer state was saved again.`,
    );
    return write.whole();
  }

  #answered(): void {
    if (this.#failing) this.#host.warn("The Store answers again, and page state is being saved.");
    this.#failing = false;
  }

  #failed(page: SavedPage, error: unknown): undefined {
    this.#saved.set(page, UNSAVED);
    if (this.#failing) return;
    this.#failing = true;
    const why = (error as Error | undefined)?.message;
    this.#host.warn(
      `Page state cannot be saved (${why}). Pages go on, but revival is suspended until the Store answers.`,
    );
  }
}
