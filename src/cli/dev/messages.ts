// What `toolips dev` and the process that runs the app say to each other.
import type { Problem } from "../../browser/dev/status.ts";

export type ToRunner =
  /** Import the app, but start nothing yet: the last good version is still serving. */
  | readonly ["load", app: string, basePath: string]
  /** Serve the app if it loaded, and otherwise a page for the problem. */
  | readonly ["serve", basePath: string, problem: Problem | null]
  /** The socket comes with it. */
  | readonly ["connection", number: number]
  | readonly ["problem", Problem]
  /** The mounted files at these addresses have changed. */
  | readonly ["changed", addresses: string[]]
  | readonly ["stop"];

export type FromRunner =
  | readonly ["ready"]
  /** The app has read this file, or tried to, no earlier than the time `since`. */
  | readonly ["uses", path: string, since: number]
  /** A mounted file is being sent for the URL with this path. */
  | readonly ["served", path: string, address: string]
  /** A request came on this connection, or it closed, so no other run can have it. */
  | readonly ["taken", number: number]
  | readonly ["loaded"]
  | readonly ["serving", hasRoutes: boolean, services: string[]]
  | readonly ["failed", Problem];

/** The channel also carries the Store's messages, and any of the app's own. */
export interface Wrapped<Message> {
  readonly toolipsDev?: Message;
}
