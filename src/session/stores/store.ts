/**
 * What a Store tells a process about one room.
 *
 * @example
 * const stop = store.subscribe("lobby", { onMessage: console.log, onPresence() {} });
 */
export interface RoomListener {
  /** A message was published. Every listener gets a room's messages in the same order. */
  onMessage(message: string): void;
  /** The room's members may have changed. */
  onPresence(): void;
}

/**
 * Holds page state and carries room messages between the processes that share it. Records, messages and
 * presence are text that the Store does not read. Times are in milliseconds. A method that cannot reach
 * its backend throws or rejects, and should do so promptly.
 *
 * @example
 * const store: Store = process.env.REDIS_URL ? new RedisStore(process.env.REDIS_URL) : new MemoryStore();
 * export const session = new Session({ store });
 */
export interface Store {
  /**
   * Runs when a Session starts. `warn` writes to the server's log. A Store calls `resumed` when it is back
   * from an outage, in which it may have lost records, and the Session then saves its pages again.
   */
  start?(warn: (message: string) => void, resumed: () => void): void | Promise<void>;
  /** Runs when that Session stops, after its last call. */
  stop?(): void | Promise<void>;

  /** A page's record. */
  load(page: string): Promise<string | undefined>;
  /** Makes `owner` the page's only owner, and gives the record as it was at that moment. */
  claim(page: string, owner: string, keep: number): Promise<string | undefined>;
  /** Saves a record for `keep` milliseconds, unless the page has another owner. Gives whether it did. */
  save(page: string, owner: string, record: string, keep: number): boolean | Promise<boolean>;
  /**
   * Adds text to the end of a record and keeps that for `keep` milliseconds, if the page has this owner and its record
   * has `size` bytes as UTF-8. Gives whether it did. Without this method, each save of views' state sends all of it.
   */
  append?(page: string, owner: string, text: string, size: number, keep: number): boolean | Promise<boolean>;
  /** Deletes a record, unless the page has another owner. */
  delete(page: string, owner: string): void | Promise<void>;

  /** Sends a message to the room's listeners in every process, this one too, but never within this call. */
  publish(room: string, message: string): void;
  /** Listens to a room from this call on. The result stops listening. */
  subscribe(room: string, listener: RoomListener): () => void;
  /** Sets a page's presence in a room, or with `undefined` takes away the one that `owner` set. */
  setMember(room: string, page: string, owner: string, presence: string | undefined): void;
  /** The presence of each member of a room, in the order of joining. */
  members(room: string): Promise<string[]>;
}
