import type { Server as HttpServer } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { runnable } from "../../base/compiled-apps.ts";
import { ignore } from "../../base/promises.ts";
import type { Connection } from "../connection.ts";
import { startTimeouts } from "../lifecycle/listener.ts";
import type { Cluster } from "./cluster.ts";
import { type Hooks, type Setup, type ToPrimary, type ToWorker, wrap } from "./messages.ts";
import { Port, type ServicePort } from "./port.ts";
import { type Arrival, addressOf, connectToWorker, relayRequest, relaySocket } from "./worker-relay.ts";

/**
 * The default export of a service's module. It runs in the primary, once for each `worker.connect`; the
 * module's variables are shared by all workers, and outlive them.
 *
 * @example
 * let next = 0;
 * export default ((port) => port.onMessage(() => port.send(++next))) satisfies PrimaryService;
 */
export type PrimaryService = (port: ServicePort, caller: ServiceCaller) => void;

/**
 * Who is at the other end of a PrimaryService's port.
 *
 * @example
 * const greet: PrimaryService = (port, caller) => port.send(`Hello, ${caller.worker}`);
 */
export interface ServiceCaller {
  /** The worker's `id`. */
  readonly worker: string;
  readonly cluster: Cluster;
}

export function tellPrimary(message: ToPrimary, sent: () => void = ignore): void {
  process.send?.(wrap(message), undefined, undefined, sent);
}

/**
 * This process as one of several workers: `server.worker`. An extension uses it to keep something in the
 * primary, and to pass a request to the worker that should have it.
 *
 * @example
 * if (await c.server.worker?.forward(c, owner)) return;
 */
export class Worker {
  /** Names this process. No other worker has had the name, or will. */
  readonly id: string;
  readonly #setup: Setup;
  readonly #ports: Port[] = [];
  readonly #arrivals = new WeakSet<object>();
  #listener: HttpServer | undefined;
  #bound: (origin: string) => void = ignore;
  #release: () => void = ignore;
  readonly #released = new Promise<void>((resolve) => {
    this.#release = resolve;
  });
  #serving = false;

  /** @internal */
  constructor(setup: Setup) {
    this.id = setup.id;
    this.#setup = setup;
  }

  /** Opens a channel to the PrimaryService in a module, which the primary loads on first use. */
  connect(module: URL): ServicePort {
    const number = this.#ports.length;
    const port = new Port((message) => tellPrimary(["service", number, message]));
    this.#ports.push(port);
    tellPrimary(["connect", number, runnable(module.href)]);
    return port;
  }

  /** Whether another worker passed this request on. Such a request is never passed on again. */
  isForwarded(c: Connection<object>): boolean {
    return this.#arrivals.has(c.request.socket);
  }

  /** Has another worker answer a request whose body is unread. Gives false, having done nothing, if it cannot. */
  async forward(c: Connection<object>, to: string): Promise<boolean> {
    const inner = await this.#connectToWorker(c as Connection, to, false);
    if (inner) await relayRequest(c as Connection, inner);
    return inner !== undefined;
  }

  /** The same for `onUpgrade`. A worker that is stopping takes no socket. */
  async forwardUpgrade(c: Connection<object>, socket: Duplex, head: Buffer, to: string): Promise<boolean> {
    const inner = await this.#connectToWorker(c as Connection, to, true);
    if (inner) relaySocket(c.request, socket, head, inner);
    return inner !== undefined;
  }

  /** @internal Takes the place of listening: the primary holds the port. Gives the origin. */
  bind(listener: HttpServer): Promise<string> {
    this.#listener = startTimeouts(listener);
    tellPrimary(["listen"]);
    return new Promise((resolve) => {
      this.#bound = resolve;
    });
  }

  /** @internal */
  begin(hooks: Hooks): void {
    this.#serving = true;
    tellPrimary(["ready", hooks]);
  }

  /** @internal Resolves once the primary sends no more connections. */
  async retire(): Promise<void> {
    if (!this.#serving) return;
    tellPrimary(["leaving"]);
    await this.#released;
  }

  /** @internal Gives a socket from another worker the looks of the visitor's own. */
  noteArrival(socket: Socket, { remoteAddress, encrypted }: Arrival): void {
    Object.defineProperties(socket, {
      remoteAddress: { value: remoteAddress },
      encrypted: { value: encrypted },
    });
    this.#arrivals.add(socket);
  }

  /** @internal */
  receive(message: ToWorker, socket: Socket | undefined): void {
    if (message[0] === "service") this.#ports[message[1]]?.receive(message[2]);
    else if (message[0] === "listening") this.#bound(message[1]);
    else if (message[0] === "check") tellPrimary(["checked", message[1]]);
    else if (message[0] === "ping") tellPrimary(["pong"]);
    else if (message[0] === "stop") this.#release();
    else if (message[0] === "connection") {
      tellPrimary(["accepted", message[1]]);
      if (!socket) return;
      socket.allowHalfOpen = true;
      if (this.#listener) this.#listener.emit("connection", socket.setNoDelay(true));
      else socket.destroy();
    }
  }

  async #connectToWorker(c: Connection, to: string, upgrade: boolean): Promise<Socket | undefined> {
    // The name may have come from a visitor, and becomes part of a path.
    if (to === this.id || !/^[\da-f]{10}$/.test(to) || this.isForwarded(c)) return undefined;
    return connectToWorker(addressOf(this.#setup.folder, to), c, upgrade);
  }
}
