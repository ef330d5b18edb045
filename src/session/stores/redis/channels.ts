import { ignore } from "../../../base/promises.ts";
import type { RoomListener } from "../store.ts";
import type { RedisConnection } from "./redis-connection.ts";

/** A room that has listeners in this process. */
interface Channel {
  readonly listeners: Set<RoomListener>;
  /** This process's messages that Redis has yet to send back, by number. */
  readonly unechoed: Map<number, string>;
}

/**
 * Room messages over Redis's channels. A process hears its own messages from Redis too, so that all hear one
 * order; those that Redis fails to send back are delivered here directly, and each only once.
 */
export class Channels {
  readonly #process: string;
  readonly #channels = new Map<string, Channel>();
  #connection: RedisConnection | undefined;
  #prefix = "";
  #count = 0;
  /** While set, a subscription is under way. Messages wait, or they could overtake it on the other connection. */
  #barrier: Promise<unknown> | undefined;

  constructor(process: string) {
    this.#process = process;
  }

  /** Starts to use Redis. */
  resume(connection: RedisConnection): void {
    this.#connection = connection;
    this.#prefix = connection.channelPrefix;
    for (const room of this.#channels.keys()) this.#listen(room);
  }

  /** Goes on within this process alone. */
  suspend(): void {
    this.#connection = undefined;
    for (const [room, { unechoed }] of this.#channels) {
      for (const number of unechoed.keys()) this.#echo(room, number);
      this.presenceChanged(room);
    }
  }

  /** Resolves when what was published so far has been handed to Redis. */
  async flushed(): Promise<void> {
    await this.#barrier;
  }

  subscribe(room: string, listener: RoomListener): () => void {
    const known = this.#channels.get(room);
    const channel = known ?? { listeners: new Set(), unechoed: new Map() };
    channel.listeners.add(listener);
    this.#channels.set(room, channel);
    if (!known) this.#listen(room);
    return () => {
      if (!channel.listeners.delete(listener) || channel.listeners.size > 0) return;
      this.#channels.delete(room);
      this.#connection?.listen((redis) => redis.unsubscribe(this.#prefix + room)).catch(ignore);
    };
  }

  publish(room: string, message: string): void {
    const number = ++this.#count;
    const connection = this.#connection;
    this.#channels.get(room)?.unechoed.set(number, message);
    if (!connection) {
      this.#echo(room, number);
      return;
    }
    const send = (): void => {
      const text = `${this.#process} ${number} ${message}`;
      connection
        .command((redis) => redis.publish(this.#prefix + room, text))
        .catch(() => this.#echo(room, number));
    };
    if (this.#barrier) this.#extend(this.#barrier.then(send));
    else send();
  }

  /** Takes what Redis sent on a channel. */
  receive(name: string, text: string): void {
    const room = name.slice(this.#prefix.length);
    const [head, process, number] = /^([\w-]+) (\d+) /.exec(text) ?? [];
    if (text === "presence") this.presenceChanged(room);
    else if (process === this.#process) this.#echo(room, Number(number));
    else if (head) this.#tell(room, (listener) => listener.onMessage(text.slice(head.length)));
  }

  presenceChanged(room: string): void {
    this.#tell(room, (listener) => listener.onPresence());
  }

  #listen(room: string): void {
    const listening = this.#connection?.listen((redis) => redis.subscribe(this.#prefix + room));
    if (!listening) return;
    // Members may have changed before Redis knew of this listener.
    const heard = listening.then(() => this.presenceChanged(room), ignore);
    this.#extend(Promise.all([this.#barrier, heard]));
  }

  #extend(until: Promise<unknown>): void {
    const barrier = until.then(() => {
      if (this.#barrier === barrier) this.#barrier = undefined;
    });
    this.#barrier = barrier;
  }

  #echo(room: string, number: number): void {
    const unechoed = this.#channels.get(room)?.unechoed;
    const message = unechoed?.get(number);
    unechoed?.delete(number);
    if (message !== undefined) this.#tell(room, (listener) => listener.onMessage(message));
  }

  #tell(room: string, tell: (listener: RoomListener) => void): void {
    const listeners = this.#channels.get(room)?.listeners;
    for (const listener of listeners ?? []) queueMicrotask(() => listeners?.has(listener) && tell(listener));
  }
}
