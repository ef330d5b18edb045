// What `toolips dev` and the process that runs the app say to each other.
import type { Problem } from "../problem.ts";

export type ToRunner =
  /** Import the app, but start nothing yet: the last good version is still serving. */
  | readonly ["load", app: string, basePath: string]
  /** Serve the app if it loaded, and otherwise a page for the problem. */
  | readonly ["serve", basePath: string, problem: Problem | null]
  | readonly ["connection"]
  | readonly ["problem", Problem]
  | readonly ["stop"];

export type FromRunner =
  | readonly ["ready"]
  | readonly ["uses", path: string]
  | readonly ["loaded"]
  | readonly ["serving", hasRoutes: boolean, services: string[]]
  | readonly ["failed", Problem];

/** The channel also carries the Store's messages, and any of the app's own. */
export interface Wrapped<Message> {
  readonly toolipsDev?: Message;
}
