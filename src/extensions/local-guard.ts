import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { badOption } from "../base/options.ts";
import { type Connection, Extension, HttpError, type Server } from "../server/index.ts";

/**
 * Settings of {@link LocalGuard}.
 *
 * @example
 * new LocalGuard({ token: false });
 */
export interface LocalGuardOptions {
  /** At least 16 letters, digits, `_` or `-`. Default: `TOOLIPS_TOKEN`, or a random one. `false` asks for none. */
  token?: string | false | undefined;
}

const LOOPBACK_ADDRESS = /^(::1|(::ffff:)?127(\.\d+){3})$/;
const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i;
/** Below this, a live page's socket and uploads need that page's own token, and a built file its content's hash. */
const OWN_PATH = "/_toolips/";

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** Runs after the app's own extensions. */
class LastCheck extends Extension {
  constructor(private readonly check: (c: Connection) => unknown) {
    super();
  }

  override onRequest(c: Connection): undefined {
    this.check(c);
  }
}

/**
 * Keeps a tool that runs code or touches files to its own user. A request must come from this machine,
 * name a loopback Host, have no foreign Origin, and carry `?token=`. The token is never put in a cookie,
 * since every other port of the host would be sent it. Load it before the Session.
 *
 * @example
 * export const guard = new LocalGuard();
 * console.log(server.url + guard.link("/"));
 */
export class LocalGuard extends Extension {
  readonly #token: string | false;

  constructor({
    token = process.env.TOOLIPS_TOKEN || randomBytes(18).toString("base64url"),
  }: LocalGuardOptions = {}) {
    super();
    if (token !== false && (typeof token !== "string" || !/^[\w-]{16,}$/.test(token))) {
      throw badOption("The token of LocalGuard", token, "at least 16 letters, digits, _ or -, or false");
    }
    this.#token = token;
  }

  /** A path, which may have a query, with the token added. */
  link(path = "/"): string {
    if (this.#token === false) return path;
    return path.replace(/^[^#]*/, (head) => `${head}${head.includes("?") ? "&" : "?"}token=${this.#token}`);
  }

  override onStart(server: Server): void {
    if (this.#token === false) return;
    // What the Session leaves unanswered below its path could otherwise reach a catch-all route.
    void server.extensions.add(new LastCheck((c) => server.asksForBuiltFile(c) || this.#checkToken(c)));
  }

  override onRequest(c: Connection): undefined {
    const { host = "", origin } = c.headers;
    if (!LOOPBACK_ADDRESS.test(c.ip)) {
      throw new HttpError(403, "This server answers only the machine it runs on.", { code: "NOT_LOCAL" });
    }
    if (!LOOPBACK_HOST.test(host)) {
      throw new HttpError(403, "Open this server as 127.0.0.1 or localhost.", { code: "BAD_HOST" });
    }
    if (origin !== undefined && origin !== c.url.origin) {
      throw new HttpError(403, "This server takes no requests from other sites.", { code: "BAD_ORIGIN" });
    }
    if (!c.path.startsWith(OWN_PATH)) this.#checkToken(c);
  }

  override onUpgrade(c: Connection): boolean {
    this.onRequest(c);
    return false;
  }

  override onResponse(c: Connection): void {
    if (this.#token !== false) c.setHeader("referrer-policy", "same-origin");
  }

  #checkToken(c: Connection): void {
    if (this.#token === false || timingSafeEqual(digest(c.args.token ?? ""), digest(this.#token))) return;
    const advice = "Open the full address that was printed at start, with its ?token=.";
    throw new HttpError(403, `The token is missing or out of date. ${advice}`, { code: "BAD_TOKEN" });
  }
}
