import type { Connection, Locals } from "../../server/connection.ts";
import { FLASH_SLOTS, type Flash, flashLine, flashValue } from "../../server/cookies/flash.ts";
import { type ClientSystem, clientSystemOf } from "../../server/request/client-system.ts";
import { parseCookies } from "../../server/request/cookies.ts";
import type { Params } from "../../server/routing/pattern.ts";
import type { Server } from "../../server/server.ts";
import { sharedText } from "../shared-texts.ts";

/**
 * What a page keeps of its visitor's request. The address and the cookies are those of the page's latest
 * socket, or until it has one, of its GET.
 *
 * @example
 * const user = cm.page.connection.sealedCookie<string>("login");
 */
export class PageConnection {
  /** The route's parameters. */
  readonly params: Params;
  /** The `c.locals` of the request that made the page. */
  readonly locals: Locals;
  #nonce: string | undefined;
  /** The request that is making the page, until it has been answered. */
  #request: Connection | undefined;
  readonly #server: Server;
  readonly #secure: boolean;
  #flashes = 0;
  #ip = "";
  #cookies: string | undefined;
  #userAgent: string | undefined;

  /** @internal */
  constructor(c: Connection) {
    this.params = c.params;
    this.locals = c.locals;
    this.#request = c;
    this.#server = c.server;
    this.#secure = c.secure;
    this.refresh(c);
  }

  /** The `c.nonce` of the request that made the page, if that had one, for a script that a callback adds. */
  get nonce(): string | undefined {
    return this.#request?.reply.nonce.value ?? this.#nonce;
  }

  get ip(): string {
    return this.#ip;
  }

  get cookies(): Readonly<Record<string, string | undefined>> {
    return parseCookies(this.#cookies);
  }

  /** As `c.sealedCookie`. It is opened anew each time, so it gives `undefined` from the moment that it expires. */
  sealedCookie<T = unknown>(name: string): T | undefined {
    return this.#server.seals.open(name, this.cookies[name]) as T | undefined;
  }

  /** As `c.takeFlashes`, for a view. Once the page has been sent, there are none. */
  takeFlashes(): Flash[] {
    return this.#request?.takeFlashes() ?? [];
  }

  /** @internal The cookie in which the browser is to keep a message. */
  flashCookie(text: string, kind: Flash["kind"] | undefined): string {
    const scope = { path: this.#server.basePath || "/", secure: this.#secure };
    return flashLine(`p${this.#flashes++ % FLASH_SLOTS}`, flashValue(text, kind), scope);
  }

  get clientSystem(): ClientSystem {
    return clientSystemOf(this.#userAgent);
  }

  /** @internal */
  refresh(c: Connection): void {
    this.#ip = c.ip;
    this.#cookies = c.headers.cookie;
    this.#userAgent = sharedText(c.headers["user-agent"]);
  }

  /** @internal The request has been answered. */
  release(): void {
    this.#nonce = this.nonce;
    this.#request = undefined;
  }
}
