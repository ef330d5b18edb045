import { connect, type Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import type { Transport } from "../support/transport.ts";
import { addressOf, type Tally, Visitor } from "./visitor.ts";

const OPENING_AT_ONCE = 50;

/** The visitors and crawlers of one round. */
export class Crowd {
  readonly #url: string;
  /** The seats take these in turn. */
  readonly #transports: Transport[];
  readonly #tally: Tally;
  /** A seat is empty while its page is being replaced. */
  readonly #seats: (Visitor | undefined)[];
  readonly #pending = new Set<Promise<unknown>>();
  readonly #deaf: Socket[] = [];

  constructor(url: string, size: number, tally: Tally, transports: Transport[]) {
    this.#transports = transports;
    this.#url = url;
    this.#tally = tally;
    this.#seats = Array.from({ length: size });
  }

  async arrive() {
    let next = 0;
    const lane = async () => {
      while (next < this.#seats.length) await this.#fill(next++);
    };
    await Promise.all(Array.from({ length: OPENING_AT_ONCE }, lane));
  }

  /**
   * Takes `rate` actions a second. Between batches it awaits `pace`, a word from the server, and skips what
   * falls due meanwhile. So a busy machine gets less load, and pages do not expire for want of CPU.
   */
  async act(seconds: number, rate: number, pace: () => Promise<unknown>) {
    const end = Date.now() + seconds * 1000;
    let due = 0;
    for (let last = Date.now(); last < end; await Promise.all([setTimeout(50), pace()])) {
      const now = Date.now();
      due += (Math.min(now - last, 100) * rate) / 1000;
      last = now;
      for (; due >= 1; due--) this.#actOnce();
    }
  }

  async leave() {
    await Promise.all(this.#pending);
    await Promise.all(this.#seats.map((visitor) => visitor?.leave(true)));
  }

  /** Ends the clients that never read. Until now, only the server could. */
  dispose() {
    for (const socket of this.#deaf) socket.destroy();
  }

  #actOnce() {
    const seat = Math.floor(Math.random() * this.#seats.length);
    const visitor = this.#seats[seat];
    const roll = Math.random() * 100;
    if (!visitor) return;
    if (roll < 84) visitor.click();
    else if (roll < 88) visitor.say();
    else if (roll < 92) visitor.cut(Math.random() * 5);
    else if (roll < 93) visitor.nap(Math.random() * 10_000);
    else if (roll < 96) this.#watch(this.#replace(seat, visitor));
    else this.#watch(this.#crawl());
  }

  async #fill(seat: number) {
    this.#seats[seat] = await Visitor.open(
      addressOf(this.#url, seat),
      this.#tally,
      this.#transports[seat % this.#transports.length],
    );
  }

  async #replace(seat: number, visitor: Visitor) {
    this.#seats[seat] = undefined;
    await visitor.leave(Math.random() < 0.5);
    await this.#fill(seat);
  }

  async #crawl() {
    const number = this.#tally.counts.crawls++;
    if (number % 100 === 0) {
      const socket = connect(Number(new URL(this.#url).port), "127.0.0.1").on("error", () => {});
      socket.pause().write("GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n");
      this.#deaf.push(socket);
      return;
    }
    const [path, method, status] = [
      ["/", "GET", 200],
      ["/", "HEAD", 200],
      [`/missing/${number}`, "GET", 404],
    ][number % 3] as [string, string, number];
    const response = await fetch(this.#url + path, { method });
    await response.arrayBuffer();
    if (response.status !== status) this.#tally.faults.push(`${method} ${path} gave ${response.status}.`);
  }

  #watch(work: Promise<unknown>) {
    const watched = work
      .catch((error) => this.#tally.faults.push(`A client failed: ${error.cause ?? error}`))
      .finally(() => this.#pending.delete(watched));
    this.#pending.add(watched);
  }
}
