// A revival's request, sent again by the process that holds the page's socket.
import { createCipheriv, createDecipheriv, createHash, randomBytes } from "node:crypto";
import { createServer, type Server as HttpServer } from "node:http";
import type { TLSSocket } from "node:tls";
import type { Connection } from "../../server/connection.ts";
import { dispatchTo } from "../../server/lifecycle/dispatch.ts";

/** A GET as it reached this machine, and so with all that a proxy has added. */
export interface Head {
  readonly path: string;
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** The address of the other end, which may be a proxy. */
  readonly peer: string;
  readonly isEncrypted: boolean;
}

/** Headers that are about one connection, one body or one cached copy. */
const NOT_REPEATED =
  /^(:.*|connection|upgrade|host|expect|accept-encoding|content-.*|transfer-encoding|sec-websocket-.*|if-.*|range)$/;

export function headOf(c: Connection): Head {
  const { rawHeaders, socket } = c.request;
  const headers: [string, string][] = [["host", c.headers.host ?? c.host]];
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = (rawHeaders[at] as string).toLowerCase();
    if (!NOT_REPEATED.test(name)) headers.push([name, rawHeaders[at + 1] as string]);
  }
  const { remoteAddress: peer = "", encrypted } = socket as TLSSocket;
  return { path: c.url.pathname + c.url.search, headers, peer, isEncrypted: encrypted === true };
}

/** For each server that sockets come through, one that takes requests from memory to its listeners. */
const entrances = new WeakMap<HttpServer, HttpServer>();

function entranceOf(host: HttpServer): HttpServer {
  const entrance =
    entrances.get(host) ?? createServer((request, response) => host.emit("request", request, response));
  entrances.set(host, entrance);
  return entrance;
}

/**
 * Sends a request to the server that `c` came through, so that a host framework's guards and middleware run. Gives
 * the status once the answer has ended.
 */
export async function replay(c: Connection, { path, headers, peer, isEncrypted }: Head): Promise<number> {
  const { server: host } = c.request.socket as { server?: HttpServer };
  try {
    const request = new Request(`${isEncrypted ? "https" : "http"}://localhost${path}`, {
      signal: AbortSignal.timeout(c.server.limits.answer),
    });
    // A browser's Request, which a test environment may have put in Node's place, drops cookies as it is made.
    for (const [name, value] of headers) request.headers.append(name, value);
    const response = await (host?.listenerCount?.("request")
      ? dispatchTo(entranceOf(host), request, { ip: peer })
      : c.server.dispatch(request, { ip: peer }));
    // A page is complete only when its streamed answer has ended.
    if (/html/.test(response.headers.get("content-type") ?? "")) await response.arrayBuffer();
    else await response.body?.cancel();
    return response.status;
  } catch {
    return 500;
  }
}

const [IV_SIZE, TAG_SIZE] = [12, 16];
const cipherKey = (key: string): Buffer => createHash("sha256").update(`cipher ${key}`).digest();

/** A Head has the visitor's cookies, which the Store has no business reading. */
export function seal(head: Head, key: string): string {
  const iv = randomBytes(IV_SIZE);
  const cipher = createCipheriv("aes-256-gcm", cipherKey(key), iv);
  const parts = [iv, cipher.update(JSON.stringify(head)), cipher.final(), cipher.getAuthTag()];
  return Buffer.concat(parts).toString("base64");
}

export function unseal(text: string, key: string): Head | undefined {
  const bytes = Buffer.from(text, "base64");
  try {
    const cipher = createDecipheriv("aes-256-gcm", cipherKey(key), bytes.subarray(0, IV_SIZE));
    cipher.setAuthTag(bytes.subarray(-TAG_SIZE));
    return JSON.parse(
      `${Buffer.concat([cipher.update(bytes.subarray(IV_SIZE, -TAG_SIZE)), cipher.final()])}`,
    );
  } catch {
    return undefined;
  }
}
