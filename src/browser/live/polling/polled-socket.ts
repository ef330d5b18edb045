// What the Channel needs of a WebSocket, made of plain requests. One at a time polls for the server's messages,
// and one at a time sends bytes. If either fails, the socket closes, and the Channel opens the next.
import { CLOSE_ABNORMAL, CLOSE_GOING_AWAY, FRAME_HEADER, LARGEST_BATCH } from "../../../session/protocol.ts";
import type { Socket } from "../channel.ts";
import { Crowd } from "./crowd.ts";

const RETRY_PAUSE = 250;
const SMALLEST_BATCH = 4096;
/** Browsers refuse a beacon over 64 KiB. */
const LARGEST_BEACON = 60_000;
/** The pause between polls that are not held, which doubles while nothing happens. */
const [SHORTEST_PAUSE, LONGEST_PAUSE] = [25, 1000];

export class PolledSocket implements Socket {
  readyState = 0;
  onmessage?: (event: { data: string }) => void;
  onclose?: (event: { code: number; reason: string }) => void;
  readonly #url: string;
  readonly #silence: number;
  readonly #ending = new AbortController();
  readonly #crowd = new Crowd(() => this.#release());
  #name = "";
  #isHeld = false;
  #pause = SHORTEST_PAUSE;
  #wake: (() => void) | undefined;
  /** The bytes that the server has yet to confirm, and how many came before them. */
  readonly #unsent: Uint8Array[] = [];
  #offset = 0;
  #batch = 4 * SMALLEST_BATCH;
  #isSending = false;
  #askedToLeaveAt = 0;

