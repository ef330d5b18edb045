import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import type { Duplex } from "node:stream";
import { ToolipsError } from "../../components/index.ts";
import { type Connection, HttpError } from "../../server/index.ts";
import { publicHeader, requestPath } from "./addresses.ts";
import { exchange, type Incoming, type Outgoing, UpstreamFailure } from "./exchange.ts";
import { endToEnd, hopsLeft, requestHeaders } from "./headers.ts";
import type { Settings } from "./proxy.ts";
import type { UpstreamPool } from "./upstreams.ts";

/** Methods that can be sent twice without harm. */
const SAFE = new Set(["GET", "HEAD", "OPTIONS"]);

/** Answers `c` with what an upstream says. It settles when the answer has ended. */
export async function forward(c: Connection, pool: UpstreamPool, settings: Settings): Promise<void> {
  if (c.headersSent) {
    const message =
      "proxy(c, …) found the request already answered. Return or await it, before any other answer.";
    return c.server.report(new ToolipsError("ALREADY_ANSWERED", message), c);
  }
  if (hopsLeft(c) === 0) {
    if (c.method === "OPTIONS") return c.respond(undefined, { status: 204 });
    throw new HttpError(400, "Max-Forwards ends this TRACE at a proxy, which does not echo requests.");
  }
  const { request } = c;
  const hasBody = "transfer-encoding" in request.headers || Number(request.headers["content-length"]) > 0;
  const body = !hasBody ? undefined : request.readableDidRead ? await c.bytes() : request;
  const { response, tunnel, upstream } = await reach(c, pool, settings, body);
  c.onEnd(() => response.destroy());
  const { statusCode = 0 } = response;
  if (statusCode < 200 || statusCode > 599) {
    tunnel?.destroy();
    throw noAnswer(502, `${upstream.origin}: it answered with the status ${statusCode}`);
  }

  const out = c.takeOver();
  for (const [name, value = ""] of Object.entries(endToEnd(response.headers))) {
    if (name === "set-cookie") out.appendHeader(name, value);
    else if (name === "vary") c.vary(String(value));
    else out.setHeader(name, publicHeader(c, name, String(value), upstream, settings));
  }
  out.writeHead(statusCode);
  // The first chunk of a stream of events may be long in coming.
  if (!response.headers["content-length"]) out.flushHeaders();
  await new Promise<void>((resolve, reject) => {
    const cutOff = (why: string) =>
      reject(new ToolipsError("UPSTREAM_CUT_OFF", `The answer of ${upstream.origin} is incomplete: ${why}.`));
    const timer = watchSilence(response, settings.idleTimeout, cutOff);
    response.on("error", () => cutOff("it closed the connection")).pipe(out);
    c.onEnd(() => {
      resolve();
      clearTimeout(timer);
    });
  });
}

function watchSilence(response: IncomingMessage, ms: number, cutOff: (why: string) => void) {
  if (ms === 0) return undefined;
  // While the visitor is the slow one, the upstream's silence means nothing.
  const expire = () =>
    response.isPaused() || response.complete
      ? timer.refresh()
      : cutOff(`it sent nothing for ${ms} ms (idleTimeout)`);
  const timer: NodeJS.Timeout = setTimeout(expire, ms);
  response.on("data", () => timer.refresh()).on("resume", () => timer.refresh());
  return timer;
}

/** Joins the visitor's WebSocket to an upstream's. */
export async function tunnel(
  c: Connection,
  socket: Duplex,
  head: Buffer,
  pool: UpstreamPool,
  settings: Settings,
): Promise<void> {
  const wish = { connection: "Upgrade", upgrade: "websocket" };
  const { response, tunnel: far, upstream } = await reach(c, pool, settings, undefined, wish);
  if (!far) {
    const { statusCode = 0 } = response.destroy();
    if (statusCode >= 400 && statusCode < 500) throw new HttpError(statusCode);
    throw noAnswer(502, `${upstream.origin}: it answered a WebSocket request with the status ${statusCode}`);
  }
  const lines = Object.entries({ ...endToEnd(response.headers), ...wish }).flatMap(([name, value]) =>
    [value].flat().map((one) => `${name}: ${one}\r\n`),
  );
  socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join("")}\r\n`, "latin1");
  far.setTimeout(0).setNoDelay().write(head);
  socket.pipe(far).pipe(socket);
  far.once("close", () => socket.end(() => socket.destroy()));
  c.onEnd(() => far.destroy());
}

/** Tries the upstreams in turn, for as long as it is certain that no request would take effect twice. */
async function reach(
  c: Connection,
  pool: UpstreamPool,
  settings: Settings,
  body: Outgoing["body"],
  upgrade?: OutgoingHttpHeaders,
): Promise<Incoming & { upstream: URL }> {
  const { method, signal } = c;
  const { timeout, ca } = settings;
  const waiting = pool.next();
  const failures: string[] = [];
  let timedOut = false;
  for (let upstream = waiting.shift(); upstream; upstream = waiting.shift()) {
    const path = requestPath(c, upstream, settings);
    const headers = { ...requestHeaders(c, upstream, settings), ...upgrade };
    if (!body) for (const name of ["content-length", "transfer-encoding"]) delete headers[name];
    try {
      return {
        ...(await exchange(upstream, { method, path, headers, body, timeout, ca, signal })),
        upstream,
      };
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof UpstreamFailure)) throw error;
      // Each such try uses up one kept-alive socket, so this ends.
      if (error.stage === "stale" && !body && SAFE.has(method)) {
        waiting.unshift(upstream);
        continue;
      }
      const failure = `${upstream.origin}: ${error.message}`;
      failures.push(failure);
      timedOut = error.timedOut;
      if (error.stage !== "unsent") break;
      if (pool.markDown(upstream) && waiting.length > 0) c.server.warn(`The proxy passes over ${failure}`);
    }
  }
  throw noAnswer(timedOut ? 504 : 502, failures.join("; "));
}

/** The visitor sees the message, so the upstream's address goes in the cause, which only the log shows. */
function noAnswer(status: 502 | 504, detail: string): HttpError {
  const message = `The server behind this one ${status === 504 ? "took too long to answer" : "gave no answer"}.`;
  const code = status === 504 ? "UPSTREAM_TIMEOUT" : "UPSTREAM_DOWN";
  return new HttpError(status, message, { code, cause: new ToolipsError(code, detail) });
}
