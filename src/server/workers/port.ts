/**
 * One end of a channel between a worker and a service in the primary. Messages are JSON, and keep their order.
 *
 * @example
 * const port = worker.connect(new URL("./tickets.ts", import.meta.url));
 * port.onMessage((ticket) => console.log(ticket));
 * port.send("next");
 */
export interface ServicePort {
  /** Sends a message, or drops it if the other end has gone. */
  send(message: unknown): void;
  /** The first listener also gets the messages that came before it. */
  onMessage(listener: (message: unknown) => void): void;
  /** Runs when the other end's process has gone. */
  onClose(listener: () => void): void;
}

/** A ServicePort that its maker feeds. What comes before there is a listener waits for one. */
export class Port implements ServicePort {
  readonly send: (message: unknown) => void;
  readonly #listeners: ((message: unknown) => void)[] = [];
  readonly #early: unknown[] = [];
  #closers: (() => void)[] | undefined = [];

  constructor(send: (message: unknown) => void) {
    this.send = (message) => this.#closers && send(message);
  }

  onMessage(listener: (message: unknown) => void): void {
    this.#listeners.push(listener);
    for (const message of this.#early.splice(0)) listener(message);
  }

  onClose(listener: () => void): void {
    if (this.#closers) this.#closers.push(listener);
    else queueMicrotask(listener);
  }

  receive(message: unknown): void {
    if (this.#listeners.length === 0) this.#early.push(message);
    for (const listener of this.#listeners) listener(message);
  }

  close(): void {
    const closers = this.#closers ?? [];
    this.#closers = undefined;
    for (const closer of closers) closer();
  }
}
