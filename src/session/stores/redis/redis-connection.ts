import type { Redis, RedisOptions } from "ioredis";
import { ToolipsError } from "../../../base/error.ts";
import { loadClients } from "./clients.ts";
import { SCRIPTS } from "./scripts.ts";

/** Where a RedisConnection leads, and how long it waits for an answer. */
export interface ConnectionSettings {
  readonly address: string;
  readonly connection: RedisOptions;
  readonly prefix: string;
  readonly timeout: number;
}

/** What a RedisConnection tells its Store. */
interface ConnectionEvents {
  onUp(): void;
  /** Comes once for each outage, and also if the first try fails. */
  onDown(why: string): void;
  onMessage(channel: string, text: string): void;
}

type Script = (...args: (string | number)[]) => Promise<unknown>;

const CLOSED = "the connection closed";
const SILENT = "it does not answer";

/**
 * The two connections to Redis, for commands and for listening, which are up or down together. Nothing is
 * queued or sent twice: while they are down a command fails at once, and they keep trying to connect.
 */
export class RedisConnection {
  readonly #commands: Redis;
  readonly #listening: Redis;
  readonly #settings: ConnectionSettings;
  readonly #events: ConnectionEvents;
  #state: "new" | "up" | "down" | "closed" = "new";
  #lastError = CLOSED;
  /** ioredis's own count starts over at each connection, even one to a Redis that is of no use. */
  #failures = 0;

  static async open(settings: ConnectionSettings, events: ConnectionEvents): Promise<RedisConnection> {
    return new RedisConnection(await loadClients(settings.address), settings, events);
  }

  private constructor(
    connect: (options: RedisOptions) => Redis,
    settings: ConnectionSettings,
    events: ConnectionEvents,
  ) {
    const options = {
      retryStrategy: () => Math.min(++this.#failures * 50, 1000),
      ...settings.connection,
      connectTimeout: settings.timeout,
    };
    this.#settings = settings;
    this.#events = events;
    this.#commands = this.#watch(connect(options));
    this.#listening = this.#watch(connect(options)).on("message", events.onMessage);
    for (const [name, lua] of Object.entries(SCRIPTS))
      this.#commands.defineCommand(`toolips_${name}`, { lua, numberOfKeys: 1 });
  }

  get up(): boolean {
    return this.#state === "up";
  }

  /** What begins the name of each channel. Redis keeps keys apart by database, but not channels. */
  get channelPrefix(): string {
    return `${this.#settings.prefix}${this.#database}:`;
  }

  command<T>(send: (redis: Redis) => Promise<T>): Promise<T> {
    return this.#send(this.#commands, send);
  }

  listen<T>(send: (redis: Redis) => Promise<T>): Promise<T> {
    return this.#send(this.#listening, send);
  }

  script<T>(name: keyof typeof SCRIPTS, key: string, ...args: (string | number)[]): Promise<T> {
    const scripts = this.#commands as unknown as Record<string, Script>;
    return this.command(() => scripts[`toolips_${name}`]?.(key, ...args) as Promise<T>);
  }

  close(): void {
    this.#state = "closed";
    this.#commands.disconnect();
    this.#listening.disconnect();
  }

  get #database(): number {
    return this.#commands.options.db ?? 0;
  }

  get #connected(): boolean {
    return this.#commands.status === "ready" && this.#listening.status === "ready";
  }

  #watch(client: Redis): Redis {
    let greeted: (() => void) | undefined;
    const lost = (): void => {
      greeted?.();
      this.#down(this.#lastError);
    };
    client.on("error", (error: NodeJS.ErrnoException) => {
      this.#lastError = error.message || `${error.code}`;
    });
    // ioredis would wait for as long as Redis is silent, or says that it is loading its data.
    client.on("connect", () => {
      greeted = deadline(this.#settings.timeout, () => this.#restart(SILENT, client));
    });
    client.on("ready", () => {
      greeted?.();
      void this.#check();
    });
    // Options with which no socket can be made, such as a bad certificate, give "end" and no "close".
    return client.on("close", lost).on("end", lost);
  }

  async #send<T>(client: Redis, send: (redis: Redis) => Promise<T>): Promise<T> {
    if (!this.up) throw new ToolipsError("STORE_DOWN", "Redis is out of reach");
    // A Redis that has frozen, or lies behind a broken network, closes nothing.
    const answered = deadline(this.#settings.timeout, this.#onSilence);
    try {
      return await send(client);
    } catch (error) {
      // After a failover the address may lead to a replica until it is looked up again.
      if (/\bREADONLY /.test((error as Error).message)) this.#down((error as Error).message);
      throw error;
    } finally {
      answered();
    }
  }

  /** Closing the connections fails the commands that wait. */
  readonly #onSilence = (): void => this.#down(SILENT);

  /**
   * ioredis also calls a connection ready that leads to a replica, whose user may use no channel, or whose
   * database was refused, in which case it goes on in database 0. So each of those is tried first.
   */
  async #check(): Promise<void> {
    if (!this.#connected || this.up) return;
    const [commands, listening] = [this.#commands, this.#listening];
    const answered = deadline(this.#settings.timeout, () => this.#restart(SILENT, commands, listening));
    try {
      if (this.#database !== 0) await commands.select(this.#database);
      await Promise.all([
        commands.del(`${this.#settings.prefix}probe`),
        commands.publish(`${this.channelPrefix}probe`, ""),
        listening.ping(),
      ]);
    } catch (error) {
      return this.#restart((error as Error).message, commands, listening);
    } finally {
      answered();
    }
    if (!this.#connected || this.up || this.#state === "closed") return;
    this.#state = "up";
    this.#lastError = CLOSED;
    this.#failures = 0;
    this.#events.onUp();
  }

  /** Gives up a try to connect, so that ioredis makes another. */
  #restart(why: string, ...clients: Redis[]): void {
    this.#down(why);
    for (const client of clients) reconnect(client);
  }

  #down(why: string): void {
    if (this.#state === "down" || this.#state === "closed") return;
    // Both start afresh, so that no late answer or old subscription outlives the outage.
    if (this.up) for (const client of [this.#commands, this.#listening]) reconnect(client);
    this.#state = "down";
    this.#events.onDown(why);
  }
}

/** A client that is between connections is left to it: disconnecting one then could end it for good. */
function reconnect(client: Redis): void {
  if (client.status === "ready" || client.status === "connect") client.disconnect(true);
}

/**
 * Runs `late` after `time` ms unless the result is called first. Node runs timers before it reads sockets,
 * so this waits one turn more: an answer that came while this process was busy is not late.
 */
function deadline(time: number, late: () => void): () => void {
  let met = false;
  const timer = setTimeout(() => setImmediate(() => met || late()), time);
  return () => {
    met = true;
    clearTimeout(timer);
  };
}
