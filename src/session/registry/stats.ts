import { MemoryStore } from "../stores/memory-store.ts";
import { budget } from "./budget.ts";
import type { PageRegistry } from "./page-registry.ts";

/**
 * What `session.stats()` gives. `bytes`, `byteLimit`, `shed` and `refused` are those of the whole process.
 *
 * @example
 * route("/ready", (c) => c.respond("", { status: session.stats().accepting ? 200 : 503 }));
 */
export interface SessionStats {
  /** Whether a new live page would be served now. */
  readonly accepting: boolean;
  /** The live pages that this process holds. */
  readonly pages: number;
  /** Those that have a browser connected. */
  readonly sockets: number;
  /** An estimate of what pages and the in-memory Store hold. */
  readonly bytes: number;
  /** The budget for that, `limits.memory`. */
  readonly byteLimit: number;
  /** The events, timers and messages that wait for their turn, on all pages. */
  readonly queued: number;
  /** The most that wait on one page. */
  readonly longestQueue: number;
  /** How many pages have been given up for lack of memory, to be revived. */
  readonly shed: number;
  /** How many have been refused for lack of it. */
  readonly refused: number;
  /** The Store is `"failing"` from a save that fails until one works, and `"recovering"` while revivals wait for it. */
  readonly store: "ok" | "failing" | "recovering";
  /** The part of `bytes` that this Session's Store holds. It is 0 unless that is a MemoryStore. */
  readonly storeBytes: number;
}

export function statsOf(registry: PageRegistry): SessionStats {
  const { pages, limits, records, store } = registry;
  budget.weighAll();
  budget.settle();
  let [sockets, queued, longestQueue] = [0, 0, 0];
  for (const { core } of pages.values()) {
    if (core.socket.connected) sockets++;
    queued += core.queue.length;
    longestQueue = Math.max(longestQueue, core.queue.length);
  }
  const hasPlace = pages.size < limits.pages || registry.neverConnected.size + registry.disconnected.size > 0;
  return {
    accepting: registry.running && hasPlace && budget.hasRoom(store),
    pages: pages.size,
    sockets,
    bytes: budget.held,
    byteLimit: Math.min(budget.limit, limits.memory),
    queued,
    longestQueue,
    shed: budget.shed,
    refused: budget.refused,
    store: records.failing ? "failing" : records.settling ? "recovering" : "ok",
    storeBytes: store instanceof MemoryStore ? store.heldBytes : 0,
  };
}
