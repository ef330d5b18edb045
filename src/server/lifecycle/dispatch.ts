import { type Server as HttpServer, request as httpRequest, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { Duplex, pipeline, Readable } from "node:stream";
import { ignore } from "../../base/promises.ts";
import type { Locals } from "../connection.ts";

/**
 * What `server.dispatch` cannot learn from a `Request`.
 *
 * @example
 * await server.dispatch(new Request("http://localhost/"), { locals: { user: "ada" } });
 */
export interface DispatchOptions {
  /** The visitor's address. Default `127.0.0.1`. */
  readonly ip?: string | undefined;
  /** Copied into `c.locals` before any hook runs. */
  readonly locals?: Readonly<Partial<Locals>> | undefined;
}

/** One end of a connection in memory, with as much of a socket as Node's HTTP and its users need. */
export class MemorySocket extends Duplex {
  peer: MemorySocket = this;
  remoteAddress = "127.0.0.1";
  encrypted = false;
  bytesRead = 0;
  locals: DispatchOptions["locals"];
  #written: (() => void) | undefined;

  override _read(): void {
    const written = this.#written;
    this.#written = undefined;
    written?.();
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    // As on a real socket, the peer never runs within the writer's call.
    queueMicrotask(() => {
      if (chunk.length === 0 || this.peer.destroyed) return done();
      this.peer.#written = done;
      this.peer.bytesRead += chunk.length;
      this.peer.push(chunk);
    });
  }

  override _final(done: () => void): void {
    this.peer.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.writableFinished) queueMicrotask(() => this.peer.push(null));
    this._read();
    done(error);
  }

  setTimeout(): this {
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }
}

/** The socket on which `request` seems to the app to have come. */
export function socketFor(request: Request, options: DispatchOptions): MemorySocket {
  const socket = new MemorySocket();
  socket.remoteAddress = options.ip ?? socket.remoteAddress;
  socket.encrypted = request.url.startsWith("https:");
  socket.locals = options.locals;
  return socket;
}

/** The headers that `request` would have on the wire. */
export function headersOf(request: Request): Record<string, string> {
  const { host } = new URL(request.url);
  const headers: Record<string, string> = { host, ...Object.fromEntries(request.headers) };
  headers.connection = "close";
  if (!request.body) delete headers["content-length"];
  else if (!headers["content-length"]) headers["transfer-encoding"] = "chunked";
  return headers;
}

/** A browser's Response drops Set-Cookie as it is made, and a test environment may have put one in Node's place. */
export function responseOf(
  body: ReadableStream<Uint8Array> | null,
  init: ResponseInit & { headers: Headers },
): Response {
  const response = new Response(body, init);
  if (!response.headers.has("set-cookie"))
    for (const line of init.headers.getSetCookie()) response.headers.append("set-cookie", line);
  return response;
}

export function hasNoBody(method: string | undefined, status: number): boolean {
  return method === "HEAD" || status === 204 || status === 205 || status === 304;
}

/** Sends `request` to an HTTP server through memory, so that it takes the same path as any other. */
export function dispatchTo(http: HttpServer, request: Request, options: DispatchOptions): Promise<Response> {
  const url = new URL(request.url);
  const near = new MemorySocket();
  const far = socketFor(request, options);
  near.peer = far;
  far.peer = near;

  return new Promise((resolve, reject) => {
    const outgoing = httpRequest({
      method: request.method,
      path: url.pathname + url.search,
      headers: headersOf(request),
      signal: request.signal,
      maxHeaderSize: 1024 * 1024,
      createConnection: () => near as unknown as Socket,
    });
    http.emit("connection", far);
    outgoing.on("error", reject).on("response", (incoming) => {
      try {
        resolve(toResponse(incoming, request.method));
      } catch (error) {
        outgoing.destroy();
        reject(error);
      }
    });
    if (request.body) pipeline(Readable.fromWeb(request.body as never), outgoing, ignore);
    else outgoing.end();
  });
}

function toResponse(incoming: IncomingMessage, method: string): Response {
  const status = incoming.statusCode ?? 500;
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(incoming.headersDistinct)) {
    if (name !== "connection" && name !== "transfer-encoding")
      for (const value of values) headers.append(name, value);
  }
  if (hasNoBody(method, status)) {
    incoming.resume();
    return responseOf(null, { status, headers });
  }
  const chunks = incoming.on("error", ignore)[Symbol.asyncIterator]();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void incoming.destroy(),
  });
  return responseOf(body, { status, statusText: incoming.statusMessage ?? "", headers });
}
