import type { Socket } from "node:net";

/**
 * The connections on their way to one child process. Left to Node, one whose process ends meanwhile would
 * stay open and unanswered. So the parent keeps its copy, unread, until the child says that it has taken it.
 */
export class HandOver {
  readonly #untaken = new Map<number, Socket>();
  readonly #send: (number: number, socket: Socket) => void;
  readonly #onReturn: (socket: Socket) => void;
  #count = 0;

  /** `send` must use `keepOpen`. `onReturn` gets each connection that the child will never read. */
  constructor(send: (number: number, socket: Socket) => void, onReturn: (socket: Socket) => void) {
    this.#send = send;
    this.#onReturn = onReturn;
  }

  /** Sends a connection, and gives the number by which both ends know it. */
  pass(socket: Socket): number {
    const number = ++this.#count;
    this.#untaken.set(number, socket);
    this.#send(number, socket);
    return number;
  }

  /** The child has the connection, so this process closes its own copy. */
  taken(number: number): void {
    this.#untaken.get(number)?.destroy();
    this.#untaken.delete(number);
  }

  /** Takes a connection back. Gives false if the child has taken it already. */
  recall(number: number): boolean {
    const socket = this.#untaken.get(number);
    this.#untaken.delete(number);
    if (socket) this.#onReturn(socket);
    return socket !== undefined;
  }

  /** Takes back all that a child left untaken when it ended. */
  recallAll(): void {
    for (const number of [...this.#untaken.keys()]) this.recall(number);
  }
}
