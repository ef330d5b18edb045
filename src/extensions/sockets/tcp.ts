import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { badOption, wholeNumber } from "../../base/options.ts";
import { joinAddress, type Payload, Service, type ServiceOptions, withinGrace } from "./service.ts";
import type { TcpClient } from "./tcp-client.ts";

/**
 * Settings of {@link tcp}.
 *
 * @example
 * tcp({ port: 7000, maxConnections: 100 }, (client) => client.readLine());
 */
export interface TcpOptions extends ServiceOptions {
  /** Further connections are refused. Default: 10,000. */
  maxConnections?: number;
  /** The longest line that `lines()` and `readLine()` take, in bytes. Default: 1 MiB. */
  maxLine?: number;
  /** Milliseconds of silence in both directions before a connection is closed; 0 is never. Default: 5 min. */
  idleTimeout?: number;
}

/** How long a finished connection waits for the client to close its side. */
const LINGER_MS = 1000;

/**
 * A TCP service. The handler runs once for each connection, which closes when the handler ends; text or
 * bytes that it returns are sent first. A handler that throws is logged, and costs only that connection.
 *
 * @example
 * export const shout = tcp(7000, async (client) => {
 *   for await (const line of client.lines()) await client.write(`${line.toUpperCase()}\n`);
 * });
 */
export function tcp(port: number | TcpOptions, handler: (client: TcpClient) => unknown): Service {
  const options = typeof port === "object" && port ? port : { port };
  const maxConnections = wholeNumber("The maxConnections of tcp", options.maxConnections ?? 10_000, 1);
  const maxLine = wholeNumber("The maxLine of tcp", options.maxLine ?? 2 ** 20, 1);
  const idleTimeout = wholeNumber("The idleTimeout of tcp", options.idleTimeout ?? 300_000, 0);
  if (typeof handler !== "function") throw badOption("The handler of tcp", handler, "a function");

  return new Service("tcp", options, async (port, host, fail) => {
    const { TcpClient } = await import("./tcp-client.ts");
    const open = new Map<Socket, AbortController>();
    let full = false;

    async function serve(socket: Socket): Promise<void> {
      const controller = new AbortController();
      const client = new TcpClient(socket, controller.signal, maxLine);
      open.set(socket, controller);
      socket.setTimeout(idleTimeout);
      // A client that vanishes is no fault of the service: its handler just sees the end.
      socket.on("error", () => socket.destroy()).on("timeout", () => socket.destroy());
      socket.once("close", () => {
        open.delete(socket);
        if (open.size <= maxConnections / 2) full = false;
        controller.abort();
      });
      try {
        const reply = await handler(client);
        if (reply !== undefined && reply !== null) await client.write(reply as Payload);
      } catch (error) {
        const justLeft = controller.signal.aborted && (error as Error | undefined)?.name === "AbortError";
        if (!justLeft) fail(error, joinAddress(client.ip, client.port));
      }
      finish(socket);
    }

    // Under workers, Node's own maxConnections refuses nobody: the primary offers the client round without end.
    function admit(socket: Socket): void {
      if (open.size < maxConnections) void serve(socket);
      else {
        socket.destroy();
        if (!full) fail(`refusing clients while ${maxConnections} (maxConnections) are connected`);
        full = true;
      }
    }

    // Half-open, so that a client may say all it has to say and then wait for the answer.
    const server = createServer({ allowHalfOpen: true, noDelay: true, keepAlive: true }, admit);
    await once(server.listen(port, host), "listening");
    server.on("error", fail);

    return {
      address: server.address() as AddressInfo,
      async close() {
        const closed = new Promise((resolve) => server.close(resolve));
        for (const controller of open.values()) controller.abort();
        await withinGrace([closed]);
        for (const socket of open.keys()) socket.destroy();
        await closed;
      },
    };
  });
}

/** Closing with input unread would reset the connection, and could cost the client the last answer. */
function finish(socket: Socket): void {
  socket.resume().end(() => setTimeout(() => socket.destroy(), LINGER_MS).unref());
}
