import { createHash } from "node:crypto";
import { type Connection, Extension, HttpError } from "toolips/server";

interface ApiKeysOptions {
  /** The path at and below which a key is needed. */
  guard: string;
  /** Each key, and the name of its client. */
  clients: Record<string, string>;
  requestsPerMinute: number;
}

/** Lets in requests that carry a known key, up to a quota for each client. */
export class ApiKeys extends Extension {
  readonly #options: ApiKeysOptions;
  readonly #clients: Map<string, string>;
  readonly #windows = new Map<string, { ends: number; used: number }>();

  constructor(options: ApiKeysOptions) {
    super();
    this.#options = options;
    this.#clients = new Map(Object.entries(options.clients).map(([key, name]) => [digest(key), name]));
  }

  /** The name of the client that sent this request. */
  client(c: Connection): string {
    const key = /^Bearer (.+)$/i.exec(c.headers.authorization ?? "")?.[1];
    const name = key && this.#clients.get(digest(key));
    if (name) return name;
    throw new HttpError(401, "Send a valid key as Authorization: Bearer KEY.", {
      headers: { "WWW-Authenticate": "Bearer" },
    });
  }

  override onRequest(c: Connection): void {
    const { guard, requestsPerMinute } = this.#options;
    if (c.path !== guard && !c.path.startsWith(`${guard}/`)) return;

    const client = this.client(c);
    const now = Date.now();
    const last = this.#windows.get(client);
    const window = last && last.ends > now ? last : { ends: now + 60_000, used: 0 };
    this.#windows.set(client, window);

    window.used++;
    c.setHeader("RateLimit-Remaining", Math.max(0, requestsPerMinute - window.used));
    if (window.used > requestsPerMinute) {
      throw new HttpError(429, `The quota is ${requestsPerMinute} requests a minute.`, {
        headers: { "Retry-After": Math.ceil((window.ends - now) / 1000) },
      });
    }
  }
}

/** Keys are looked up by digest, so the time that a lookup takes says nothing about them. */
function digest(key: string): string {
  return createHash("sha256").update(key).digest("hex");
}
