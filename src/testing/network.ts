import { createServer, type Server as HttpServer } from "node:http";
import type { Socket } from "node:net";
import { WebSocket } from "ws";
import { ToolipsError } from "../base/error.ts";
import { MemorySocket } from "../server/lifecycle/dispatch.ts";
import type { Server } from "../server/server.ts";
import { CookieJar } from "./cookie-jar.ts";
import { ErrorCollector, FAILURES } from "./error-collector.ts";

const MOST_REDIRECTS = 20;

/** A whole answer, at the end of its redirects. */
export interface Answer {
  readonly url: URL;
  readonly status: number;
  readonly headers: Headers;
  readonly body: Buffer;
  /** What the route threw, if anything. */
  readonly failures: readonly unknown[];
}

/** One visitor's way to a server. It runs through memory, so nothing that a page does leaves the process. */
export class Network {
  readonly server: Server;
  readonly serverErrors: ErrorCollector;
  readonly jar: CookieJar;
  /** The app's address, with no trailing slash. */
  readonly base: string;
  readonly #ownsServer: boolean;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #upgrades: HttpServer;
  #tabs = 0;

  constructor(
    server: Server,
    ownsServer: boolean,
    cookies: Readonly<Record<string, string>>,
    headers: Readonly<Record<string, string>>,
  ) {
    this.server = server;
    this.serverErrors = ErrorCollector.of(server);
    this.jar = new CookieJar(cookies);
    this.#ownsServer = ownsServer;
    this.#headers = Object.fromEntries(new Headers(headers));
    const { host } = this.#headers;
    this.base = (host === undefined && server.url) || `http://${host ?? "localhost"}${server.basePath}`;
    this.#upgrades = createServer().on("upgrade", server.upgrade);
  }

  /** Whether an address is on the app's host, whatever its scheme. */
  reaches(url: URL): boolean {
    return url.host === new URL(this.base).host;
  }

  /** Sends a request with the visitor's cookies and follows redirects. Another site's address answers empty. */
  async fetch(url: URL, init: RequestInit = {}, redirects = 0): Promise<Answer> {
    const failures: unknown[] = [];
    if (!this.reaches(url))
      return { url, status: 0, headers: new Headers(), body: Buffer.alloc(0), failures };
    const request = new Request(url, init);
    for (const [name, value] of Object.entries(this.#headersFor(url))) request.headers.set(name, value);
    if (request.method !== "GET") request.headers.set("origin", url.origin);
    const response = await this.server.dispatch(request, { locals: { [FAILURES]: failures } });
    const { status, headers } = response;
    for (const line of headers.getSetCookie()) this.jar.take(line, url.pathname);
    const body = await response.arrayBuffer().then(Buffer.from, (error) => {
      throw failures[0] ?? error;
    });
    const location = /^30[12378]$/.test(`${status}`) ? headers.get("location") : null;
    if (location === null) return { url, status, headers, body, failures };
    if (redirects === MOST_REDIRECTS) {
      throw new ToolipsError(
        "TOO_MANY_REDIRECTS",
        `${url.pathname} still redirects after ${redirects} steps.`,
      );
    }
    const next = new URL(location, url);
    next.hash ||= url.hash;
    const again = new Headers(init.headers);
    again.delete("content-type");
    return this.fetch(next, status >= 307 ? init : { headers: again }, redirects + 1);
  }

  /** Opens a WebSocket to the server. */
  socket(url: URL): WebSocket {
    const [near, far] = [new MemorySocket(), new MemorySocket()];
    near.peer = far;
    far.peer = near;
    far.encrypted = url.protocol === "wss:";
    this.#upgrades.emit("connection", far);
    const socket = new WebSocket(url, {
      origin: new URL(this.base).origin,
      headers: this.#headersFor(url),
      createConnection: () => near as unknown as Socket,
    });
    return socket.on("upgrade", ({ headers }) => {
      for (const line of headers["set-cookie"] ?? []) this.jar.take(line, url.pathname);
    });
  }

  /** Counts a tab in. The result counts it out, and with the last one stops a server made for the visit. */
  hold(): () => Promise<void> {
    this.#tabs++;
    return async () => {
      if (--this.#tabs === 0 && this.#ownsServer) await this.server.stop({ deadline: 0 });
    };
  }

  #headersFor(url: URL): Record<string, string> {
    const cookie = [this.#headers.cookie, this.jar.header(url.pathname)].filter(Boolean).join("; ");
    return cookie ? { ...this.#headers, cookie } : this.#headers;
  }
}
