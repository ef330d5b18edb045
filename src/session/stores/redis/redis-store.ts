import { ToolipsError } from "../../../base/error.ts";
import { badOption, refuseUnknown, wholeNumber } from "../../../base/options.ts";
import { ignore } from "../../../base/promises.ts";
import type { RoomListener, Store } from "../store.ts";
import { Channels } from "./channels.ts";
import { checkAddress, checkConnection } from "./clients.ts";
import { Members } from "./members.ts";
import { type ConnectionSettings, RedisConnection } from "./redis-connection.ts";

/**
 * The options of `new RedisStore`. Times are in milliseconds.
 *
 * @example
 * new RedisStore("redis://127.0.0.1:6379", { prefix: "shop:", timeout: 500 });
 */
export interface RedisStoreOptions {
  /** Begins every key and channel. Apps that share a Redis each need their own. Default `"toolips:"`. */
  readonly prefix?: string | undefined;
  /** How long a process that has gone silent keeps its members in their rooms. Default 15 s. */
  readonly lease?: number | undefined;
  /** How long Redis may take to answer before it counts as down. Default 2 s. */
  readonly timeout?: number | undefined;
  /** Passed on to ioredis, such as `{ tls: { ca } }`. */
  readonly connection?: Readonly<Record<string, unknown>> | undefined;
}

interface User {
  readonly warn: (message: string) => void;
  readonly resumed: (() => void) | undefined;
}

/** One spelling for a room in keys and channels: well-formed, and with no line break. */
function nameOf(room: string): string {
  return JSON.stringify(room).slice(1, -1);
}

/**
 * A Store in Redis, for an app on several machines and for pages that outlive a restart. While Redis is out
 * of reach, pages and rooms go on within each process.
 *
 * @example
 * export const session = new Session({ store: new RedisStore("redis://127.0.0.1:6379") });
 */
export class RedisStore implements Store {
  readonly #settings: ConnectionSettings;
  readonly #channels: Channels;
  readonly #members: Members;
  readonly #users: User[] = [];
  #connection: RedisConnection | undefined;
  #opening: Promise<void> | undefined;

  constructor(url: string | URL, options: RedisStoreOptions = {}) {
    refuseUnknown(options, ["prefix", "lease", "timeout", "connection"]);
    const { prefix = "toolips:", lease = 15_000, timeout = 2000, connection = {} } = options;
    const address = checkAddress(url);
    if (typeof prefix !== "string") throw badOption("prefix", prefix, 'a string such as "shop:"');
    const process = crypto.randomUUID();
    this.#settings = {
      address,
      prefix,
      connection: checkConnection(connection),
      timeout: wholeNumber("timeout", timeout, 1),
    };
    this.#channels = new Channels(process);
    this.#members = new Members(process, prefix, wholeNumber("lease", lease, 1));
  }

  /** Waits for the first try to connect. If that fails, the app starts all the same. */
  async start(warn: (message: string) => void = console.warn, resumed?: () => void): Promise<void> {
    this.#users.push({ warn, resumed });
    this.#opening ??= new Promise((tried, failed) => this.#open(tried).catch(failed));
    await this.#opening;
  }

  async stop(): Promise<void> {
    this.#users.pop();
    if (this.#users.length > 0) return;
    const opening = this.#opening;
    this.#opening = undefined;
    await opening?.catch(ignore);
    const connection = this.#connection;
    await this.#channels.flushed();
    await this.#members.resign();
    this.#members.suspend();
    this.#channels.suspend();
    connection?.close();
  }

  async load(page: string): Promise<string | undefined> {
    return (await this.#started.script<string | null>("load", this.#key(page))) ?? undefined;
  }

  async claim(page: string, owner: string, keep: number): Promise<string | undefined> {
    const key = this.#key(page);
    return (await this.#started.script<string | null>("claim", key, owner, Math.ceil(keep))) ?? undefined;
  }

  async save(page: string, owner: string, record: string, keep: number): Promise<boolean> {
    return (await this.#started.script("save", this.#key(page), owner, record, Math.ceil(keep))) === 1;
  }

  async append(page: string, owner: string, text: string, size: number, keep: number): Promise<boolean> {
    // A subclass with a `save` of its own must see every record whole.
    if (this.save !== RedisStore.prototype.save) return false;
    return (await this.#started.script("append", this.#key(page), owner, text, size, Math.ceil(keep))) === 1;
  }

  async delete(page: string, owner: string): Promise<void> {
    await this.#started.script("remove", this.#key(page), owner);
  }

  publish(room: string, message: string): void {
    this.#channels.publish(nameOf(room), message);
  }

  subscribe(room: string, listener: RoomListener): () => void {
    return this.#channels.subscribe(nameOf(room), listener);
  }

  setMember(room: string, page: string, owner: string, presence: string | undefined): void {
    this.#members.set(nameOf(room), page, owner, presence);
    if (!this.#connection?.up) this.#channels.presenceChanged(nameOf(room));
  }

  members(room: string): Promise<string[]> {
    return this.#members.get(nameOf(room));
  }

  #key(page: string): string {
    return `${this.#settings.prefix}page:${page}`;
  }

  get #started(): RedisConnection {
    if (this.#connection) return this.#connection;
    throw new ToolipsError(
      "STORE_DOWN",
      "The RedisStore has not started. Give it to a Session, or await its start().",
    );
  }

  async #open(tried: () => void): Promise<void> {
    let wasDown = false;
    const connection = await RedisConnection.open(this.#settings, {
      onMessage: (channel, text) => this.#channels.receive(channel, text),
      onUp: () => {
        this.#channels.resume(connection);
        this.#members.resume(connection);
        void this.#channels.flushed().then(tried);
        for (const { warn, resumed } of wasDown ? this.#users : []) {
          warn("Redis answers again. Revival, and rooms across processes, have resumed.");
          resumed?.();
        }
      },
      onDown: (why) => {
        wasDown = true;
        this.#members.suspend();
        this.#channels.suspend();
        tried();
        for (const { warn } of this.#users) {
          warn(
            `Redis is out of reach (${why}). Pages go on in this process. Until it is back, revival is suspended, and rooms and presence reach no other process.`,
          );
        }
      },
    });
    this.#connection = connection;
  }
}
