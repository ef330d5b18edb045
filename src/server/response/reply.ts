import { type ServerResponse, validateHeaderName } from "node:http";
import type { Duplex } from "node:stream";
import { describe, ToolipsError } from "../../base/error.ts";
import { guarded } from "../../base/promises.ts";
import type { Mentions } from "../assets/terms.ts";
import type { Connection } from "../connection.ts";
import { ContentWriter } from "./content-writer.ts";
import { intercept } from "./intercept.ts";
import { Nonce } from "./nonce.ts";
import { endWith } from "./whole-body.ts";

/** The value of a header; an array gives a line for each item. */
export type HeaderValue = string | number | readonly string[];

/** What describes a body, and so must not stay on the error page that replaces it. */
const aboutBody =
  /^(?:content-(?!security)|etag$|last-modified$|location$|cache-control$|expires$|transfer-)/;

export function percentEncode(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function headerText(value: unknown): string {
  return String(value).replace(/[^\t\x20-\x7e]+/g, percentEncode);
}

function namesIn(list: HeaderValue | undefined): string[] {
  return String(list ?? "").match(/[^\s,]+/g) ?? [];
}

/**
 * The state of one answer. Headers wait in a plain object and go to Node in one call, which is the fast
 * way; once other code asks for Node's response, they move there and its methods are intercepted.
 */
export class Reply {
  readonly c: Connection;
  readonly raw: ServerResponse;
  /** The answer is complete, or other code is completing it. */
  answered = false;
  /** The last byte has been handed over, though a transform may still hold it. */
  complete = false;
  statusChosen = false;
  /** Counts the fresh starts, so that a handler cannot finish an answer that the 404 route has taken over. */
  attempt = 0;
  /** An error ended the answer; what the handler still writes is dropped. */
  failed = false;
  /** Whether the handler has returned or thrown. */
  handled = false;
  /** The live page that the answer made. Its callbacks may still hold the connection. */
  heir: { blame(error: ToolipsError): boolean } | undefined = undefined;
  /** Markup waits for its deferred parts and loads, as an export needs. */
  declare waitsForAll: true | undefined;
  /** Another framework or worker answers. */
  passed = false;
  transforms: Duplex[] | undefined;
  /** For an upgrade request, whose response never closes by itself. */
  upgraded: Duplex | undefined;
  #headers: Record<string, string | number | string[]> | undefined = {};
  #content: ContentWriter | undefined;
  /** The request headers that the answer is known to depend on, whatever replaces `Vary` later. */
  #varies: string[] | undefined;
  #nonce: Nonce | undefined;
  #announced = false;

  constructor(c: Connection, raw: ServerResponse) {
    this.c = c;
    this.raw = raw;
  }

  get content(): ContentWriter {
    this.#content ??= new ContentWriter(this);
    return this.#content;
  }

  get nonce(): Nonce {
    this.#nonce ??= new Nonce();
    return this.#nonce;
  }

  /** Whether anything was written, or markup is expected. */
  get hasContent(): boolean {
    return this.#content?.inUse === true;
  }

  get headersSent(): boolean {
    return this.raw.headersSent;
  }

  get gone(): boolean {
    return this.raw.destroyed || this.c.request.socket.destroyed;
  }

  /** Whether the whole answer left for the client. */
  get delivered(): boolean {
    return this.raw.writableFinished;
  }

  /** Whether Node drops the body of this answer. */
  get bodiless(): boolean {
    return this.c.method === "HEAD" || this.status === 204 || this.status === 304;
  }

  get status(): number {
    return this.raw.statusCode;
  }

  set status(status: number) {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new ToolipsError(
        "BAD_STATUS",
        `A status is a whole number from 200 to 599, not ${describe(status)}.`,
      );
    }
    if (this.#isTooLate("the status")) return;
    this.raw.statusCode = status;
    this.statusChosen = true;
  }

  getHeader(key: string): string | number | string[] | undefined {
    return this.#headers && Object.hasOwn(this.#headers, key) ? this.#headers[key] : this.raw.getHeader(key);
  }

  setHeader(name: string, value: HeaderValue): void {
    try {
      validateHeaderName(name);
      if (value === undefined || value === null) throw new TypeError("The value is missing.");
    } catch (cause) {
      throw new ToolipsError(
        "BAD_HEADER",
        `The header ${describe(name)} cannot be ${describe(value)}. It needs a name of letters, digits and hyphens, and a string or number.`,
        { cause },
      );
    }
    if (this.#isTooLate(`the header ${name}`)) return;
    this.put(name.toLowerCase(), Array.isArray(value) ? value.map(headerText) : headerText(value));
  }

  /** Sets many headers. Cookies and `Vary` add to those already set. */
  setHeaders(headers: Readonly<Record<string, HeaderValue>> | Headers): void {
    for (const [name, value] of Symbol.iterator in headers ? headers : Object.entries(headers)) {
      const key = name.toLowerCase();
      if (key === "set-cookie") for (const line of [value].flat()) this.c.appendHeader(name, String(line));
      else if (key === "vary" && value) this.vary(String(value));
      else this.setHeader(name, value);
    }
  }

  /** Adds names, with commas between them, to `Vary`. */
  vary(list: string): void {
    const names = namesIn(this.getHeader("vary"));
    const known = names.length;
    for (const name of namesIn(list)) {
      if (!names.some((other) => other === "*" || other.toLowerCase() === name.toLowerCase()))
        names.push(name);
    }
    if (names.length > known) this.setHeader("vary", names.includes("*") ? "*" : names.join(", "));
    this.#varies = [...(this.#varies ?? []), list];
  }

  removeHeader(key: string): void {
    if (this.#isTooLate(`the header ${key}`)) return;
    if (key === "vary") this.#varies = undefined;
    if (this.#headers) delete this.#headers[key];
    this.raw.removeHeader(key);
  }

  /** Sets a header that is known to be valid. */
  put(key: string, value: string | number | string[]): void {
    if (this.#headers) this.#headers[key] = value;
    else this.raw.setHeader(key, value);
  }

  defaultType(type: string): void {
    if (this.getHeader("content-type") === undefined) this.put("content-type", type);
  }

  addTransform(transform: Duplex): void {
    this.removeHeader("content-length");
    this.transforms = [...(this.transforms ?? []), transform];
    this.expose();
  }

  /** Node's response, made ready for code that writes to it directly. */
  expose(): ServerResponse {
    const headers = this.#headers;
    if (headers && !this.headersSent) {
      this.#headers = undefined;
      for (const [key, value] of Object.entries(headers)) this.raw.setHeader(key, value);
      intercept(this);
    }
    return this.raw;
  }

  /** Runs the `onResponse` hooks, once. One that fails is reported, and the answer goes on. */
  announce(): void {
    if (this.#announced) return;
    this.#announced = true;
    const { c } = this;
    c.server.assets.placeInHeaders(c);
    if (c.server.stopping) this.put("connection", "close");
    for (const extension of c.server.extensions.hooks.onResponse) {
      guarded(
        () => extension.onResponse?.(c),
        (error) => c.server.report(error, c),
      );
    }
    // A navigation keeps its document, and so must know which nonce to replace by that one's.
    const nonce = this.#nonce && this.getHeader("x-toolips-page") && this.#nonce.find(this);
    if (nonce) this.put("x-toolips-nonce", nonce);
    if (this.#varies && !this.headersSent) this.vary(this.#varies.join());
  }

  /** Leaves the request to the framework that this server is mounted in. */
  pass(): void {
    this.#announced = true;
    this.answered = true;
    this.passed = true;
  }

  /** Sends the headers and a whole body. */
  send(type: string | undefined, body: string | Uint8Array): void {
    const mentions = typeof body === "string" ? this.c.server.assets.mentionsIn(body) : undefined;
    if (mentions === undefined) this.#send(type, body);
    else this.#sendWithAssets(type, body as string, mentions);
  }

  #sendWithAssets(type: string | undefined, text: string, mentions: Mentions): void {
    const { c, attempt } = this;
    const finish = (): void => {
      const isHtml = `${this.getHeader("content-type") ?? type}`.startsWith("text/html");
      if (attempt === this.attempt) this.#send(type, c.server.assets.finish(c, text, isHtml, mentions));
    };
    if (mentions.pending === undefined) finish();
    else {
      this.answered = true;
      mentions.pending.then(finish).catch((error) => c.server.fail(c, error));
    }
  }

  #send(type: string | undefined, body: string | Uint8Array): void {
    const { raw } = this;
    this.answered = true;
    if (raw.statusCode !== 204 && raw.statusCode !== 304) {
      if (type) this.defaultType(type);
      const length = Buffer.byteLength(body);
      const declared = length === 0 && this.c.method === "HEAD" && this.getHeader("content-length");
      if (!declared) this.put("content-length", length);
    }
    this.announce();
    const sent = this.#content ? this.#content.stamped(body) : body;
    if (sent !== body && this.getHeader("content-length") !== undefined)
      this.put("content-length", Buffer.byteLength(sent));
    if (this.#headers) raw.writeHead(raw.statusCode, this.#headers);
    endWith(raw, sent);
    this.complete = true;
  }

  /** Drops the answer so far, to make room for an error page. */
  reset(): void {
    // Without its Content-Encoding, no client could read what has passed through an encoder.
    if (this.getHeader("content-encoding") !== undefined) {
      for (const transform of this.transforms ?? []) transform.destroy();
      this.transforms = undefined;
    }
    for (const key of [...Object.keys(this.#headers ?? {}), ...this.raw.getHeaderNames()]) {
      if (!aboutBody.test(key)) continue;
      if (this.#headers) delete this.#headers[key];
      if (this.raw.hasHeader(key)) this.raw.removeHeader(key);
    }
    this.#content = undefined;
    this.attempt++;
    this.answered = false;
  }

  onClose(callback: () => void): void {
    const source = this.upgraded ?? this.raw;
    if (source.closed) queueMicrotask(callback);
    else source.setMaxListeners(0).once("close", callback);
  }

  /** Whether both the handler and the answer have ended. */
  get isOver(): boolean {
    return this.handled && this.raw.writableEnded;
  }

  /** Throws to the handler. A timer that has outlived it has no one to catch a throw, so there this reports. */
  refuse(error: ToolipsError): void {
    if (!this.isOver) throw error;
    if (!this.heir?.blame(error)) this.c.server.report(error, this.c);
  }

  #isTooLate(what: string): boolean {
    if (!this.headersSent) return false;
    const error = new ToolipsError(
      "HEADERS_SENT",
      `It is too late to change ${what}: the headers have gone. Set it before the first flush, respond or redirect. A live page's callback has no request to answer: use cm.redirect there, and set cookies in a POST route.`,
    );
    this.refuse(error);
    return true;
  }
}
