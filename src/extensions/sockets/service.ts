import type { AddressInfo } from "node:net";
import { codeOf, messageOf } from "../../base/error.ts";
import { badOption, wholeNumber } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { Extension, type Server } from "../../server/index.ts";

/**
 * Where a `udp` or `tcp` service listens.
 *
 * @example
 * udp({ host: "0.0.0.0", port: 5005 }, (packet) => packet.data);
 */
export interface ServiceOptions {
  /** 0 takes any free port. */
  port: number;
  /** Default: `127.0.0.1`, which only this machine can reach. */
  host?: string;
}

/** What a handler may send: text, which goes out as UTF-8, or bytes. */
export type Payload = string | Uint8Array;

/** An open port, as a protocol hands it to its Service. */
export interface Listener {
  address: AddressInfo;
  close(): Promise<void>;
}

type Listen = (
  port: number,
  host: string,
  fail: (cause: unknown, peer?: string) => void,
) => Promise<Listener>;

const LISTEN_ADVICE: Record<string, string> = {
  EADDRINUSE: "the port is taken. Stop what holds it, or choose another",
  EACCES: "this user may not open that port. Choose one above 1023",
  EADDRNOTAVAIL: "that is not an address of this machine",
};

/**
 * A UDP or TCP port, made by `udp` or `tcp`. Exported from an app, it starts and stops with the server.
 *
 * @example
 * const echo = await udp(0, (packet) => packet.data).start();
 * console.log(echo.port);
 * await echo.stop();
 */
export class Service extends Extension {
  override readonly serves = true;
  readonly protocol: "udp" | "tcp";
  readonly host: string;
  readonly #port: number;
  readonly #listen: Listen;
  #opening: Promise<Listener> | undefined;
  #listener: Listener | undefined;
  readonly #waiting: (() => void)[] = [];
  #server: Server | undefined;

  /** @internal */
  constructor(protocol: "udp" | "tcp", options: ServiceOptions, listen: Listen) {
    super();
    const { port, host = "127.0.0.1" } = options;
    if (typeof host !== "string" || !host) throw badOption(`The host of ${protocol}`, host, "an address");
    this.protocol = protocol;
    this.host = host;
    this.#port = wholeNumber(`The port of ${protocol}`, port, 0, 65535);
    this.#listen = listen;
  }

  /** The port in use. Before the start, the one that was asked for. */
  get port(): number {
    return this.#listener?.address.port ?? this.#port;
  }

  /** Such as `udp://127.0.0.1:5353`. */
  get url(): string {
    return `${this.protocol}://${joinAddress(this.host, this.port)}`;
  }

  get listening(): boolean {
    return this.#listener !== undefined;
  }

  /** Resolves once the port is open, and so known. */
  whenListening(): Promise<void> {
    return this.listening ? Promise.resolve() : new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Opens the port, unless it is open. */
  async start(): Promise<this> {
    this.#opening ??= this.#listen(this.#port, this.host, (cause, peer) => this.#report(cause, peer));
    const opening = this.#opening;
    try {
      const listener = await opening;
      if (this.#opening === opening) this.#listener = listener;
      for (const resolve of this.#waiting.splice(0)) resolve();
      return this;
    } catch (cause) {
      if (this.#opening === opening) this.#opening = undefined;
      const reason = LISTEN_ADVICE[codeOf(cause) ?? ""] ?? messageOf(cause);
      throw new ToolipsError("LISTEN_FAILED", `Cannot listen on ${this.url}: ${reason}.`, { cause });
    }
  }

  /** Closes the port, after giving running handlers a moment to finish. It can be started again. */
  async stop(): Promise<void> {
    const opening = this.#opening;
    this.#opening = this.#listener = undefined;
    // A failure to open was already thrown to whoever started the service.
    await (await opening?.catch(() => undefined))?.close();
  }

  override async onStart(server: Server): Promise<void> {
    this.#server = server;
    await this.start();
  }

  override onStop(): Promise<void> {
    return this.stop();
  }

  #report(cause: unknown, peer: string | undefined): void {
    const message = `${this.url} failed${peer ? ` for ${peer}` : ""}: ${messageOf(cause)}`;
    const error = new ToolipsError("SERVICE_FAILED", message, { cause });
    if (this.#server) this.#server.report(error);
    else console.error(error);
  }
}

export function joinAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function checkPayload(value: unknown): Payload {
  if (typeof value === "string" || value instanceof Uint8Array) return value;
  throw badOption("What a service sends", value, "a string or bytes (for JSON, call JSON.stringify)");
}

/** Waits for `work`, but for no longer than a stop should take. */
export async function withinGrace(work: Iterable<Promise<unknown>>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise((resolve) => {
    timer = setTimeout(resolve, 2000);
  });
  await Promise.race([Promise.allSettled(work), deadline]);
  clearTimeout(timer);
}
