import type { RemoteInfo, Socket } from "node:dgram";
import { once } from "node:events";
import { badOption, wholeNumber } from "../../base/options.ts";
import {
  checkPayload,
  joinAddress,
  type Payload,
  Service,
  type ServiceOptions,
  withinGrace,
} from "./service.ts";

/**
 * Settings of {@link udp}.
 *
 * @example
 * udp({ port: 5005, maxPending: 100 }, (packet) => packet.data);
 */
export interface UdpOptions extends ServiceOptions {
  /** How many handlers may be unfinished at once; further packets are dropped. Default: 10,000. */
  maxPending?: number;
}

/**
 * One datagram, and the way back to its sender.
 *
 * @example
 * udp(5005, (packet) => packet.reply(`${packet.ip} said ${packet.text}`));
 */
export interface UdpPacket {
  readonly data: Buffer;
  /** The data as UTF-8. */
  readonly text: string;
  readonly ip: string;
  readonly port: number;
  /** Sends a datagram to the sender, now or later. A failure is logged, and never rejects. */
  reply(payload: Payload): Promise<void>;
}

/**
 * A UDP service. What the handler returns, if it is text or bytes, goes back to the sender. A handler
 * that throws is logged, and costs only that packet.
 *
 * @example
 * export const shout = udp(5005, (packet) => packet.text.toUpperCase());
 */
export function udp(port: number | UdpOptions, handler: (packet: UdpPacket) => unknown): Service {
  const options = typeof port === "object" && port ? port : { port };
  const maxPending = wholeNumber("The maxPending of udp", options.maxPending ?? 10_000, 1);
  if (typeof handler !== "function") throw badOption("The handler of udp", handler, "a function");

  return new Service("udp", options, async (port, host, fail) => {
    const socket = await bind(port, host);
    const pending = new Set<Promise<void>>();
    let overloaded = false;

    async function answer(data: Buffer, sender: RemoteInfo): Promise<void> {
      const failed = (cause: unknown) => fail(cause, joinAddress(sender.address, sender.port));
      const packet: UdpPacket = {
        data,
        get text() {
          return data.toString();
        },
        ip: sender.address,
        port: sender.port,
        reply: (payload) => send(socket, payload, sender).catch(failed),
      };
      try {
        const reply = await handler(packet);
        if (reply !== undefined && reply !== null) await packet.reply(reply as Payload);
      } catch (error) {
        failed(error);
      }
    }

    socket.on("error", fail).on("message", (data, sender) => {
      if (pending.size >= maxPending) {
        // One line for each flood, or the log would be flooded too.
        if (!overloaded) fail(`dropping packets while ${maxPending} handlers (maxPending) are unfinished`);
        overloaded = true;
        return;
      }
      if (pending.size === 0) overloaded = false;
      const work: Promise<void> = answer(data, sender).finally(() => pending.delete(work));
      pending.add(work);
    });

    return {
      address: socket.address(),
      async close() {
        socket.removeAllListeners("message");
        await withinGrace(pending);
        await once(socket.close(), "close");
      },
    };
  });
}

async function bind(port: number, host: string): Promise<Socket> {
  const { createSocket } = await import("node:dgram");
  const socket = createSocket(host.includes(":") ? "udp6" : "udp4");
  try {
    const listening = once(socket, "listening");
    socket.bind(port, host);
    await listening;
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

function send(socket: Socket, payload: Payload, to: RemoteInfo): Promise<void> {
  return new Promise((resolve, reject) => {
    socket.send(checkPayload(payload), to.port, to.address, (error) => (error ? reject(error) : resolve()));
  });
}
