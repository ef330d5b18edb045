import type { Duplex } from "node:stream";
import type { WebSocketServer } from "ws";
import { onFirstUse } from "../../base/first-use.ts";
import { ignore } from "../../base/promises.ts";
import type { Connection } from "../../server/connection.ts";
import { HttpError } from "../../server/response/http-error.ts";
import { ABANDONED, PageCore } from "../page/page-core.ts";
import {
  CLOSE_FORBIDDEN,
  CLOSE_MALFORMED,
  CLOSE_RELOAD,
  CLOSE_RETRY,
  NO_COOKIE,
  PART,
  PROTOCOL_VERSION,
} from "../protocol.ts";
import { runsOn } from "../socket/frames.ts";
import { type Hello, helloOf } from "../socket/hello.ts";
import type { Link } from "../socket/link.ts";
import {
  checkToken,
  isAllowedOrigin,
  type Pass,
  secretOf,
  setVisitorCookie,
  spareToKeep,
} from "../visitor.ts";
import { followArgs } from "./moved-page.ts";
import type { PageRegistry } from "./page-registry.ts";
import { type Refusal, revive } from "./revival.ts";

const ws = onFirstUse<typeof import("ws")>("ws");

/** The time between signs of life to a socket that waits to be admitted, in milliseconds. */
const BEAT = 500;

const FORBIDDEN: Refusal = [CLOSE_FORBIDDEN, "The page is not authorized."];

/** One socket's admission. */
interface Admission {
  readonly tab: string;
  readonly done: Promise<void>;
  /** Fires when its tab has opened another socket, and so will not answer on this one. */
  readonly superseded: AbortController;
}

/** Lets a socket through to its page, if its Origin, cookie and token allow it. */
export class SocketAcceptor {
  readonly #registry: PageRegistry;
  /** The admission under way for each page, so that two sockets cannot revive it at once. */
  readonly #admissions = new Map<string, Admission>();
  #server: WebSocketServer | undefined;

  constructor(registry: PageRegistry) {
    this.#registry = registry;
  }

  checkOrigin(c: Connection): void {
    if (isAllowedOrigin(c, this.#registry.settings.origins)) return;
    const why =
      "This Origin may not open a live page's socket. List it in the Session's origins, or have the proxy pass on Host.";
    throw new HttpError(403, why, { code: "BAD_ORIGIN" });
  }

  open(c: Connection, socket: Duplex, head: Buffer): void {
    this.checkOrigin(c);
    this.#server ??= new (ws().WebSocketServer)({
      noServer: true,
      clientTracking: false,
      maxPayload: this.#registry.limits.message,
      // `sendText` relies on this.
      perMessageDeflate: false,
    });
    const cookie = this.cookieFor(c);
    const addCookie = (lines: string[]): unknown => cookie && lines.push(`Set-Cookie: ${cookie}`);
    this.#server.on("headers", addCookie);
    this.#server.handleUpgrade(c.request, socket, head, (opened) => {
      // ws hears the stream's errors from here on.
      runsOn(opened, socket.off("error", ignore));
      // After a bad or oversized frame ws closes the socket itself, but an unheard error would end the process.
      this.greet(c, opened.on("error", ignore));
    });
    this.#server.off("headers", addCookie);
  }

  /** The `Set-Cookie` for a socket that shows its browser to have only the spare that a POST left it. */
  cookieFor(c: Connection): string | undefined {
    const { settings } = this.#registry;
    const spare = spareToKeep(c, settings.cookieName);
    if (spare === undefined) return undefined;
    setVisitorCookie(c, settings, spare);
    return [c.getHeader("set-cookie")].flat().at(-1) as string;
  }

  /** A browser cannot read the status of a refused upgrade, so from here on a refusal is a close code. */
  greet(c: Connection, socket: Link): void {
    const { cookieName, limits } = this.#registry.settings;
    const hello = helloOf(c);
    const pass = hello && checkToken(hello.token, c, cookieName);
    if (c.args.version !== `${PROTOCOL_VERSION}`)
      socket.close(CLOSE_RELOAD, "The server speaks another protocol version.");
    else if (!hello) socket.close(CLOSE_MALFORMED, "The socket's query is malformed.");
    else if (spareToKeep(c, cookieName)) socket.close(CLOSE_RETRY, "The visitor has been given a cookie.");
    else if (secretOf(c, cookieName) === undefined) socket.close(CLOSE_FORBIDDEN, NO_COOKIE);
    else if (!pass)
      socket.close(CLOSE_FORBIDDEN, "The token is not this visitor's. Live pages need cookies.");
    else {
      // A client that hears nothing takes it that the network has swallowed its socket, and a revival may be slow.
      const beat = hello.takesParts
        ? setInterval(() => socket.send(PART), Math.min(BEAT, limits.silence / 4)).unref()
        : undefined;
      const earlier = this.#admissions.get(pass.page);
      const superseded = new AbortController();
      if (earlier?.tab === hello.tab) earlier.superseded.abort();
      const done = (earlier?.done ?? Promise.resolve()).then(async () => {
        const refusal = await this.#admit(c, socket, pass, hello, superseded).catch((error): Refusal => {
          this.#registry.report(error);
          return [CLOSE_RETRY, "The server failed."];
        });
        clearInterval(beat);
        if (refusal) socket.close(...refusal);
        if (this.#admissions.get(pass.page)?.done === done) this.#admissions.delete(pass.page);
      });
      this.#admissions.set(pass.page, { tab: hello.tab, done, superseded });
    }
  }

  async #admit(
    c: Connection,
    socket: Link,
    pass: Pass,
    hello: Hello,
    superseded: AbortController,
  ): Promise<Refusal | undefined> {
    const registry = this.#registry;
    if (socket.readyState !== socket.OPEN) return undefined;
    let page = registry.pages.get(pass.page)?.core;
    if (page && page.visitor !== pass.issuedTo && page.visitor !== pass.visitor) {
      return [CLOSE_FORBIDDEN, "The page belongs to another visitor."];
    }
    if (page && (page.socket.tab ?? hello.tab) !== hello.tab)
      return [CLOSE_RELOAD, "The page is open in another tab."];
    // The browser has since been with another incarnation of this page, so this one is out of date.
    if (page && hello.incarnation !== page.incarnation) page.abandon();
    if (page && !page.closed && !(await this.#prepare(c, page, pass, hello))) return FORBIDDEN;
    if (page === undefined || page.closed) {
      pass = await followArgs(registry, c, pass, hello);
      const revived = await revive(registry, c, socket, pass, hello, superseded.signal);
      if (!(revived instanceof PageCore)) return revived;
      page = revived;
      const allowed = await this.#prepare(c, page, pass, hello);
      if (allowed) await registry.placement?.enter(page);
      page.endRevival();
      if (!allowed) return FORBIDDEN;
    }
    if (page.closed) return ABANDONED;
    if (socket.readyState === socket.OPEN) page.socket.attach(socket, hello, pass.renewed);
    return undefined;
  }

  /** Gives a page what the socket knows, and asks the app and the Store whether it may go on. */
  async #prepare(c: Connection, page: PageCore, pass: Pass, hello: Hello): Promise<boolean> {
    page.greet(c, pass.visitor, hello);
    if (!(await this.#registry.authorize(page, FORBIDDEN[1]))) return false;
    // With a record in place before the first event, a crash can lose none.
    if (page.isSaved) await this.#registry.records.confirm(page);
    return true;
  }
}
