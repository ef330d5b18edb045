// With no stickiness, a request about a link may reach any machine. That passes it to the link's own through the
// Store's messages, which may be lost, so it keeps asking whether what it waits for is still in hand.
import { fromStore } from "../json.ts";
import { budget } from "../registry/budget.ts";
import type { Store } from "../stores/store.ts";
import { randomName } from "../visitor.ts";
import type { Answer, Ask, Exchange } from "./exchange.ts";

const CHECK_PERIOD = 1000;
/** A process that leaves this many checks unanswered is taken to be gone. */
const MOST_MISSED = 3;
/**
 * The requests for other processes, with answers that have yet to leave, may weigh this much or a quarter of
 * the budget, each counted as at least `LEAST_WEIGHT`.
 */
const [MOST_WEIGHT, LEAST_WEIGHT] = [64 * 1024 * 1024, 512];
const [UNREACHABLE, BUSY] = [502, 503];

/** Each names its sender, and requests by the numbers that the asking process gave them. */
type Note =
  | readonly ["ask", from: string, number: number, ask: Omit<Ask, "bytes">, base64: string | null]
  | readonly ["answer", from: string, number: number, status: number, lines: string]
  | readonly ["release", from: string, number: number]
  | readonly ["check", from: string, numbers: readonly number[]]
  | readonly ["unknown", from: string, numbers: readonly number[]];

interface Peer {
  readonly waiting: Map<number, Answer>;
  missed: number;
}

const roomOf = (process: string): string => `links:${process}`;

/** Carries requests about links between the processes that share a Store. */
export class StoreRelay {
  /** Names this process. */
  readonly name = randomName(9);
  readonly #store: Store;
  readonly #local: Exchange;
  readonly #report: (error: unknown) => void;
  readonly #unsubscribe: () => void;
  readonly #timer = setInterval(() => this.#check(), CHECK_PERIOD).unref();
  readonly #peers = new Map<string, Peer>();
  /** How to release each request that is in hand for another process. */
  readonly #inHand = new Map<string, (() => void) | undefined>();
  #count = 0;

  constructor(store: Store, local: Exchange, report: (error: unknown) => void) {
    this.#store = store;
    this.#local = local;
    this.#report = report;
    this.#unsubscribe = store.subscribe(roomOf(this.name), {
      onMessage: (text) => {
        const note = fromStore(text);
        if (Array.isArray(note)) this.#receive(note as unknown as Note);
      },
      onPresence: () => {},
    });
  }

  /** As an Exchange, with the process of this name. */
  pass(to: string, ask: Ask, answer: Answer): (() => void) | undefined {
    const { bytes, ...rest } = ask as Ask & { bytes?: Buffer };
    let weight = Math.max(LEAST_WEIGHT, bytes?.length ?? 0);
    if (budget.inTransit + weight > Math.min(MOST_WEIGHT, budget.limit / 4)) return void answer(BUSY);
    const number = ++this.#count;
    const peer = this.#peers.get(to) ?? { waiting: new Map(), missed: 0 };
    this.#peers.set(to, peer);
    peer.waiting.set(number, (status, lines = "") => {
      weight += lines.length;
      budget.inTransit += lines.length;
      answer(status, lines);
    });
    budget.inTransit += weight;
    this.#tell(to, ["ask", this.name, number, rest, bytes?.toString("base64") ?? null]);
    return () => {
      budget.inTransit -= weight;
      if (this.#settle(to, number)) this.#tell(to, ["release", this.name, number]);
    };
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#unsubscribe();
    for (const [name, { waiting }] of this.#peers) this.#giveUp(name, waiting.keys());
  }

  #receive(note: Note): void {
    const from = note[1];
    const peer = this.#peers.get(from);
    if (peer) peer.missed = 0;
    if (note[0] === "ask") this.#take(from, note[2], note[3], note[4]);
    else if (note[0] === "answer") this.#settle(from, note[2])?.(note[3], note[4]);
    else if (note[0] === "unknown") this.#giveUp(from, note[2]);
    else if (note[0] === "check")
      this.#tell(from, ["unknown", this.name, note[2].filter((one) => !this.#inHand.has(`${from} ${one}`))]);
    else if (note[0] === "release") {
      this.#inHand.get(`${from} ${note[2]}`)?.();
      this.#inHand.delete(`${from} ${note[2]}`);
    }
  }

  #take(from: string, number: number, rest: object, base64: string | null): void {
    const key = `${from} ${number}`;
    const ask = (base64 === null ? rest : { ...rest, bytes: Buffer.from(base64, "base64") }) as Ask;
    this.#inHand.set(key, undefined);
    const release = this.#local(ask, (status, lines = "") => {
      this.#inHand.get(key)?.();
      this.#inHand.delete(key);
      this.#tell(from, ["answer", this.name, number, status, lines]);
    });
    if (this.#inHand.has(key)) this.#inHand.set(key, release);
    else release?.();
  }

  /** Stops waiting for a request, and gives what takes its answer. */
  #settle(name: string, number: number): Answer | undefined {
    const waiting = this.#peers.get(name)?.waiting;
    const answer = waiting?.get(number);
    if (waiting?.delete(number) && waiting.size === 0) this.#peers.delete(name);
    return answer;
  }

  #giveUp(name: string, numbers: Iterable<number>): void {
    for (const number of numbers) this.#settle(name, number)?.(UNREACHABLE);
  }

  /** Time is counted in checks, so that a pause of this process is not held against another. */
  #check(): void {
    for (const [name, peer] of this.#peers) {
      if (peer.missed++ === MOST_MISSED) this.#giveUp(name, peer.waiting.keys());
      else this.#tell(name, ["check", this.name, [...peer.waiting.keys()]]);
    }
  }

  #tell(to: string, note: Note): void {
    try {
      this.#store.publish(roomOf(to), JSON.stringify(note));
    } catch (error) {
      this.#report(error);
    }
  }
}
