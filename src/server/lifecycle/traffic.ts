import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";

/** Counts the answers in flight and holds the open sockets, so that a server can stop in good order. */
export class Traffic {
  #answers = 0;
  #carried = 0;
  /** A socket is in one of these two. */
  readonly #plain = new Set<Duplex>();
  readonly #upgraded = new Set<Duplex>();
  readonly #queued = new WeakMap<Duplex, Set<ServerResponse>>();
  readonly #closed: (this: Duplex) => void;
  #onChange: (() => void) | undefined;

  readonly #answered = (): void => {
    this.#answers--;
    this.#onChange?.();
  };

  /** `onClose` is told of each socket that closes. */
  constructor(onClose: (socket: Duplex) => void) {
    const forget = (socket: Duplex): void => {
      this.#plain.delete(socket);
      this.#upgraded.delete(socket);
      onClose(socket);
      this.#onChange?.();
    };
    // One listener for all sockets and all who ask saves each socket 500 bytes.
    this.#closed = function () {
      forget(this);
    };
  }

  /** Counts an answer from before its handler is called. `follow` must be called once that has returned. */
  beginAnswer(): void {
    this.#answers++;
  }

  /** Goes on counting an answer until it has left. Most have, and need no listener. */
  follow(request: IncomingMessage, response: ServerResponse): void {
    if (response.closed || (response.socket !== null && response.writableFinished))
      return void this.#answered();
    response.on("close", this.#answered);
    if (response.socket === null) this.#addQueued(request.socket, response);
  }

  /** Counts an answer that stands in for an upgraded socket. */
  addCarried(response: ServerResponse): void {
    if (response.closed) return;
    this.#carried++;
    response.once("close", () => {
      this.#carried--;
      this.#onChange?.();
    });
  }

  addSocket(socket: Duplex): void {
    if (socket.destroyed || this.#plain.has(socket) || this.#upgraded.has(socket)) return;
    this.#plain.add(socket);
    socket.on("close", this.#closed);
  }

  addUpgraded(socket: Duplex): void {
    this.addSocket(socket);
    if (this.#plain.delete(socket)) this.#upgraded.add(socket);
  }

  answersEnded(deadline: number): Promise<void> {
    return this.#until(() => this.#answers === 0, deadline);
  }

  /** Waits until only upgraded sockets are left. */
  connectionsEnded(deadline: number): Promise<void> {
    return this.#until(() => this.#plain.size === 0, deadline);
  }

  /** Gives upgraded sockets a moment to finish their goodbyes, then cuts every socket. */
  async close(grace: number): Promise<void> {
    await this.#until(() => this.#upgraded.size + this.#carried === 0, grace);
    for (const socket of [...this.#plain, ...this.#upgraded]) socket.destroy();
    await this.#until(() => this.#plain.size + this.#upgraded.size === 0, grace);
  }

  #until(condition: () => boolean, deadline: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, deadline);
      this.#onChange = () => {
        if (!condition()) return;
        clearTimeout(timer);
        resolve();
      };
      this.#onChange();
    });
  }

  /** Node never closes a pipelined response whose socket goes before its turn, so its clean-up would not run. */
  #addQueued(socket: Duplex, response: ServerResponse): void {
    const waiting = this.#queued.get(socket) ?? new Set();
    if (!this.#queued.has(socket)) {
      this.#queued.set(socket, waiting);
      socket.once("close", () => {
        for (const orphan of waiting) orphan.destroy().emit("close");
      });
    }
    waiting.add(response);
    response.once("socket", () => waiting.delete(response));
  }
}
