// The way from one worker to another. A TLS session cannot move between processes, so the worker that
// holds the visitor's socket relays it, decrypted, to a local socket that only this user can open.

import { request as httpRequest, type IncomingMessage } from "node:http";
import { connect, createServer, type Server as NetServer, type Socket } from "node:net";
import { basename, join } from "node:path";
import { type Duplex, pipeline } from "node:stream";
import type { TLSSocket } from "node:tls";
import { ignore } from "../../base/promises.ts";
import type { Connection } from "../connection.ts";
import { rewriteRequest, withoutHeaders } from "../request/request-head.ts";
import { HttpError } from "../response/http-error.ts";

/** The first line on an inner socket: what the target cannot learn from the request itself. */
export interface Arrival {
  readonly remoteAddress: string | undefined;
  readonly encrypted: boolean;
  readonly upgrade: boolean;
}

/** Headers that are about one connection, and so are not relayed. */
const HOP = /^(?:connection|keep-alive|expect|trailer)$/i;

export function addressOf(folder: string, id: string): string {
  return process.platform === "win32" ? `\\\\.\\pipe\\${basename(folder)}-${id}` : join(folder, id);
}

/** Listens for other workers. A socket is answered with one byte if `admit` took it, and else is closed. */
export function listenForRelays(
  address: string,
  admit: (socket: Socket, arrival: Arrival) => boolean,
): Promise<NetServer> {
  const inner = createServer({ allowHalfOpen: true }, (socket) => {
    let line = "";
    const cut = (): void => void socket.destroy();
    const read = (chunk: Buffer): void => {
      line += chunk.toString();
      if (!line.endsWith("\n") && line.length < 1000) return;
      socket.off("data", read).off("end", cut);
      const arrival = parseArrival(line);
      if (arrival && admit(socket, arrival)) socket.write("+");
      else cut();
    };
    socket.on("error", ignore).on("data", read).on("end", cut);
  });
  return new Promise((resolve, reject) => {
    inner.on("error", reject).listen({ path: address, exclusive: true }, () => resolve(inner));
  });
}

function parseArrival(line: string): Arrival | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** Connects to a worker on behalf of a request. It gives nothing if that worker is gone or declines. */
export function connectToWorker(
  address: string,
  c: Connection,
  upgrade: boolean,
): Promise<Socket | undefined> {
  const { remoteAddress, encrypted } = c.request.socket as TLSSocket;
  const arrival: Arrival = { remoteAddress, encrypted: encrypted === true, upgrade };
  return new Promise((resolve) => {
    const inner = connect(address).on("error", ignore);
    const timer = setTimeout(() => inner.destroy(), c.server.limits.stall).unref();
    const settle = (): void => {
      clearTimeout(timer);
      inner.off("data", settle).off("close", settle);
      resolve(inner.destroyed ? undefined : inner);
    };
    inner.on("data", settle).on("close", settle);
    inner.write(`${JSON.stringify(arrival)}\n`);
  });
}

/** Repeats an upgrade request on `inner`, and from then on copies bytes both ways. */
export function relaySocket(request: IncomingMessage, outer: Duplex, head: Buffer, inner: Socket): void {
  inner.write(rewriteRequest(request, request.rawHeaders, head));
  const link = (from: Duplex, to: Duplex): void => {
    const finish = (): void => {
      // A reader that takes nothing more must not hold the socket for ever.
      setTimeout(() => to.destroy(), 5000).unref();
      to.end(() => to.destroy());
    };
    if (from.destroyed) finish();
    else from.once("close", finish).pipe(to);
  };
  link(outer, inner);
  link(inner, outer);
}

/** Streams a request to `inner`, and its answer back. Resolves once the answer has begun. */
export function relayRequest(c: Connection, inner: Socket): Promise<void> {
  const { request } = c;
  c.onEnd(() => inner.destroy());
  const outgoing = httpRequest({
    method: request.method,
    path: request.url,
    headers: withoutHeaders(request.rawHeaders, HOP),
    createConnection: () => inner,
  });
  return new Promise((resolve, reject) => {
    outgoing.on("error", (cause) => {
      reject(
        new HttpError(502, "The worker that had this request has gone.", { code: "WORKER_GONE", cause }),
      );
    });
    outgoing.on("response", (answer) => {
      // The other worker's hooks have had their say, so this answer goes around those of this one.
      c.reply.pass();
      // Node frames the body anew, in the way that this visitor can read.
      const headers = withoutHeaders(withoutHeaders(answer.rawHeaders, HOP), /^transfer-encoding$/i);
      if (c.server.stopping || !request.complete) headers.push("connection", "close");
      c.reply.raw.writeHead(answer.statusCode ?? 502, headers);
      pipeline(answer, c.reply.raw, ignore);
      resolve();
    });
    // A target that refuses early stops reading. What is left is dropped, so that the visitor hears it.
    outgoing.on("close", () => request.unpipe(outgoing).resume());
    outgoing.flushHeaders();
    request.pipe(outgoing);
  });
}
