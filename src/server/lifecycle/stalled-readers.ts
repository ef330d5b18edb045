import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import { handleOf, sendQueues } from "./send-queues.ts";

interface Reader {
  readonly socket: Duplex;
  /** The bytes that the system had taken at the last sweep, if more were waiting. */
  taken?: number | undefined;
  /** The bytes that the system still held at the last look. Null where it does not say. */
  queued?: number | null | undefined;
  /** For how long neither has changed. */
  idle: number;
}

/** Cuts a client that takes none of what waits for it for `stall` ms. None of Node's time-outs covers writing. */
export class StalledReaders {
  readonly #readers = new Map<EventEmitter, Reader>();
  readonly #stall: number;
  readonly #interval: number;
  #sweeper: NodeJS.Timeout | undefined;
  #looking = false;

  constructor(stall: number) {
    this.#stall = stall;
    this.#interval = Math.ceil(Math.min(stall / 4, 5000));
  }

  /** Watches `socket` until `owner` closes. In another framework's server, only one answer on it is ours. */
  watch(socket: Duplex, owner: EventEmitter & { readonly closed: boolean } = socket): void {
    if (owner.closed) return;
    this.#readers.set(owner, { socket, idle: 0 });
    this.#sweeper ??= setInterval(() => this.#sweep(), this.#interval).unref();
    owner.on("close", () => this.forget(owner));
  }

  forget(owner: EventEmitter): void {
    this.#readers.delete(owner);
  }

  /** Time is counted in sweeps, since nothing is written while this process is busy, and that is no reader's fault. */
  #sweep(): void {
    if (this.#readers.size === 0) {
      clearInterval(this.#sweeper);
      this.#sweeper = undefined;
    }
    const waiting: Reader[] = [];
    for (const reader of this.#readers.values()) {
      const { bytesWritten = 0, writeQueueSize = 0 } = handleOf(reader.socket);
      const taken = writeQueueSize === 0 ? undefined : bytesWritten - writeQueueSize;
      if (taken === undefined || taken !== reader.taken) {
        reader.taken = taken;
        reader.queued = undefined;
        reader.idle = 0;
      } else {
        reader.idle += this.#interval;
        waiting.push(reader);
      }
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
