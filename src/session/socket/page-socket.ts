import type { SessionLimits } from "../limits.ts";
import { digestOf } from "../mirror/scan.ts";
import {
  CLOSE_LEFT,
  CLOSE_MALFORMED,
  CLOSE_RETRY,
  type PatchOperation,
  PROTOCOL_REVISION,
  type ServerMessage,
} from "../protocol.ts";
import { bytesFrom } from "./frames.ts";
import type { Hello } from "./hello.ts";
import { type Link, type LinkReader, readWith } from "./link.ts";
import { type BrowserEvent, type BrowserMessage, type Chunk, decodeMessage } from "./messages.ts";
import type { Outbox } from "./outbox.ts";

/** How long a page stays among a room's members without a socket, so that a short cut does not show. */
const PRESENCE_GRACE = 2000;
/** A part has this many characters for each millisecond of `limits.silence`, so a few kB/s keep a socket alive. */
const [PART_RATE, SMALLEST_PART] = [2, 1024];

/** A time as its lowest 32 bits, which V8 keeps with no allocation: 32 bytes less for each page. */
const stamp = (time: number): number => time | 0;
const since = (then: number, now: number): number => stamp(now - then);

/** What a socket needs of its page, and what it tells it. */
export interface SocketOwner {
  readonly incarnation: string;
  readonly closed: boolean;
  readonly inRooms: boolean;
  readonly host: { readonly limits: SessionLimits };
  readonly outbox: Outbox;
  readonly queue: { add(step: () => void): void };
  readonly document: { whole(): PatchOperation[] };
  readonly uploads: { chunk(chunk: Chunk): void; resume(id: number): void };
  receive(event: BrowserEvent): void;
  send(operations: string): void;
  socketChanged(): void;
  presenceChanged(): void;
  endInTurn(code: number, reason: string): void;
}

/** A page's tie to its browser, over one socket after another. */
export class PageSocket implements LinkReader {
  readonly #page: SocketOwner;
  #tab: string | undefined;
  #present = false;
  /** The digest of the elements that the page was rendered with, or until a browser asks, their HTML. */
  #elements: number | string | undefined;
  #heard = false;
  #bytes = 0;
  #heardAt = 0;
  #pingedAt = 0;
  #syncing = false;
  #grace: NodeJS.Timeout | undefined;
  /** What the next socket is told after its welcome. */
  declare private notice: ServerMessage | undefined;

  constructor(page: SocketOwner) {
    this.#page = page;
  }

  /** The browser tab that first connected. No other may. */
  get tab(): string | undefined {
    return this.#tab;
  }

  get connected(): boolean {
    return this.#page.outbox.socket !== undefined;
  }

  /** Whether the page counts among its rooms' members. */
  get present(): boolean {
    return this.#present;
  }

  reserveFor(tab: string): void {
    this.#tab = tab;
  }

  /** Notes the HTML that the page was rendered with, for the first welcome. */
  expect(html: string): void {
    this.#elements = html;
  }

  sayOnWelcome(message: ServerMessage): void {
    this.notice = message;
  }

  /** Makes a socket the page's own, in place of any other, and sends it what the browser has missed. */
  attach(socket: Link, { seen, revision, takesParts, takesPacked }: Hello, token: string | undefined): void {
    const page = this.#page;
    const { outbox } = page;
    outbox.socket?.terminate();
    const partSize = Math.max(SMALLEST_PART, Math.ceil(PART_RATE * page.host.limits.silence));
    outbox.sendOn(socket, revision, takesParts ? partSize : 0, takesPacked);
    this.#bytes = bytesFrom(socket);
    this.#heardAt = this.#pingedAt = stamp(Date.now());
    readWith(socket, this);
    page.socketChanged();
    if (typeof this.#elements === "string") this.#elements = digestOf(this.#elements);
    const elements = seen === 0 ? this.#elements : undefined;
    const life = page.incarnation;
    const nonce = outbox.nonce?.value;
    outbox.say(["welcome", { revision: PROTOCOL_REVISION, life, done: outbox.done, elements, token, nonce }]);
    if (this.notice) outbox.say(this.notice);
    this.notice &&= undefined;
    outbox.replay(seen);
    this.#syncIfDue();
    clearTimeout(this.#grace);
    this.#grace = undefined;
    this.#setPresent(true);
  }

  close(code: number, reason: string): void {
    const { outbox } = this.#page;
    clearTimeout(this.#grace);
    outbox.socket?.close(code, reason);
    outbox.sendOn(undefined);
  }

  /** Sends a heartbeat if one is due before the next call, and cuts a socket that has gone silent. */
  checkPulse(now: number, period: number): void {
    const { outbox, host } = this.#page;
    // A long message on a slow network is no silence.
    const bytes = outbox.socket ? bytesFrom(outbox.socket) : 0;
    if (this.#heard || bytes !== this.#bytes) this.#heardAt = stamp(now);
    this.#bytes = bytes;
    this.#heard = false;
    if (since(this.#heardAt, now) >= host.limits.silence) outbox.socket?.terminate();
    else if (since(this.#pingedAt, now) + period > host.limits.heartbeat) {
      this.#pingedAt = stamp(now);
      outbox.say(["ping"]);
    }
  }

  onClose(link: Link, code: number): void {
    if (link === this.#page.outbox.socket) this.#detach(code);
  }

  onMessage(link: Link, data: Buffer, isBinary: boolean): void {
    const { outbox, host } = this.#page;
    if (link !== outbox.socket) return;
    // A client could acknowledge what it has not read, so the socket's own buffer is bounded too.
    if (link.bufferedAmount > 3 * outbox.size + host.limits.buffer) {
      link.terminate();
      // Messages that ws has already read would otherwise still be answered.
      this.#detach(CLOSE_RETRY);
    } else this.#take(data, isBinary);
  }

  #take(data: Buffer, isBinary: boolean): void {
    const page = this.#page;
    let message: BrowserMessage;
    try {
      message = decodeMessage(data, isBinary);
    } catch (error) {
      this.close(CLOSE_MALFORMED, (error as Error).message);
      this.#detach(CLOSE_MALFORMED);
      return;
    }
    this.#heard = true;
    if (message.kind === "chunk") page.uploads.chunk(message);
    else if (message.kind === "upload") page.uploads.resume(message.id);
    else if (message.kind === "sync") page.outbox.markStale();
    else page.outbox.acknowledge(message.seen);
    if (message.kind === "event") page.receive(message);
    this.#syncIfDue();
  }

  #detach(code: number): void {
    const page = this.#page;
    page.outbox.sendOn(undefined);
    if (code === CLOSE_LEFT) page.endInTurn(CLOSE_LEFT, "");
    page.socketChanged();
    if (page.closed) return;
    if (page.inRooms) this.#grace = setTimeout(() => this.#setPresent(false), PRESENCE_GRACE).unref();
    else this.#present = false;
  }

  #setPresent(present: boolean): void {
    if (this.#present === present) return;
    this.#present = present;
    this.#page.presenceChanged();
  }

  /** Sends a stale page whole, between callbacks, for the browser to compare with what it has. */
  #syncIfDue(): void {
    const page = this.#page;
    if (this.#syncing || !page.outbox.stale || !page.outbox.caughtUp) return;
    this.#syncing = true;
    page.queue.add(() => {
      this.#syncing = false;
      page.outbox.markFresh();
      page.send(JSON.stringify(page.document.whole()));
    });
  }
}
