import { createServer, type Server as HttpServer, type ServerOptions } from "node:http";
import type { AddressInfo, Server as NetServer } from "node:net";
import { describe, ToolipsError } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import { badOption, wholeNumber } from "../../base/options.ts";
import type { ServerLimits } from "../limits.ts";
import { loadTls, type TlsOptions } from "./tls.ts";

/**
 * Where a server listens.
 *
 * @example
 * await server.listen({ host: "0.0.0.0", port: 3000 });
 */
export interface ListenOptions {
  /** Default `127.0.0.1`. `0.0.0.0` or `::` opens the server to other machines. */
  readonly host?: string | undefined;
  /** Default 8000. With 0 the system picks a free one. */
  readonly port?: number | undefined;
  /** Serves HTTPS. `cert`, `key`, `ca` and `pfx` may name a file. */
  readonly tls?: TlsOptions | undefined;
}

export const listenOptionNames = ["host", "port", "tls"];

function timeoutsOf(limits: ServerLimits): ServerOptions {
  return {
    headersTimeout: Math.min(limits.stall, limits.request),
    requestTimeout: limits.request,
    connectionsCheckingInterval: Math.min(limits.stall, limits.request, 5000),
    // Node adds a margin, which must still fit a timer. To it, 0 is never.
    keepAliveTimeout: limits.keepAlive > longestTimer / 2 ? 0 : limits.keepAlive,
  };
}

/** Node starts to enforce the time-outs of headers and requests at this event, and stops at `close`. */
export function startTimeouts(portless: HttpServer): HttpServer {
  portless.emit("listening");
  return portless;
}

/** An HTTP server that never listens, for sockets that are handed to it. */
export function createAdopter(limits: ServerLimits): HttpServer {
  return startTimeouts(createServer(timeoutsOf(limits)));
}

export async function createListener(tls: TlsOptions | undefined, limits: ServerLimits): Promise<HttpServer> {
  const timeouts = timeoutsOf(limits);
  const secure = tls && { ...timeouts, handshakeTimeout: limits.stall, ...(await loadTls(tls)) };
  return secure ? (await import("node:https")).createServer(secure) : createServer(timeouts);
}

/** The host and port to listen on, checked. */
export function addressToBind({
  host = "127.0.0.1",
  port = 8000,
}: ListenOptions): [host: string, port: number] {
  if (typeof host !== "string" || host === "")
    throw badOption("host", host, 'an address such as "127.0.0.1"');
  return [host, wholeNumber("port", port, 0, 65535)];
}

/** Listens, and resolves to the origin at which this machine reaches the server. */
export async function bind(http: NetServer, options: ListenOptions): Promise<string> {
  const [host, port] = addressToBind(options);
  await new Promise<void>((resolve, reject) => {
    const onError = (cause: NodeJS.ErrnoException) => reject(explain(cause, host, port));
    http.once("error", onError).listen(port, host, () => {
      http.off("error", onError);
      resolve();
    });
  });
  const reachable = host === "0.0.0.0" ? "127.0.0.1" : host === "::" ? "localhost" : host;
  const name = reachable.includes(":") ? `[${reachable}]` : reachable;
  return `${options.tls ? "https" : "http"}://${name}:${(http.address() as AddressInfo).port}`;
}

function explain(cause: NodeJS.ErrnoException, host: string, port: number): ToolipsError {
  if (cause.code === "EADDRINUSE") {
    const message = `Port ${port} on ${host} is taken. Stop the program that holds it, or pass another port (0 picks a free one).`;
    return new ToolipsError("PORT_TAKEN", message, { cause });
  }
  const advice =
    cause.code === "EACCES"
      ? "Ports below 1024 need privileges; pick a higher one."
      : 'The host must be an address of this machine, such as "127.0.0.1" or "0.0.0.0".';
  return new ToolipsError(
    "CANNOT_LISTEN",
    `Cannot listen on ${describe(host)}, port ${port} (${cause.code}). ${advice}`,
    {
      cause,
    },
  );
}
