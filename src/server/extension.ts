import type { Duplex } from "node:stream";
import type { MarkupWriter, PageWriter } from "../components/render/page-writer.ts";
import type { Connection } from "./connection.ts";
import type { Answer } from "./response/answer.ts";
import type { Rendering } from "./response/rendering.ts";
import type { Server } from "./server.ts";

const brand = Symbol.for("toolips.extension");

/**
 * Adds behaviour to a server. Export an instance from the app; every hook is optional.
 *
 * @example
 * class NoFrames extends Extension {
 *   override onResponse(c: Connection) { c.setHeader("X-Frame-Options", "DENY"); }
 * }
 * export const noFrames = new NoFrames();
 */
export abstract class Extension {
  /** True if the extension serves something itself, so that an app with no routes may start. */
  declare readonly serves?: boolean;

  /** Runs before the first request, or when the extension is added. Requests wait for it. */
  onStart?(server: Server): void | Promise<void>;
  /** Runs before routing. Returning anything but `undefined`, or answering through `c`, ends the request. */
  onRequest?(c: Connection): Answer | Promise<Answer>;
  /** @internal Waits up to `deadline` ms for work in flight, as `stop` does for requests, before any `onStop`. */
  onDrain?(deadline: number): Promise<void>;
  /**
   * @internal Gives what answers a request that stands in for a socket. Like an upgrade, such a request passes no
   * other hook and does not hold up `stop`, and like an open socket, it is served until the extension has stopped.
   */
  carrierFor?(c: Connection): (() => Promise<void>) | undefined;
  /** @internal Gives what writes an answer's markup in place of `plain`. Only the first extension is asked. */
  writerFor?(c: Connection, plain: PageWriter): MarkupWriter;
  /** Runs for each chunk of an answer that holds markup; for the first, before the headers go. */
  onRender?(c: Connection, rendering: Rendering): void;
  /** Runs just before the headers of any answer go. It may change them, or call `c.transformBody`. */
  onResponse?(c: Connection): void;
  /** Takes the errors that would otherwise go to stderr. */
  onError?(error: unknown, c: Connection | undefined): void;
  /** Takes the warnings that would otherwise go to stderr. */
  onWarning?(message: string): void;
  /** With `workers`, takes what the primary would otherwise print to stdout, such as its table of processes. */
  onNotice?(message: string, fields: Readonly<Record<string, string | number>>): void;
  /** Is offered each upgrade request, and returns true if it took the socket. */
  onUpgrade?(c: Connection, socket: Duplex, head: Buffer): boolean | Promise<boolean>;
  /** Runs once requests in flight have ended and before upgraded sockets are cut, or on removal. */
  onStop?(server: Server): void | Promise<void>;
}

Object.defineProperty(Extension.prototype, brand, { value: true });

/**
 * A class of extension, as `c.extension` takes it.
 *
 * @example
 * const lacks = (c: Connection, kind: ExtensionClass) => !c.hasExtension(kind);
 */
export type ExtensionClass<T extends Extension = Extension> = abstract new (...args: never[]) => T;

export function isExtension(value: unknown): value is Extension {
  return typeof value === "object" && value !== null && brand in value;
}
