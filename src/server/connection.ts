import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { describe, ToolipsError } from "../base/error.ts";
import { guarded } from "../base/promises.ts";
import { type Child, safeUrl } from "../components/index.ts";
import { type Flash, Flashes, flashValue } from "./cookies/flash.ts";
import type { Extension, ExtensionClass } from "./extension.ts";
import { type CookieOptions, serializeCookie } from "./request/cookies.ts";
import { Incoming } from "./request/incoming.ts";
import { below } from "./request/target.ts";
import { type Answer, sendAnswer } from "./response/answer.ts";
import { type DownloadOptions, sendDownload } from "./response/download.ts";
import { type HeaderValue, percentEncode, Reply } from "./response/reply.ts";
import type { Params } from "./routing/pattern.ts";
import type { Route } from "./routing/route.ts";
import type { RouteSet } from "./routing/route-set.ts";
import type { Server } from "./server.ts";

/**
 * What `c.locals` holds. Augment this interface to type your own keys.
 *
 * @example
 * declare module "toolips/server" { interface Locals { user?: string } }
 */
export interface Locals extends Record<string, unknown> {}

/**
 * What `c.data` and `server.data` hold. Augment this interface to type your own keys.
 *
 * @example
 * declare module "toolips/server" { interface ServerData { visits: number } }
 */
export interface ServerData extends Record<string, unknown> {}

/**
 * The status and headers of `c.respond`.
 *
 * @example
 * const created: RespondOptions = { status: 201, headers: { location: "/notes/1" } };
 */
export interface RespondOptions {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, HeaderValue>> | Headers;
}

const noParams = Object.freeze(Object.create(null));

/**
 * One request and its answer: the `c` of every handler and hook.
 *
 * @example
 * route("POST /notes/:id", async (c) => c.respond({ id: c.params.id, text: await c.text() }, { status: 201 }));
 */
export class Connection<P = Params> extends Incoming {
  /** The pattern's parameters, decoded. */
  params: P = noParams;
  /** The route that matched. Undefined before routing, and if none did. */
  route: Route | undefined;
  /** @internal */
  readonly reply: Reply;
  #locals: Locals | undefined;
  #flashes: Flashes | undefined;
  #signal: AbortSignal | undefined;

  /** Whether a request is of this kind. A subclass overrides it to take part in a multi-route. */
  static matches(_c: Connection): boolean {
    return true;
  }

  /** @internal */
  constructor(from: Server | Connection, request?: IncomingMessage, response?: ServerResponse) {
    const existing = from instanceof Connection ? from : undefined;
    super(
      existing ? existing.server : (from as Server),
      existing ? existing.request : (request as IncomingMessage),
    );
    this.reply = existing ? existing.reply : new Reply(this as Connection, response as ServerResponse);
    // biome-ignore lint/correctness/noConstructorReturn: a kind's fields must land on the object that hooks already hold
    if (existing) return Object.setPrototypeOf(existing, new.target.prototype);
  }

  /** Values for this request alone, such as the user that a hook found. */
  get locals(): Locals {
    this.#locals ??= {} as Locals;
    return this.#locals;
  }

  /** Values shared by all requests of this server. */
  get data(): ServerData {
    return this.server.data;
  }

  /** The server's routes, which a handler may change. */
  get routes(): RouteSet {
    return this.server.routes;
  }

  /** The server's extension of a class. It throws if there is none. */
  extension<T extends Extension>(kind: ExtensionClass<T>): T {
    const found = this.server.extensions.get(kind);
    if (found) return found;
    throw new ToolipsError(
      "NO_EXTENSION",
      `The app has no ${kind.name}. Export one (export const extension = new ${kind.name}()), or ask c.hasExtension first.`,
    );
  }

  /** Whether the server has an extension of a class. */
  hasExtension(kind: ExtensionClass): boolean {
    return this.server.extensions.has(kind);
  }

  /**
   * A random text for this answer's Content-Security-Policy, or the nonce that the policy already names. toolips
   * puts it on its own scripts and styles; put it on yours.
   *
   * @example
   * c.setHeader("content-security-policy", `script-src 'nonce-${c.nonce}' 'strict-dynamic'`);
   * return body(script({ src: "/menu.js", nonce: c.nonce }));
   */
  get nonce(): string {
    return this.reply.nonce.make(this.reply);
  }

  /** Aborts if the client goes before the answer is complete. */
  get signal(): AbortSignal {
    if (!this.#signal) {
      const controller = new AbortController();
      this.#signal = controller.signal;
      this.onEnd(() => this.reply.delivered || controller.abort());
    }
    return this.#signal;
  }

  /** Runs `callback` once, when the answer has finished or the client has gone. */
  onEnd(callback: () => unknown): void {
    this.reply.onClose(() => guarded(callback, (error) => this.server.report(error, this as Connection)));
  }

  /** Node's own response. To answer on it, call `takeOver`. */
  get response(): ServerResponse {
    return this.reply.expose();
  }

  /** Says that the caller answers on Node's response itself and will end it. `onResponse` hooks still run. */
  takeOver(): ServerResponse {
    this.reply.answered = true;
    return this.response;
  }

  /** The answer's status: 200 until it is set. */
  get status(): number {
    return this.reply.status;
  }

  set status(status: number) {
    this.reply.status = status;
  }

  /** Whether it is too late to change the status and headers. */
  get headersSent(): boolean {
    return this.reply.headersSent;
  }

