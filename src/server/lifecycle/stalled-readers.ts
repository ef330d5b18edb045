import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import { handleOf, sendQueues } from "./send-queues.ts";

/** A socket for which output waits. */
interface Reader {
  readonly socket: Duplex;
  /** The bytes that the system had taken when it was first found waiting. */
  readonly taken: number;
  /** The bytes that the system still held at the last look. Null where it does not say. */
  queued?: number | null | undefined;
  /** For how long neither has changed. */
  idle: number;
}

/** Cuts a client that takes none of what waits for it for `stall` ms. None of Node's time-outs covers writing. */
export class StalledReaders {
  /** The sockets by their owners, and the readers among those. */
  readonly #sockets = new Map<EventEmitter, Duplex>();
  readonly #readers = new Map<EventEmitter, Reader>();
  readonly #stall: number;
  readonly #interval: number;
  #sweeper: NodeJS.Timeout | undefined;
  #looking = false;

  constructor(stall: number) {
    this.#stall = stall;
    this.#interval = Math.ceil(Math.min(stall / 4, 5000));
  }

  /** Watches `socket` until `forget` is called for `owner`. In another framework's server, only one answer on it is ours. */
  watch(socket: Duplex, owner: EventEmitter = socket): void {
    this.#sockets.set(owner, socket);
    this.#sweeper ??= setInterval(() => this.#sweep(), this.#interval).unref();
  }

  forget(owner: EventEmitter): void {
    this.#sockets.delete(owner);
    this.#readers.delete(owner);
  }

  /** Time is counted in sweeps, since nothing is written while this process is busy, and that is no reader's fault. */
  #sweep(): void {
    if (this.#sockets.size === 0) {
      clearInterval(this.#sweeper);
      this.#sweeper = undefined;
    }
    const waiting: Reader[] = [];
    for (const [owner, socket] of this.#sockets) {
      const { bytesWritten = 0, writeQueueSize = 0 } = handleOf(socket);
      const taken = bytesWritten - writeQueueSize;
      const reader = this.#readers.get(owner);
      if (writeQueueSize > 0 && reader?.taken === taken) {
        reader.idle += this.#interval;
        waiting.push(reader);
        continue;
      }
      // A closer look may be under way.
      if (reader) reader.idle = 0;
      if (writeQueueSize > 0) this.#readers.set(owner, { socket, taken, idle: 0 });
      else this.#readers.delete(owner);
    }
    if (waiting.length > 0 && !this.#looking) void this.#lookCloser(waiting);
  }

  async #lookCloser(readers: readonly Reader[]): Promise<void> {
    this.#looking = true;
    const queues = await sendQueues(readers.map(({ socket }) => socket));
    this.#looking = false;
    for (const reader of readers) {
      const before = reader.queued;
      reader.queued = queues.get(reader.socket) ?? null;
      if (before === undefined) continue;
      if (before !== reader.queued) reader.idle = 0;
      else if (reader.idle >= this.#stall) reader.socket.destroy();
    }
  }
}
