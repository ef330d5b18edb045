import { heapLimit } from "./registry/heap.ts";

/**
 * The limits of live pages. Sizes are in bytes and times in milliseconds.
 *
 * @example
 * new Session({ limits: { message: 64 * 1024, callback: 10_000 } });
 */
export interface SessionLimits {
  /** One socket message. Default 1 MiB. */
  readonly message: number;
  /** A page's events: those waiting, and those in one second. Default 1,000. */
  readonly events: number;
  /** A callback that neither ends nor flushes, before it counts as failed. Default 60 s. */
  readonly callback: number;
  /** A page's unacknowledged patches, before it is re-synced instead. Default 4 MiB. */
  readonly buffer: number;
  /** Live pages in this process. Default 50,000. */
  readonly pages: number;
  /** What the live pages of this process and the in-memory Store may hold in all. Default 40% of the heap limit. */
  readonly memory: number;
  /** How long a page that never connected is kept. Default 30 s. */
  readonly connect: number;
  /** How long a revival waits for slow data, at most half of `silence`. Default 10 s. */
  readonly revival?: number;
  /** The time between heartbeats. Default 15 s. */
  readonly heartbeat: number;
  /** The silence after which a socket counts as dead. Default: three heartbeats. */
  readonly silence: number;
  /** `page.state` as JSON, and separately the state of all a page's views. Default 1 MiB. */
  readonly state: number;
}

const MiB = 1024 * 1024;
export const DEFAULT_LIMITS: Required<SessionLimits> = {
  message: MiB,
  events: 1000,
  callback: 60_000,
  buffer: 4 * MiB,
  pages: 50_000,
  memory: Math.floor(heapLimit() * 0.4),
  connect: 30_000,
  revival: 10_000,
  heartbeat: 15_000,
  silence: 45_000,
  state: MiB,
};
