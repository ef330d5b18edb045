import { createServer, type Server as NetServer, type Socket } from "node:net";
import { ignore } from "../../base/promises.ts";

/** How many connections may wait for a process. */
const MOST_WAITING = 10_000;

/** A process that serves connections: a worker, or a run of the app under `toolips dev`. */
export interface Taker {
  readonly serving: boolean;
  /** Gives true if it can be offered another at once. Otherwise it calls `free` when it can. */
  offer(socket: Socket): boolean;
}

/**
 * The port, and the connections that wait for a child process. node:cluster's own sharing closes the port when
 * the last worker dies and strands a connection whose worker died on the way, so the parent does it here.
 */
export class ConnectionQueue {
  readonly listener: NetServer = createServer({ pauseOnConnect: true }, (socket) => this.#admit(socket));
  readonly #waiting = new Set<Socket>();
  readonly #deadlines = new WeakMap<Socket, number>();
  readonly #free = new Set<Taker>();
  readonly #stall: number;

  /** A connection that no process takes within `stall` ms is closed. */
  constructor(stall: number) {
    this.#stall = stall;
    this.listener.maxConnections = MOST_WAITING;
  }

  /** Puts a connection in the queue. One that comes back from a process keeps its deadline. */
  enqueue(socket: Socket): void {
    const patience = (this.#deadlines.get(socket) ?? 0) - performance.now();
    if (patience <= 0) socket.destroy();
    if (socket.destroyed) return;
    this.#waiting.add(socket);
    this.#match();
    if (this.#waiting.has(socket)) socket.setTimeout(Math.ceil(patience));
  }

  free(taker: Taker): void {
    this.#free.add(taker);
    this.#match();
  }

  /** Closes the port, and gives the processes up to `deadline` ms to take the connections that wait. */
  async close(deadline: number): Promise<void> {
    this.listener.close();
    const end = Date.now() + deadline;
    while (this.#waiting.size > 0 && Date.now() < end)
      await new Promise((resolve) => setTimeout(resolve, 10));
  }

  /** Cuts the connections that nobody took. */
  clear(): void {
    for (const socket of this.#waiting) socket.destroy();
    this.#waiting.clear();
  }

  #admit(socket: Socket): void {
    socket.on("error", ignore).on("timeout", () => this.#waiting.delete(socket) && socket.destroy());
    this.#deadlines.set(socket, performance.now() + this.#stall);
    this.enqueue(socket);
  }

  #match(): void {
    for (const taker of this.#free) {
      const [socket] = this.#waiting;
      if (!socket) return;
      this.#free.delete(taker);
      if (!taker.serving) continue;
      this.#waiting.delete(socket);
      if (taker.offer(socket)) this.#free.add(taker);
    }
  }
}
