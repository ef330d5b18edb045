import {
  type ClientRequest,
  Agent as HttpAgent,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  request,
} from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { isIP, type Socket } from "node:net";
import type { Readable } from "node:stream";
import { codeOf, messageOf } from "../../base/error.ts";

export interface Outgoing {
  method: string;
  path: string;
  headers: OutgoingHttpHeaders;
  body: Readable | Uint8Array | undefined;
  timeout: number;
  ca: string | Buffer | undefined;
  signal: AbortSignal;
}

export interface Incoming {
  response: IncomingMessage;
  /** Set when the upstream switched protocols. */
  tunnel?: Socket;
}

/** Why an upstream gave no answer. */
export class UpstreamFailure extends Error {
  readonly timedOut: boolean;
  /** `unsent`: it saw nothing of the request. `stale`: it had closed the kept-alive socket. */
  readonly stage: "unsent" | "stale" | "sent";

  constructor(message: string, stage: UpstreamFailure["stage"], timedOut: boolean) {
    super(message);
    this.stage = stage;
    this.timedOut = timedOut;
  }
}

const CONNECT_MS = 5000;
const KEEP_ALIVE = { keepAlive: true, maxFreeSockets: 64, timeout: 30_000 };
const agents = { http: new HttpAgent(KEEP_ALIVE), https: new HttpsAgent(KEEP_ALIVE) };

/**
 * Sends one request, and waits for the head of the answer. The body is not touched until the connection
 * stands, so after an `unsent` failure the same request can go to another upstream.
 */
export function exchange(upstream: URL, outgoing: Outgoing): Promise<Incoming> {
  const { method, path, headers, body, timeout, ca, signal } = outgoing;
  const secure = upstream.protocol === "https:";
  const hostname = upstream.hostname.replace(/^\[|\]$/g, "");
  // Left alone, Node would check the certificate against the Host header, which the visitor chose.
  const tls = secure ? { ca, servername: isIP(hostname) ? "" : hostname } : {};
  const agent = secure ? agents.https : agents.http;
  const { protocol, port } = upstream;

  return new Promise((resolve, reject) => {
    const call = request({ protocol, hostname, port, method, path, headers, agent, signal, ...tls });
    let stage: UpstreamFailure["stage"] = "unsent";
    const giveUp = (message: string) => call.destroy(new UpstreamFailure(message, stage, true));
    const patience = Math.min(timeout, CONNECT_MS);
    let timer = setTimeout(giveUp, patience, `no connection within ${patience} ms`);

    const send = () => {
      stage = "sent";
      clearTimeout(timer);
      timer = setTimeout(giveUp, timeout, `no answer within ${timeout} ms`);
      if (!body || body instanceof Uint8Array) call.end(body);
      else upload(body, call, timer);
    };
    call.once("socket", (socket) => {
      if (call.reusedSocket) send();
      else readToTheEnd(socket).once(secure ? "secureConnect" : "connect", send);
    });
    call.once("response", (response) => {
      clearTimeout(timer);
      // An upstream that has answered in full wants no more of the body.
      response.once("end", () => call.writableEnded || call.destroy());
      resolve({ response });
    });
    call.once("upgrade", (response, tunnel, head) => {
      clearTimeout(timer);
      tunnel.on("error", () => tunnel.destroy());
      if (head.length > 0) tunnel.unshift(head);
      resolve({ response, tunnel });
    });
    call.on("error", (error) => {
      clearTimeout(timer);
      const stale = call.reusedSocket && codeOf(error) === "ECONNRESET";
      reject(
        error instanceof UpstreamFailure
          ? error
          : new UpstreamFailure(messageOf(error), stale ? "stale" : stage, false),
      );
    });
  });
}

/**
 * An upstream that refuses a body may answer and hang up, and Node drops a socket at the first failed write, with
 * that answer unread. So such a write is left waiting. Reading then finds the answer, if any, and the socket's end.
 */
function readToTheEnd(socket: Socket): Socket {
  type Done = (error?: Error | null) => void;
  const { _write, _writev } = socket;
  const unlessHungUp =
    (done: Done): Done =>
    (error) => {
      const hungUp = error && ["EPIPE", "ECONNRESET"].includes(codeOf(error) ?? "");
      if (hungUp && !socket.destroyed) socket.once("close", () => done(error));
      else done(error);
    };
  socket._write = (chunk, encoding, done) => _write.call(socket, chunk, encoding, unlessHungUp(done));
  socket._writev = (chunks, done) => _writev?.call(socket, chunks, unlessHungUp(done));
  return socket;
}

/** The wait for an answer starts over with each chunk, so a long upload is not a slow upstream. */
function upload(body: Readable, call: ClientRequest, timer: NodeJS.Timeout): void {
  const progress = () => timer.refresh();
  body.on("data", progress).pipe(call);
  // What is left is read and dropped, so that the visitor can finish sending and read the answer.
  call.once("close", () => body.off("data", progress).unpipe(call).resume());
}
