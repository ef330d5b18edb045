import type { WebSocket as Socket } from "ws";
import { ignore } from "../base/promises.ts";
import {
  CLOSE_FORBIDDEN,
  CLOSE_LEFT,
  type ClientMessage,
  PART,
  SESSION_PATH,
  type ServerMessage,
  unpack,
} from "../session/protocol.ts";
import { Session } from "../session/session.ts";
import { pageOfToken } from "../session/visitor.ts";
import type { Network } from "./network.ts";

/** Listens in on a page's sockets, to know when the server has answered all that the client has sent. */
export class Wire {
  /** Whether the server closed the last socket because the page may not go on. */
  forbidden = false;
  /** What the server has said of failed callbacks. The client raises the same codes for failures of its own. */
  readonly callbackFailures = new Set<string>();
  readonly #network: Network;
  readonly #sockets = new Set<Socket>();
  /** The socket of the page that is shown. A navigation swaps in another, which numbers its events afresh. */
  #current: Socket | undefined;
  #tab: string | null = null;
  #connecting = false;
  #syncing = false;
  #sent = 0;
  #done = 0;
  #token = "";
  #seen = 0;

  constructor(network: Network) {
    this.#network = network;
  }

  /** What the page is waiting for, if anything. */
  get awaited(): string | undefined {
    if (this.#connecting) return "its socket to open";
    return this.#syncing || this.#done < this.#sent ? "a callback to end" : undefined;
  }

  /** Whether the server is still at work on the page, or has sent a patch that has not come yet. */
  get isBusy(): boolean {
    const page = this.#network.server.extensions.get(Session)?.pages.get(pageOfToken(this.#token))?.core;
    return page !== undefined && (!page.queue.idle || page.views?.isBusy || page.outbox.number > this.#seen);
  }

  /** The page's `WebSocket`. `guard` reports what a listener throws. */
  socketClass(guard: (action: () => void) => void): unknown {
    const open = (address: string): Socket => {
      const url = new URL(address);
      if (!this.#network.reaches(url))
        throw new Error(`A page under test cannot open a socket to ${url.host}.`);
      const socket = this.#network.socket(url).on("error", ignore);
      this.#sockets.add(socket.on("close", () => this.#sockets.delete(socket)));
      return url.pathname.endsWith(`${SESSION_PATH}socket`) ? this.#tap(socket, url, guard) : socket;
    };
    return new Proxy(Object, { construct: (_, [address]) => open(address) });
  }

  /** Cuts the sockets, as a network would. */
  cut(): void {
    for (const socket of this.#sockets) socket.terminate();
  }

  #tap(socket: Socket, url: URL, guard: (action: () => void) => void): Socket {
    const [send, emit] = [socket.send.bind(socket), socket.emit.bind(socket)];
    const tab = url.searchParams.get("tab");
    if (tab !== this.#tab) this.#sent = this.#done = 0;
    [this.#current, this.#tab, this.#connecting] = [socket, tab, true];
    [this.#token, this.#seen] = [url.searchParams.get("token") ?? "", Number(url.searchParams.get("seen"))];
    let parts = "";
    /** A message can be read only when it is whole, so until then the client gets empty parts. */
    const whole = (data: string): string => {
      const text = parts + data;
      parts = data.startsWith(PART) ? parts + data.slice(1) : "";
      return data.startsWith(PART) ? PART : JSON.stringify(this.#noteReceived(JSON.parse(unpack(text))));
    };
    return Object.assign(socket, {
      send: (data: string | ArrayBuffer): void => {
        if (typeof data === "string") this.#noteSent(JSON.parse(data));
        send(typeof data === "string" ? data : new Uint8Array(data));
      },
      emit: (type: string, first: unknown, ...rest: unknown[]): boolean => {
        if (socket !== this.#current) return emit(type, first, ...rest);
        if (type === "close") this.#noteClosed(first as number);
        const value = type === "message" ? whole(`${first}`) : first;
        guard(() => emit(type, value, ...rest));
        return true;
      },
    });
  }

  #noteSent(message: ClientMessage): void {
    if (message[0] === "event") this.#sent = Math.max(this.#sent, message[1]);
    if (message[0] === "sync") this.#syncing = true;
  }

  /** Gives the message without its `sleep` operations, so that a patch is applied at once. */
  #noteReceived(message: ServerMessage): unknown {
    if (message[0] === "welcome") this.#connecting = this.#syncing = false;
    if (typeof message[0] !== "number") return message;
    const [number, done, , operations] = message;
    this.#seen = number;
    this.#done = Math.max(this.#done, done);
    for (const operation of operations) if (operation[0] === "error") this.callbackFailures.add(operation[2]);
    if (operations.some(([name]) => name === "sync")) this.#syncing = false;
    return (message as readonly unknown[]).with(
      3,
      operations.filter(([name]) => name !== "sleep"),
    );
  }

  #noteClosed(code: number): void {
    this.forbidden = code === CLOSE_FORBIDDEN;
    this.#connecting = code < CLOSE_LEFT;
    this.#syncing = false;
    if (code >= CLOSE_LEFT) this.#done = this.#sent;
  }
}
