import type { Redis, RedisOptions } from "ioredis";
import { ToolipsError } from "../../components/error.ts";
import { SCRIPTS } from "./scripts.ts";

/** What a Line tells its Store. */
export interface LineEvents {
  onUp(): void;
  /** Comes once for each outage, and also if the first try fails. */
  onDown(why: string): void;
  onMessage(channel: string, text: string): void;
}

type Script = (...args: (string | number)[]) => Promise<unknown>;

async function loadRedis(): Promise<typeof Redis> {
  try {
    return (await import("ioredis")).Redis;
  } catch (cause) {
    throw new ToolipsError("NO_IOREDIS", "RedisStore needs the package ioredis. Run: npm install ioredis", {
      cause,
    });
  }
}

/**
 * The two connections to Redis, for commands and for listening, which are up or down together. Nothing is
 * queued or sent twice: while they are down a command fails at once, and they keep trying to connect.
 */
export class Line {
  readonly #commands: Redis;
  readonly #listening: Redis;
  readonly #events: LineEvents;
  #state: "new" | "up" | "down" | "closed" = "new";
  #lastError = "the connection closed";

  static async open(url: string, options: RedisOptions, events: LineEvents): Promise<Line> {
    const Client = await loadRedis();
    const all = {
      retryStrategy: (attempt: number) => Math.min(attempt * 100, 1000),
      // After a failover the address may lead to a replica until it is looked up again.
      reconnectOnError: (error: Error) => error.message.startsWith("READONLY"),
      ...options,
      disconnectTimeout: 100,
      lazyConnect: false,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResubscribe: false,
      autoResendUnfulfilledCommands: false,
    };
    return new Line(new Client(url, all), new Client(url, all), events);
  }

  private constructor(commands: Redis, listening: Redis, events: LineEvents) {
    this.#commands = commands;
    this.#listening = listening;
    this.#events = events;
    for (const [name, lua] of Object.entries(SCRIPTS))
      commands.defineCommand(`toolips_${name}`, { lua, numberOfKeys: 1 });
    listening.on("message", events.onMessage);
    for (const client of [commands, listening]) {
      client.on("error", (error: NodeJS.ErrnoException) => {
        this.#lastError = error.message || `${error.code}`;
      });
      client.on("close", () => this.#down(this.#lastError)).on("ready", () => this.#check());
    }
  }

  get up(): boolean {
    return this.#state === "up";
  }

  /** Redis keeps keys apart by database, but not channels. */
  get database(): number {
    return this.#commands.options.db ?? 0;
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

  async #send<T>(client: Redis, send: (redis: Redis) => Promise<T>): Promise<T> {
    if (!this.up) throw new ToolipsError("STORE_DOWN", "Redis is out of reach");
    try {
      return await send(client);
    } catch (error) {
      // A Redis that has frozen, or lies behind a broken network, closes nothing.
      if ((error as Error).message === "Command timed out") this.#down("it does not answer");
      throw error;
    }
  }

  #check(): void {
    const isReady = this.#commands.status === "ready" && this.#listening.status === "ready";
    if (!isReady || this.up || this.#state === "closed") return;
    this.#state = "up";
    this.#lastError = "the connection closed";
    this.#events.onUp();
  }

  #down(why: string): void {
    if (this.#state === "down" || this.#state === "closed") return;
    const wasUp = this.up;
    this.#state = "down";
    // Both start afresh, so that no late answer or old subscription outlives the outage.
    for (const client of [this.#commands, this.#listening])
      if (wasUp && client.status === "ready") client.disconnect(true);
    this.#events.onDown(why);
  }
}
