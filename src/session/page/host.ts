// What a page is made with.
import type { Server } from "../../server/server.ts";
import type { SessionLimits } from "../limits.ts";
import type { Rooms } from "../rooms/rooms.ts";
import type { Records } from "../stores/records.ts";
import type { PageCore } from "./page-core.ts";

/** What a page needs of the registry that holds it. */
export interface PageHost {
  readonly limits: SessionLimits;
  readonly server: Server | undefined;
  readonly rooms: Rooms;
  readonly records: Records;
  /** Whether the app gave an `authorize`. */
  readonly authorizes: boolean;
  /** Asks the app whether a page may go on, and if not, ends it with this reason. */
  authorize(page: PageCore, reason: string): Promise<boolean>;
  /** The page has been rendered, or has got or lost its socket. */
  track(page: PageCore): void;
  /** What the page holds may have changed. */
  weigh(page: PageCore): void;
  /** The page has ended. */
  forget(page: PageCore, forGood: boolean): void;
  report(error: unknown): void;
  warn(message: string): void;
  warnOfTwins(route: string, what: "name" | "key", value: string): void;
}

/** What a revived page takes over. */
export interface Inheritance {
  readonly incarnation: string;
  readonly revivals: number;
  readonly state: Record<string, unknown> | undefined;
  /** The state of its views, by their identities. */
  readonly views: Record<string, unknown> | undefined;
}
