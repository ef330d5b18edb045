import type { Connection, Locals } from "../../server/connection.ts";
import { type ClientSystem, clientSystemOf } from "../../server/request/client-system.ts";
import { parseCookies } from "../../server/request/cookies.ts";
import type { Nonce } from "../../server/response/nonce.ts";
import type { Params } from "../../server/routing/pattern.ts";

/**
 * What a page keeps of its visitor's request. The address and the cookies are those of the page's latest
 * socket, or until it has one, of its GET.
 *
 * @example
 * const user = logins.get(cm.page.connection.cookies.login);
 */
export class PageConnection {
  /** The route's parameters. */
  readonly params: Params;
  /** The `c.locals` of the request that made the page. */
  readonly locals: Locals;
  readonly #nonce: Nonce;
  #ip = "";
  #cookies: string | undefined;
  #userAgent: string | undefined;

  /** @internal */
  constructor(c: Connection) {
    this.params = c.params;
    this.locals = c.locals;
    this.#nonce = c.reply.nonce;
    this.refresh(c);
  }

  /** The `c.nonce` of the request that made the page, if that had one, for a script that a callback adds. */
  get nonce(): string | undefined {
    return this.#nonce.value;
  }

  get ip(): string {
    return this.#ip;
  }

  get cookies(): Readonly<Record<string, string | undefined>> {
    return parseCookies(this.#cookies);
  }

  get clientSystem(): ClientSystem {
    return clientSystemOf(this.#userAgent);
  }

  /** @internal */
  refresh(c: Connection): void {
    this.#ip = c.ip;
    this.#cookies = c.headers.cookie;
    this.#userAgent = c.headers["user-agent"];
  }
}
