// `dispatch` for workerd, whose node:http cannot read from a socket in memory. The request and the
// response here stand in for Node's, with as much of them as toolips and common handlers use.
import type { IncomingMessage, OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Readable, Writable } from "node:stream";
import { ignore } from "../../base/promises.ts";
import {
  type DispatchOptions,
  hasNoBody,
  headersOf,
  type MemorySocket,
  responseOf,
  socketFor,
} from "./dispatch.ts";

type Handle = (request: IncomingMessage, response: ServerResponse) => void;

/** Calls `handle` with `request`, and gives the answer as soon as its headers are known. */
export function dispatchDirectly(
  handle: Handle,
  request: Request,
  options: DispatchOptions,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    const { signal } = request;
    signal.throwIfAborted();
    const socket = socketFor(request, options);
    const incoming = incomingOf(request, socket);
    const response = new DirectResponse(incoming, resolve);
    const abort = (): void => void socket.destroy();
    signal.addEventListener("abort", abort);
    socket.once("close", () => response.destroy());
    response.on("error", ignore).once("close", () => {
      signal.removeEventListener("abort", abort);
      socket.destroy();
      incoming.destroy();
      reject(signal.reason ?? brokenOff());
    });
    handle(incoming, response as unknown as ServerResponse);
  });
}

function brokenOff(): Error {
  return Object.assign(new Error("The answer was broken off."), { code: "ECONNRESET" });
}

function incomingOf(request: Request, socket: MemorySocket): IncomingMessage {
  const { pathname, search } = new URL(request.url);
  const headers = headersOf(request);
  const incoming = Object.assign(Readable.from(request.body ?? [], { objectMode: false }), {
    method: request.method,
    url: pathname + search,
    httpVersion: "1.1",
    httpVersionMajor: 1,
    httpVersionMinor: 1,
    headers,
    rawHeaders: Object.entries(headers).flat(),
    socket,
    complete: request.body === null,
  });
  incoming.on("error", ignore).once("end", () => {
    incoming.complete = true;
  });
  return incoming as unknown as IncomingMessage;
}

class DirectResponse extends Writable {
  statusCode = 200;
  statusMessage = "";
  headersSent = false;
  readonly req: IncomingMessage;
  readonly socket: IncomingMessage["socket"];
  readonly #headers = new Map<string, OutgoingHttpHeader>();
  readonly #answer: (response: Response) => void;
  #body: ReadableStreamDefaultController<Uint8Array> | undefined;
  /** Lets the writer go on, once the reader wants more. */
  #written: (() => void) | undefined;

  constructor(request: IncomingMessage, answer: (response: Response) => void) {
    super();
    this.req = request;
    this.socket = request.socket;
    this.#answer = answer;
  }

  setHeader(name: string, value: OutgoingHttpHeader): this {
    this.#headers.set(name.toLowerCase(), value);
    return this;
  }

  appendHeader(name: string, value: string | string[]): this {
    return this.setHeader(name, [this.getHeader(name) ?? [], value].flat().map(String));
  }

  getHeader(name: string): OutgoingHttpHeader | undefined {
    return this.#headers.get(name.toLowerCase());
  }

  getHeaders(): OutgoingHttpHeaders {
    return Object.fromEntries(this.#headers);
  }

  getHeaderNames(): string[] {
    return [...this.#headers.keys()];
  }

  hasHeader(name: string): boolean {
    return this.#headers.has(name.toLowerCase());
  }

  removeHeader(name: string): void {
    this.#headers.delete(name.toLowerCase());
  }

  /** Its other forms are `intercept`'s to read, which wraps it before any app sees this response. */
  writeHead(status: number, given: OutgoingHttpHeaders = {}): this {
    for (const [name, value] of Object.entries(given)) if (value !== undefined) this.setHeader(name, value);
    const headers = new Headers();
    for (const [name, values] of this.#headers) {
      if (name === "connection" || name === "transfer-encoding") continue;
      for (const value of [values].flat()) headers.append(name, String(value));
    }
    const body = hasNoBody(this.req.method, status) ? null : this.#openBody();
    // Without `encodeBody`, workerd would compress a body that has a Content-Encoding once more.
    const init = { status, statusText: this.statusMessage, headers, encodeBody: "manual" };
    this.#answer(responseOf(body, init));
    this.statusCode = status;
    this.headersSent = true;
    return this;
  }

  flushHeaders(): void {
    if (!this.headersSent) this.writeHead(this.statusCode);
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    this.flushHeaders();
    // A copy, since a small Buffer shares its memory with others.
    if (chunk.length > 0) this.#body?.enqueue(new Uint8Array(chunk));
    if ((this.#body?.desiredSize ?? 1) > 0) done();
    else this.#written = done;
  }

  override _final(done: () => void): void {
    this.flushHeaders();
    this.#body?.close();
    this.#body = undefined;
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#body?.error(error ?? brokenOff());
    done(error);
  }

  #openBody(): ReadableStream<Uint8Array> {
    return new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          this.#body = controller;
        },
        pull: () => {
          const written = this.#written;
          this.#written = undefined;
          written?.();
        },
        cancel: () => {
          this.#body = undefined;
          this.socket.destroy();
        },
      },
      { highWaterMark: this.writableHighWaterMark, size: (chunk) => chunk.length },
    );
  }
}