  /** `address` is the WebSocket's, with its query. */
  constructor(address: string, silence: number) {
    const { href, search } = new URL(address);
    this.#url = new URL("poll", href).href;
    this.#silence = silence;
    const { signal } = this.#ending;
    addEventListener("beforeunload", () => (this.#askedToLeaveAt = Date.now()), { signal });
    this.#poll(search).catch(() => this.#fail());
  }

  send(data: string | ArrayBuffer): void {
    const isText = typeof data === "string";
    const bytes = isText ? new TextEncoder().encode(data) : new Uint8Array(data);
    const header = new Uint8Array(FRAME_HEADER);
    new DataView(header.buffer).setUint32(0, 2 * bytes.length + (isText ? 0 : 1));
    this.#unsent.push(header, bytes);
    if (!this.#isSending) this.#sendAll().catch(() => this.#fail());
  }

  close(code: number): void {
    if (this.readyState === 1)
      navigator.sendBeacon(`${this.#url}${this.#sendQuery()}&close=${code}`, this.#front(LARGEST_BEACON));
    this.#end();
  }

  async #poll(hello: string): Promise<void> {
    for (let number = 0; this.readyState < 2; number++) {
      const holds = this.#crowd.mayHold();
      this.#isHeld = holds && number > 0;
      const response = await this.#post(number ? `?link=${this.#name}&poll=${number}&hold=${+holds}` : hello);
      this.#isHeld = false;
      if (!response.ok) throw response;
      const count = await this.#readLines(response);
      // Such as a proxy's own page.
      if (!this.#name) throw response;
      if (count) this.#pause = SHORTEST_PAUSE;
      else if (!holds) await this.#rest();
    }
  }

  /** Each line is passed on as it comes, so that a long answer on a slow network is not taken for silence. */
  async #readLines({ body }: Response): Promise<number> {
    const reader = body?.getReader();
    const decoder = new TextDecoder();
    let [start, count] = ["", 0];
    for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
      const lines = decoder.decode(read.value, { stream: true }).split("\n");
      lines[0] = start + lines[0];
      start = lines.pop() as string;
      for (const line of lines) if (this.readyState < 2) this.#take(line);
      count += lines.length;
    }
    if (start) throw start;
    return count;
  }

  #take(line: string): void {
    if (line[0] === "!") this.#closed(...(JSON.parse(line.slice(1)) as [number, string]));
    else if (this.#name) this.onmessage?.({ data: line });
    else if (line[0] === "@") [this.#name, this.readyState] = [line.slice(1), 1];
  }

  #rest(): Promise<void> {
    const pause = Math.min(this.#pause, LONGEST_PAUSE, this.#silence / 6);
    this.#pause = 2 * pause;
    return new Promise((resolve) => {
      this.#wake = resolve;
      setTimeout(resolve, pause);
    });
  }

  /** Has the server answer the poll that it holds, if the tabs have become too many for that. */
  #release(): void {
    if (!this.#isHeld || this.#crowd.mayHold()) return;
    this.#isHeld = false;
    this.#post(this.#sendQuery()).catch(() => this.#fail());
  }

  async #sendAll(): Promise<void> {
    this.#isSending = true;
    // What is sent in one turn goes in one request.
    await undefined;
    while (this.#unsent.length > 0 && this.readyState === 1) {
      const [body, began] = [this.#front(this.#batch), Date.now()];
      const response = await this.#post(this.#sendQuery(), body);
      await response.text();
      // The server has closed the link, and the poll is about to say why.
      if (response.status === 410) return;
      if (!response.ok) throw response;
      this.#confirm(body.length);
      // The server hears of a request only when it is whole, so each must take well under the silence.
      if (Date.now() - began > Math.min(this.#silence / 6, 2000))
        this.#batch = Math.max(this.#batch / 2, SMALLEST_BATCH);
      else if (body.length === this.#batch) this.#batch = Math.min(this.#batch * 2, LARGEST_BATCH);
      this.#pause = SHORTEST_PAUSE;
      this.#wake?.();
    }
    this.#isSending = false;
  }

  /** The first of the bytes that are unconfirmed. */
  #front(most: number): Uint8Array<ArrayBuffer> {
    const size = this.#unsent.reduce((sum, { length }) => sum + length, 0);
    const bytes = new Uint8Array(Math.min(size, most));
    let at = 0;
    for (const piece of this.#unsent) {
      if (at >= bytes.length) break;
      bytes.set(piece.subarray(0, bytes.length - at), at);
      at += piece.length;
    }
    return bytes;
  }

  #confirm(size: number): void {
    this.#offset += size;
    for (let left = size; left > 0; ) {
      const piece = this.#unsent.shift() as Uint8Array;
      if (piece.length > left) this.#unsent.unshift(piece.subarray(left));
      left -= piece.length;
    }
  }

  #sendQuery(): string {
    return `?link=${this.#name}&at=${this.#offset}`;
  }

  /** A request that was cut is made once more, which does no harm. One that opens a link is left to the Channel. */
  #post(query: string, body: BodyInit | null = null): Promise<Response> {
    return this.#fetch(query, body).catch(async (error) => {
      if (this.readyState !== 1) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSE));
      return this.#fetch(query, body);
    });
  }

  #fetch(query: string, body: BodyInit | null): Promise<Response> {
    return fetch(this.#url + query, {
      method: "POST",
      body,
      // A type of its own keeps a host's body parsers away.
      headers: { "content-type": "application/x-toolips" },
      // The page's own policy could hide its Origin.
      referrerPolicy: "origin",
      redirect: "error",
      signal: this.#ending.signal,
    });
  }

  /** Firefox and WebKit cut a page's requests as soon as another page is asked for, which may never come. */
  #fail(): void {
    this.#closed(Date.now() - this.#askedToLeaveAt < 1000 ? CLOSE_GOING_AWAY : CLOSE_ABNORMAL, "");
  }

  #closed(code: number, reason: string): void {
    if (this.readyState > 1) return;
    this.#end();
    this.onclose?.({ code, reason });
  }

  #end(): void {
    this.readyState = 3;
    this.#ending.abort();
    this.#crowd.leave();
  }
}
