import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { TLSSocket } from "node:tls";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { HttpError } from "../response/http-error.ts";
import type { Server } from "../server.ts";
import { type ClientSystem, clientSystemOf } from "./client-system.ts";
import { parseCookies } from "./cookies.ts";
import { type Form, RequestBody } from "./request-body.ts";
import { below, isHost, normalPath, settleHost } from "./target.ts";
import { proxyAddr } from "./trust.ts";
import { type ArgType, type ArgValue, readArg, validate } from "./validation.ts";

/** The half of a Connection that reads the request. All but the path is worked out on first use. */
export class Incoming {
  readonly server: Server;
  /** Node's own request. */
  readonly request: IncomingMessage;
  readonly method: string;
  /** The path without `basePath` and query: percent-encoded, with `.` and `..` resolved. `OPTIONS *` has `*`. */
  readonly path: string;
  /** @internal Why the request cannot be routed: it is malformed, or lies outside `basePath`. */
  readonly refusal: HttpError | "outside" | undefined;
  /** @internal While a kind is being chosen, the headers that were read. */
  consulted: Set<string> | undefined;
  /** @internal */
  requestBody: RequestBody | undefined;
  readonly #fullPath: string;
  readonly #search: string;
  #parsed: {
    url?: URL;
    ip?: string;
    args?: Record<string, string>;
    cookies?: Readonly<Record<string, string | undefined>>;
    clientSystem?: ClientSystem;
  } = {};

  /** @internal */
  constructor(server: Server, request: IncomingMessage) {
    this.server = server;
    this.request = request;
    this.method = request.method ?? "GET";
    const { basePath } = server;
    // Express cuts its mount path off `url`.
    const target = (basePath && (request as { originalUrl?: string }).originalUrl) || request.url || "/";
    const query = target.indexOf("?");
    this.#search = query < 0 ? "" : target.slice(query);
    const sent = query < 0 ? target : target.slice(0, query);
    const wholeServer = target === "*" && this.method === "OPTIONS";
    let path = sent;
    try {
      if (!wholeServer) path = normalPath(sent);
      settleHost(request, sent);
    } catch (error) {
      this.refusal = error as HttpError;
    }
    this.#fullPath = path;
    const inside = basePath === "" || wholeServer ? path : below(basePath, path);
    if (inside === undefined) this.refusal ??= "outside";
    this.path = inside ?? path;
  }

  /** The request's headers, by lower-case name. */
  get headers(): IncomingHttpHeaders {
    const { consulted } = this;
    if (!consulted) return this.request.headers;
    const note = (name: string | symbol) => typeof name === "string" && consulted.add(name);
    return new Proxy(this.request.headers, {
      get: (headers, name) => (note(name) ? Reflect.get(headers, name) : undefined),
      has: (headers, name) => Boolean(note(name)) && name in headers,
    });
  }

  /** The whole address as the visitor sees it, `basePath` included. */
  get url(): URL {
    const path = this.#fullPath.startsWith("/") ? this.#fullPath : "/";
    this.#parsed.url ??= new URL(`${this.secure ? "https" : "http"}://${this.host}${path}${this.#search}`);
    return this.#parsed.url;
  }

  /** The host that was asked for, with its port if it has one. */
  get host(): string {
    const forwarded = this.#forwarded("x-forwarded-host");
    const host = forwarded && isHost(forwarded) ? forwarded : this.request.headers.host;
    return host && isHost(host) ? host.toLowerCase() : "localhost";
  }

  /** `host` without its port. */
  get hostname(): string {
    return this.host.replace(/\.?(?::\d+)?$/, "");
  }

  /** Whether the visitor came over TLS, to this server or to a trusted proxy. */
  get secure(): boolean {
    const protocol = this.#forwarded("x-forwarded-proto");
    return protocol
      ? /^(?:https|wss)$/i.test(protocol)
      : (this.request.socket as TLSSocket).encrypted === true;
  }

  /** The visitor's address; from `X-Forwarded-For` only as far as `trustProxy` allows. */
  get ip(): string {
    if (this.#parsed.ip === undefined) {
      const { trust } = this.server;
      const address = trust ? proxyAddr()(this.request, trust) : this.request.socket.remoteAddress;
      this.#parsed.ip = (address ?? "").replace(/^::ffff:(?=\d+\.)/, "");
    }
    return this.#parsed.ip;
  }

  /** The address of the page that led here, as the `Referer` header claims. */
  get referrer(): string | undefined {
    return this.headers.referer;
  }

  /** The query's arguments. Of a repeated name this holds the first; `url.searchParams` has them all. */
  get args(): Readonly<Record<string, string | undefined>> {
    if (!this.#parsed.args) {
      const args: Record<string, string> = Object.create(null);
      for (const [name, value] of new URLSearchParams(this.#search)) args[name] ??= value;
      this.#parsed.args = args;
    }
    return this.#parsed.args;
  }

  /** The request's cookies, decoded. A malformed one is skipped. */
  get cookies(): Readonly<Record<string, string | undefined>> {
    const { cookie } = this.headers;
    this.#parsed.cookies ??= parseCookies(cookie);
    return this.#parsed.cookies;
  }

  /** The visitor's operating system, and whether the device is a phone or tablet. */
  get clientSystem(): ClientSystem {
    const userAgent = this.headers["user-agent"];
    this.#parsed.clientSystem ??= clientSystemOf(userAgent);
    return this.#parsed.clientSystem;
  }

  /**
   * One argument of the query. With a type, a value that is wrong, or missing without a fallback, is a 400.
   *
   * @example
   * const page = c.arg("page", Number, 1);
   */
  arg(name: string): string | undefined;
  arg<T extends ArgType>(name: string, type: T): ArgValue<T>;
  arg<T extends ArgType, Fallback>(name: string, type: T, fallback: Fallback): ArgValue<T> | Fallback;
  arg(name: string, type?: ArgType, ...fallback: unknown[]): unknown {
    if (!type) return this.args[name];
    const values = new URLSearchParams(this.#search).getAll(name);
    const blank = values.length === 0 || (type === Number && values[0] === "");
    return blank && fallback.length > 0 ? fallback[0] : readArg(name, values, type);
  }

  /** The body as it was sent. Like the other readers, it can be called again. */
  bytes(): Promise<Uint8Array> {
    return this.#body.bytes();
  }

  /** The body as text, in its declared charset or else UTF-8. */
  text(): Promise<string> {
    return this.#body.text();
  }

  /**
   * The body as JSON, checked by a Standard Schema if one is given.
   *
   * @example
   * const { title } = await c.json(z.object({ title: z.string() }));
   */
  json(): Promise<unknown>;
  json<S extends StandardSchemaV1>(schema: S): Promise<StandardSchemaV1.InferOutput<S>>;
  async json(schema?: StandardSchemaV1): Promise<unknown> {
    return validate(await this.#body.json(), schema);
  }

  /** A URL-encoded or multipart form, checked by a Standard Schema if one is given. A file is an `Upload`. */
  form(): Promise<Form>;
  form<S extends StandardSchemaV1>(schema: S): Promise<StandardSchemaV1.InferOutput<S>>;
  async form(schema?: StandardSchemaV1): Promise<unknown> {
    return validate(await this.#body.form(), schema);
  }

  get #body(): RequestBody {
    this.requestBody ??= new RequestBody(this.request, this.server.limits);
    return this.requestBody;
  }

  /** The value of a forwarded header that the outermost trusted proxy wrote. */
  #forwarded(name: string): string | undefined {
    const { trust } = this.server;
    const header = trust && this.request.headers[name];
    if (!trust || typeof header !== "string" || !trust(this.request.socket.remoteAddress ?? "", 0))
      return undefined;
    const values = header.split(",");
    const hops = Math.max(1, proxyAddr().all(this.request, trust).length - 1);
    return values[Math.max(0, values.length - hops)]?.trim();
  }
}
