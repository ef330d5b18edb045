// One save of a page's record: all of it, or only what has changed.
import { writeAddition, writeRecord } from "./record.ts";
import type { Store } from "./store.ts";

/** The state of a page's views, as `view-state.ts` writes it. */
export interface SavedViews {
  /** Whether the changes would not follow from the last whole that was saved. */
  readonly needsWhole: boolean;
  readonly hasChanges: boolean;
  whole(): string;
  changes(): string;
}

/** What a record is made from. */
export interface RecordedPage {
  readonly id: string;
  readonly incarnation: string;
  readonly revivals?: number | undefined;
  readonly visitor: string;
  readonly closed: boolean;
  readonly savedViews: SavedViews | undefined;
  readonly socket: { readonly tab: string | undefined };
}

/** A record to which changes are added. */
export interface Log {
  /** Its size in bytes now, and when it was last written whole. */
  readonly size: number;
  readonly first: number;
  /** Its text, kept only for a Store that cannot append. */
  readonly text: string | undefined;
}

/** What a record holds. */
export interface Written {
  /** The JSON of `page.state`. */
  readonly json: string;
  readonly event: number;
  readonly log?: Log | undefined;
}

/** Each way to write gives what the Store's `save` does: whether the page still has this owner. */
export class RecordWrite implements Written {
  readonly json: string;
  readonly event: number;
  log: Log | undefined;
  readonly #store: Store;
  readonly #page: RecordedPage;
  readonly #keep: number;

  constructor(store: Store, page: RecordedPage, keep: number, json: string, event: number) {
    this.#store = store;
    this.#page = page;
    this.#keep = keep;
    this.json = json;
    this.event = event;
  }

  whole(): boolean | Promise<boolean> {
    const { visitor, socket, savedViews, revivals } = this.#page;
    const record = writeRecord(
      visitor,
      socket.tab as string,
      this.event,
      this.json,
      savedViews?.whole(),
      revivals,
    );
    if (savedViews) {
      const size = Buffer.byteLength(record);
      this.log = { size, first: size, text: this.#store.append ? undefined : record };
    }
    return this.#save(record);
  }

  /** Adds to the last record. Once the changes are as long as what they change, it is written anew. */
  after({ json, log }: Written): boolean | Promise<boolean> {
    const { id, incarnation, savedViews: views } = this.#page;
    if (!views || views.needsWhole || !log || log.size >= 2 * log.first) return this.whole();
    const line = writeAddition(this.event, this.json === json ? undefined : this.json, views.changes());
    const text = log.text && log.text + line;
    this.log = { size: log.size + Buffer.byteLength(line), first: log.first, text };
    if (text) return this.#save(text);
    const added = this.#store.append?.(id, incarnation, line, log.size, this.#keep) ?? false;
    if (typeof added === "boolean") return added || this.whole();
    // A page that has ended meanwhile has no views left to write, and its browser never hears of this turn.
    return added.then((did) => did || (!this.#page.closed && this.whole()));
  }

  #save(record: string): boolean | Promise<boolean> {
    return this.#store.save(this.#page.id, this.#page.incarnation, record, this.#keep);
  }
}
