import type { Transport } from "../support/transport.ts";
import { fetchPage, Wire } from "../support/wire.ts";

const ROOM_SIZE = 20;

/** What all visitors have done and seen. */
export class Tally {
  faults: string[] = [];
  counts = {
    pages: 0,
    clicks: 0,
    slow: 0,
    heard: 0,
    cuts: 0,
    naps: 0,
    syncs: 0,
    left: 0,
    vanished: 0,
    crawls: 0,
  };
}

/** The page of a seat. Every other pair of seats has views, so that each transport gets both kinds. */
export function addressOf(url: string, seat: number) {
  return `${url}/?room=${Math.floor(seat / ROOM_SIZE)}${seat % 4 >= 2 ? "&views=1" : ""}`;
}

/** One open page. It checks that its counter and its room's messages each rise by exactly one. */
export class Visitor {
  readonly wire: Wire;
  readonly #tally: Tally;
  #clicks = 0;
  #shown = { count: 0, heard: 0 };
  #leaving = false;

  static async open(url: string, tally: Tally, transport: Transport) {
    const visitor = new Visitor(new Wire(await fetchPage(url), { reconnect: true, transport }), tally);
    await visitor.wire.connect().settled();
    tally.counts.pages++;
    return visitor;
  }

  constructor(wire: Wire, tally: Tally) {
    this.wire = wire;
    this.#tally = tally;
    void wire.until(() => this.#read());
  }

  get isIdle() {
    return this.wire.live && this.wire.waiting.size === 0;
  }

  /** Gives the event's number. The cluster's app takes `milliseconds` over it. */
  click(milliseconds?: number) {
    this.#tally.counts.clicks++;
    if (milliseconds) this.#tally.counts.slow++;
    return this.wire.fire("more", "click", { detail: ++this.#clicks, value: `${milliseconds ?? ""}` });
  }

  say() {
    this.wire.fire("say");
  }

  /** Cuts the socket with events on their way. The answers may be lost too, if `wait` lets them start. */
  cut(wait: number) {
    const { socket } = this.wire;
    this.#tally.counts.cuts++;
    this.click();
    setTimeout(() => {
      this.click();
      socket.terminate();
      this.click();
    }, wait);
  }

  /** Stops reading for a while, and has the server send more than it will keep. */
  nap(milliseconds: number) {
    const { socket } = this.wire;
    this.#tally.counts.naps++;
    socket.pause();
    this.wire.fire("flood");
    this.click();
    setTimeout(() => socket.resume(), milliseconds);
  }

  /** Waits for every answer, and then says goodbye or vanishes. */
  async leave(politely: boolean) {
    const { wire } = this;
    // A cut that was just begun still has clicks to make.
    await new Promise((resolve) => setTimeout(resolve, 50));
    await wire.until(() => this.isIdle || wire.closed?.code >= 4000);
    if (this.#shown.count !== this.#clicks)
      this.#tally.faults.push(`A page shows ${this.#shown.count} after ${this.#clicks} clicks.`);
    this.#leaving = true;
    this.#tally.counts[politely ? "left" : "vanished"]++;
    wire.close(politely ? 4000 : undefined);
  }

  #read() {
    const { wire } = this;
    const { faults, counts } = this.#tally;
    if (wire.closed?.code >= 4000 && !this.#leaving) faults.push(`A page was closed: ${wire.closed.reason}`);
    for (const message of wire.messages.splice(0))
      if (message[0] === "refused") faults.push(`An event was refused: ${message[3]}`);
    for (const operation of wire.operations.splice(0)) {
      const [kind, target, text] = operation[0] === "log" ? ["text", "count", operation[1]] : operation;
      if (kind === "sync") {
        counts.syncs++;
        for (const name of ["count", "heard"])
          this.#shown[name] = Number(new RegExp(`id="${name}"[^>]*>(\\d*)`).exec(target)[1]);
      } else if (kind === "text" && target in this.#shown) {
        const last = this.#shown[target];
        const isFirstHeard = target === "heard" && last === 0;
        if (!isFirstHeard && Number(text) !== last + 1)
          faults.push(`${target} went from ${last} to ${text}.`);
        this.#shown[target] = Number(text);
        if (target === "heard") counts.heard++;
      }
    }
  }
}
