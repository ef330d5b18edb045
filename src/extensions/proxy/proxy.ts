import { badOption, wholeNumber } from "../../base/options.ts";
import { handled } from "../../base/promises.ts";
import { type Connection, type Route, route } from "../../server/index.ts";
import { UpstreamPool, type Upstreams } from "./upstreams.ts";

/**
 * Settings of {@link proxy}.
 *
 * @example
 * proxy("/api/*", "http://127.0.0.1:3001", { strip: "/api", timeout: 5000 });
 */
export interface ProxyOptions {
  /** A prefix to take off the path, such as `"/api"`. */
  strip?: string;
  /** Changes the path and query, after `strip`. The result goes behind the upstream's own path. */
  rewrite?: (path: string, c: Connection) => string;
  /** Headers to set on the way up; `undefined` removes one. */
  headers?: Readonly<Record<string, string | undefined>>;
  /** Whether the upstream gets the visitor's `Host`, not its own. Default: yes for http, no for https. */
  preserveHost?: boolean;
  /** Milliseconds to wait for an answer to begin, before a 504. Default: 30 s. */
  timeout?: number;
  /** Milliseconds of silence within an answer before it is cut off; 0 is never. Default: 60 s. */
  idleTimeout?: number;
  /** The certificate authority to trust for https upstreams, in PEM, in place of the system's. */
  ca?: string | Buffer;
}

/** Options that are checked and complete. */
export type Settings = ProxyOptions & { strip: string; timeout: number; idleTimeout: number };

let forwarding: Promise<typeof import("./forward.ts")> | undefined;

function load(): Promise<typeof import("./forward.ts")> {
  forwarding ??= import("./forward.ts");
  return forwarding;
}

/**
 * A route that passes its requests and WebSockets on to another server, streaming both ways. Several
 * upstreams take turns, and one that is down is passed over.
 *
 * @example
 * export const api = proxy("/api/*", ["http://127.0.0.1:3001", "http://127.0.0.1:3002"], { strip: "/api" });
 */
export function proxy(pattern: string, upstreams: Upstreams, options?: ProxyOptions): Route;
/**
 * Passes on one request, from a handler. It rejects with an `HttpError` of 502 or 504 if no answer comes.
 *
 * @example
 * route("/reports/*", (c) => (c.locals.user ? proxy(c, "http://127.0.0.1:3001") : c.redirect("/login")));
 */
export function proxy<P>(c: Connection<P>, upstreams: Upstreams, options?: ProxyOptions): Promise<void>;
export function proxy(first: string | Connection, upstreams: Upstreams, options: ProxyOptions = {}) {
  const settings = settingsOf(options);
  if (typeof first !== "string") {
    const pool = UpstreamPool.shared(upstreams);
    // A handler that forgets to wait for it must not end the process.
    return handled(load().then(({ forward }) => forward(first, pool, settings)));
  }
  const pool = new UpstreamPool(upstreams);
  return route(first, async (c) => (await load()).forward(c, pool, settings), {
    upgrade: async (c, socket, head) => (await load()).tunnel(c, socket, head, pool, settings),
    meta: { proxy: [upstreams].flat().map(String) },
  });
}

function settingsOf(options: ProxyOptions): Settings {
  const { strip = "/", timeout = 30_000, idleTimeout = 60_000 } = options;
  if (typeof strip !== "string" || !strip.startsWith("/")) {
    throw badOption("The strip of proxy", strip, 'a path such as "/api"');
  }
  return {
    ...options,
    strip: new URL(`http://host${strip}`).pathname.replace(/\/+$/, ""),
    timeout: wholeNumber("The timeout of proxy", timeout, 1),
    idleTimeout: wholeNumber("The idleTimeout of proxy", idleTimeout, 0),
  };
}