  /** A header of the answer. */
  getHeader(name: string): string | number | string[] | undefined {
    return this.reply.getHeader(name.toLowerCase());
  }

  /** Sets a header of the answer. Line breaks and all else outside printable ASCII are percent-encoded. */
  setHeader(name: string, value: HeaderValue): void {
    this.reply.setHeader(name, value);
  }

  /** Adds a value to a header, keeping those it has. */
  appendHeader(name: string, value: string): void {
    const earlier = this.getHeader(name);
    this.setHeader(name, earlier === undefined ? value : [...[earlier].flat().map(String), value]);
  }

  /** Removes a header of the answer. */
  removeHeader(name: string): void {
    this.reply.removeHeader(name.toLowerCase());
  }

  /** Names a request header in `Vary`, once. It stays there even if `Vary` is set afterwards. */
  vary(name: string): void {
    this.reply.vary(name);
  }

  /** Sets a cookie: HttpOnly and SameSite=Lax by default, and Secure over TLS. */
  setCookie(name: string, value: string, options: CookieOptions = {}): void {
    const defaults = { path: this.server.basePath || "/", secure: this.secure };
    this.appendHeader("set-cookie", serializeCookie(name, value, options, defaults));
  }

  /** Deletes a cookie. Pass the `path` and `domain` that it was set with. */
  deleteCookie(name: string, options: Omit<CookieOptions, "maxAge" | "expires"> = {}): void {
    this.setCookie(name, "", { ...options, maxAge: 0, expires: new Date(0) });
  }

  /**
   * Sets a cookie that the visitor can neither read nor change. `value` is any JSON.
   *
   * @example
   * c.setSealedCookie("login", { user: "ada" }, { maxAge: 8 * 60 * 60 });
   */
  setSealedCookie(name: string, value: unknown, options: CookieOptions = {}): void {
    this.setCookie(name, this.server.seals.seal(name, value, options), options);
  }

  /** What the request's sealed cookie holds. It is `undefined` if that is missing, was changed or has expired. */
  sealedCookie<T = unknown>(name: string): T | undefined {
    return this.server.seals.open(name, this.cookies[name]) as T | undefined;
  }

  /**
   * Leaves a message for the next page that this visitor sees.
   *
   * @example
   * c.flash("Logged out.");
   * c.redirect("/");
   */
  flash(text: string, kind?: Flash["kind"]): void {
    this.#openFlashes().add(flashValue(text, kind));
  }

  /** The messages that wait for this visitor, oldest first. Each is given once. */
  takeFlashes(): Flash[] {
    return this.#openFlashes().take();
  }

  #openFlashes(): Flashes {
    this.#flashes ??= new Flashes(this, { path: this.server.basePath || "/", secure: this.secure });
    return this.#flashes;
  }

  /** Adds to the answer, which goes out at the next `flush` or when the handler ends. */
  write(...content: (Child | Uint8Array)[]): void {
    this.reply.content.write(content);
  }

  /**
   * Sends what is written so far; the first flush fixes the type and headers. It resolves when the
   * client can take more, and rejects once the client has gone, which ends the handler quietly.
   *
   * @example
   * for (const row of rows) { c.write(row); await c.flush(); }
   */
  flush(): Promise<void> {
    return this.reply.content.flush();
  }

  /** Makes the answer HTML, with its strings escaped, even if only strings are written. */
  expectMarkup(): void {
    this.reply.content.expectMarkup();
  }

  /** Passes the body of this answer through a stream, however it is written. Call it by `onResponse` at the latest. */
  transformBody(transform: Duplex): void {
    this.reply.addTransform(transform);
  }

  /** Answers now, with anything that a handler may return. */
  respond(body?: Answer, { status, headers = {} }: RespondOptions = {}): void {
    if (status !== undefined) this.status = status;
    this.reply.setHeaders(headers);
    sendAnswer(this.reply, body);
  }

  /** A path of the app as a link needs it, with `basePath` in front: `a({ href: c.href("/about") })`. */
  href(path: string): string {
    return /^\/(?![/\\])/.test(path) ? this.server.basePath + path : path;
  }

  /** Redirects: by default 302 after GET and HEAD, else 303. A path from the root gets `basePath` if it lacks it. */
  redirect(
    url: string | URL,
    status: number = this.method === "GET" || this.method === "HEAD" ? 302 : 303,
  ): void {
    if (![301, 302, 303, 307, 308].includes(status)) {
      throw new ToolipsError(
        "BAD_STATUS",
        `A redirect takes 301, 302, 303, 307 or 308, not ${describe(status)}.`,
      );
    }
    const safe = safeUrl(String(url));
    const placed = below(this.server.basePath, safe.replace(/[?#].*/s, "")) ? safe : this.href(safe);
    const location = placed.replace(/[^\x21-\x7e]+|["<>\\`]|%(?![\da-f]{2})/gi, percentEncode);
    this.reply.content.discard();
    this.respond(undefined, { status, headers: { location } });
  }

  /**
   * Answers with a file to save: a path on disk, or content with a name.
   *
   * @example
   * return c.download("reports/latest.pdf", "Résumé.pdf");
   */
  download(source: string | URL | object, name?: string | DownloadOptions): Promise<void> {
    return sendDownload(this.reply, source, typeof name === "string" ? { name } : (name ?? {}));
  }
}
