import type { SessionLimits } from "../limits.ts";
import type { TaskQueue } from "../task-queue.ts";
import { writeAddition, writeRecord } from "./record.ts";
import type { Store } from "./store.ts";

/** How long after an outage every process is given to notice its end and save, in milliseconds. */
const SETTLE_TIME = 2000;

/** What is known of a page whose record may be missing or old. */
const UNSAVED: Saved = { json: "", event: -1, at: 0 };

/** A page's last save. */
interface Saved {
  readonly json: string;
  readonly event: number;
  readonly at: number;
  readonly log?: Log | undefined;
}

/** A record to which changes are added. */
interface Log {
  /** Its size in bytes now, and when it was last written whole. */
  readonly size: number;
  readonly first: number;
  /** Its text, kept only for a Store that cannot append. */
  readonly text: string | undefined;
}

/** The state of a page's views, as `view-state.ts` writes it. */
export interface SavedViews {
  /** Whether the changes would not follow from the last whole that was saved. */
  readonly needsWhole: boolean;
  readonly hasChanges: boolean;
  whole(): string;
  changes(): string;
}

/** What Records need of the registry. */
export interface RecordsHost {
  readonly store: Store;
  readonly settings: { readonly timeout: number; readonly limits: SessionLimits };
  warn(message: string): void;
}

/** What Records need of a page. */
export interface SavedPage {
  readonly id: string;
  readonly incarnation: string;
  readonly visitor: string;
  readonly state: { readonly json: string } | undefined;
  readonly savedViews: SavedViews | undefined;
  readonly socket: { readonly tab: string | undefined };
  readonly outbox: { readonly done: number };
  readonly queue: TaskQueue;
  abandon(): void;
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
    const json = page.state?.json ?? "{}";
    const { savedViews: views } = page;
    const last = this.#saved.get(page);
    const isSame = last?.json === json && last.event === event && !views?.hasChanges && !views?.needsWhole;
    if (!force && isSame) return undefined;
    // Until the Store has answered, it is not known what a change could be added to.
    const pending: Saved | undefined = views && { ...UNSAVED, at: Date.now() };
    if (pending) this.#saved.set(page, pending);
    let log: Log | undefined;
    const settle = (owned: boolean): undefined => {
      if (this.#failing) this.#host.warn("The Store answers again, and page state is being saved.");
      this.#failing = false;
      if (!pending || this.#saved.get(page) === pending)
        this.#saved.set(page, { json, event, at: Date.now(), log });
      if (!owned) page.abandon();
    };
    const fail = (error: unknown): undefined => {
      this.#saved.set(page, UNSAVED);
      if (this.#failing) return;
      this.#failing = true;
      const why = (error as Error | undefined)?.message;
      this.#host.warn(
        `Page state cannot be saved (${why}). Pages go on, but revival is suspended until the Store answers.`,
      );
    };
    const { store } = this.#host;
    const saveWhole = (): boolean | Promise<boolean> => {
      const record = writeRecord(page.visitor, page.socket.tab as string, event, json, views?.whole());
      const size = views ? Buffer.byteLength(record) : 0;
      log = views && { size, first: size, text: store.append ? undefined : record };
      return store.save(page.id, page.incarnation, record, this.keep);
    };
    const add = (changed: SavedViews, { size, first, text }: Log): boolean | Promise<boolean> => {
      const line = writeAddition(event, json === last?.json ? undefined : json, changed.changes());
      log = { size: size + Buffer.byteLength(line), first, text: text && text + line };
      if (!store.append) return store.save(page.id, page.incarnation, log.text as string, this.keep);
      const added = store.append(page.id, page.incarnation, line, size, this.keep);
      return typeof added === "boolean" ? added || saveWhole() : added.then((did) => did || saveWhole());
    };
    try {
      // Once the changes are as long as what they change, the record is written anew.
      const canAdd = !force && views && !views.needsWhole && last?.log && last.log.size < 2 * last.log.first;
      const result = canAdd ? add(views, last.log as Log) : saveWhole();
      return typeof result === "boolean" ? settle(result) : result.then(settle, fail);
    } catch (error) {
      return fail(error);
    }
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
}
