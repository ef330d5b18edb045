import type { RoomListener, Store } from "./store.ts";

interface Entry {
  readonly owner: string;
  readonly record: string | undefined;
  readonly expires: number;
  /** The bytes of the record, once something has been added to it. */
  readonly size: number | undefined;
}

/** Looking for wide characters would copy a record, whose text is shared with its page, so all count as wide. */
const bytesOf = (entry: Entry | undefined): number => (entry ? 200 + 2 * (entry.record?.length ?? 0) : 0);

/**
 * The default Store, which lives and ends with its process.
 *
 * @example
 * const store = new MemoryStore(); // give it to two Sessions to try revival in one process
 */
export class MemoryStore implements Store {
  readonly #pages = new Map<string, Entry>();
  readonly #listeners = new Map<string, Set<RoomListener>>();
  readonly #members = new Map<string, Map<string, { owner: string; presence: string }>>();
  #sweeper: NodeJS.Timeout | undefined;
  #bytes = 0;

  /** @internal */
  get heldBytes(): number {
    return this.#bytes;
  }

  async load(page: string): Promise<string | undefined> {
    return this.#entry(page)?.record;
  }

  async claim(page: string, owner: string, keep: number): Promise<string | undefined> {
    const record = this.#entry(page)?.record;
    this.#put(page, owner, record, keep);
    return record;
  }

  save(page: string, owner: string, record: string, keep: number): boolean {
    if ((this.#entry(page)?.owner ?? owner) !== owner) return false;
    this.#put(page, owner, record, keep);
    return true;
  }

  append(page: string, owner: string, text: string, size: number, keep: number): boolean {
    // A subclass with a `save` of its own must see every record whole.
    if (this.save !== MemoryStore.prototype.save) return false;
    const entry = this.#entry(page);
    if (entry?.record === undefined || entry.owner !== owner) return false;
    if ((entry.size ?? Buffer.byteLength(entry.record)) !== size) return false;
    this.#put(page, owner, entry.record + text, keep, size + Buffer.byteLength(text));
    return true;
  }

  delete(page: string, owner: string): void {
    if (this.#pages.get(page)?.owner === owner) this.#drop(page);
  }

  publish(room: string, message: string): void {
    this.#tell(room, (listener) => listener.onMessage(message));
  }

  subscribe(room: string, listener: RoomListener): () => void {
    const listeners = this.#listeners.get(room) ?? new Set();
    this.#listeners.set(room, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(room);
    };
  }

  setMember(room: string, page: string, owner: string, presence: string | undefined): void {
    const members = this.#members.get(room) ?? new Map();
    if (presence !== undefined) this.#members.set(room, members.set(page, { owner, presence }));
    else if (members.get(page)?.owner !== owner) return;
    else if (members.delete(page) && members.size === 0) this.#members.delete(room);
    this.#tell(room, (listener) => listener.onPresence());
  }

  async members(room: string): Promise<string[]> {
    return Array.from(this.#members.get(room)?.values() ?? [], ({ presence }) => presence);
  }

  #tell(room: string, tell: (listener: RoomListener) => void): void {
    const listeners = this.#listeners.get(room);
    for (const listener of listeners ?? []) queueMicrotask(() => listeners?.has(listener) && tell(listener));
  }

  #entry(page: string): Entry | undefined {
    const entry = this.#pages.get(page);
    return entry && entry.expires > Date.now() ? entry : undefined;
  }

  #put(page: string, owner: string, record: string | undefined, keep: number, size?: number): void {
    const entry = { owner, record, expires: Date.now() + keep, size };
    this.#bytes += bytesOf(entry) - bytesOf(this.#pages.get(page));
    this.#pages.set(page, entry);
    this.#sweeper ??= setTimeout(() => this.#sweep(), 10_000).unref();
  }

  #drop(page: string): void {
    this.#bytes -= bytesOf(this.#pages.get(page));
    this.#pages.delete(page);
  }

  #sweep(): void {
    for (const page of this.#pages.keys()) if (!this.#entry(page)) this.#drop(page);
    if (this.#pages.size > 0) this.#sweeper?.refresh();
    else this.#sweeper = undefined;
  }
}
