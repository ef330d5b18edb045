import type { RawData, WebSocket } from "ws";
import type { Mirror } from "../mirror/mirror.ts";
import type { Page } from "../page/page.ts";
import {
  CHUNK_HEADER,
  CLOSE_LEFT,
  CLOSE_MALFORMED,
  CLOSE_RETRY,
  type ClientMessage,
  type PatchOperation,
} from "../protocol.ts";
import { Receiver } from "../uploads/receiver.ts";
import { parseMessage } from "./messages.ts";
import { trace } from "./trace.ts";

/** How long a page stays among a room's members without a socket, so that a short cut does not show. */
const PRESENCE_GRACE = 2000;

/** A page's tie to its browser, over one socket after another. */
export class PageSocket {
  /** The browser tab that first connected. No other may. */
  tab: string | undefined;
  /** Whether the page counts among its rooms' members. */
  present = false;
  /** True while the page's route is running again for a socket that waits. */
  reviving = false;
  /** The digest of the elements that the page was rendered with. */
  elements: number | undefined;
  readonly #page: Page;
  #heard = false;
  #heardAt = 0;
  #pingedAt = 0;
  #syncing = false;
  #grace: NodeJS.Timeout | undefined;

  constructor(page: Page) {
    this.#page = page;
  }

  /** Makes a socket the page's own, in place of any other, and sends it what the browser has missed. */
  attach(socket: WebSocket, seen: number, token: string | undefined): void {
    const page = this.#page;
    const { outbox } = page;
    outbox.socket?.terminate();
    outbox.socket = socket;
    this.#heardAt = this.#pingedAt = Date.now();
    socket.on("message", (data, isBinary) => outbox.socket === socket && this.#receive(data, isBinary));
    socket.on("close", (code) => outbox.socket === socket && this.#detach(code));
    page.registry.track(page);
    const elements = seen === 0 ? this.elements : undefined;
    outbox.say(["welcome", { life: page.incarnation, done: outbox.done, elements, token }]);
    outbox.replay(seen);
    if (outbox.stale && outbox.caughtUp) this.#sync();
    clearTimeout(this.#grace);
    this.#grace = undefined;
    this.#setPresent(true);
  }

  close(code: number, reason: string): void {
    const { outbox } = this.#page;
    clearTimeout(this.#grace);
    outbox.socket?.close(code, reason);
    outbox.socket = undefined;
  }

  /** Sends a heartbeat if one is due before the next call, and cuts a socket that has gone silent. */
  checkPulse(now: number, period: number): void {
    const { outbox, registry } = this.#page;
    if (this.#heard) this.#heardAt = now;
    this.#heard = false;
    if (now - this.#heardAt >= registry.limits.silence) outbox.socket?.terminate();
    else if (now - this.#pingedAt + period > registry.limits.heartbeat) {
      this.#pingedAt = now;
      outbox.say(["ping"]);
    }
  }

  #receive(data: RawData, isBinary: boolean): void {
    const { outbox, registry } = this.#page;
    // A client could acknowledge what it has not read, so the socket's own buffer is bounded too.
    if ((outbox.socket?.bufferedAmount ?? 0) > 3 * outbox.size + registry.limits.buffer) {
      outbox.socket?.terminate();
      // Messages that ws has already read would otherwise still be answered.
      this.#detach(CLOSE_RETRY);
    } else this.#take(data, isBinary);
  }

  #take(data: RawData, isBinary: boolean): void {
    const page = this.#page;
    const { outbox } = page;
    if (isBinary && (data as Buffer).length > CHUNK_HEADER) {
      this.#heard = true;
      Receiver.of(page).chunk(data as Buffer);
      return;
    }
    let message: ClientMessage;
    try {
      const text = isBinary ? "" : data.toString();
      trace(false, text);
      message = parseMessage(text);
    } catch (error) {
      this.close(CLOSE_MALFORMED, (error as Error).message);
      this.#detach(CLOSE_MALFORMED);
      return;
    }
    this.#heard = true;
    if (message[0] === "sync") outbox.stale = true;
    else if (message[0] === "upload") Receiver.of(page).resume(message[1]);
    else outbox.acknowledge(message[0] === "seen" ? message[1] : message[2]);
    if (message[0] === "event") page.runner.receive(message, (data as Buffer).length);
    if (outbox.stale && outbox.caughtUp) this.#sync();
  }

  #detach(code: number): void {
    const page = this.#page;
    page.outbox.socket = undefined;
    if (code === CLOSE_LEFT) page.runner.finishWith(() => page.end(CLOSE_LEFT, ""), true);
    page.registry.track(page);
    if (page.closed) return;
    if (page.memberships) this.#grace = setTimeout(() => this.#setPresent(false), PRESENCE_GRACE).unref();
    else this.present = false;
  }

  #setPresent(present: boolean): void {
    if (this.present === present) return;
    this.present = present;
    this.#page.registry.rooms.showPresence(this.#page);
  }

  /** Sends the whole page, between callbacks, for the browser to compare with what it has. */
  #sync(): void {
    if (this.#syncing) return;
    this.#syncing = true;
    const step = (page: Page): void => {
      const mirror = page.mirror as Mirror;
      const operations: PatchOperation[] = [
        ["css", mirror.css],
        ["sync", mirror.root.html],
      ];
      this.#syncing = page.outbox.stale = false;
      page.send(JSON.stringify(operations));
    };
    this.#page.runner.add({ type: "sync", step });
  }
}
