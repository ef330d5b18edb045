import { EventEmitter } from "node:events";
import type { SessionLimits } from "../limits.ts";
import { CLOSE_ABNORMAL, CLOSE_TOO_LARGE, FRAME_HEADER, LARGEST_BATCH } from "../protocol.ts";
import type { Link } from "../socket/link.ts";

const [OPEN, CLOSING, CLOSED] = [1, 2, 3] as const;
/** How long a link outlasts a poll that was cut. A browser cuts it as it leaves, while its last words are on their way. */
const CUT_GRACE = 1000;

/** Takes the lines that answer a poll, or nothing if the link is gone. */
export type Poll = (lines: string | undefined) => void;

/**
 * A socket made of requests: polls take the server's messages, and other requests bring the browser's bytes. Like a
 * WebSocket it delivers in order or else closes, and the page's own numbering makes up for what a closed one lost.
 */
export class PolledLink extends EventEmitter implements Link {
  readonly OPEN = OPEN;
  readyState: Link["readyState"] = OPEN;
  bufferedAmount = 0;
  bytesRead = 0;
  readonly visitor: string;
  readonly #largest: number;
  /** Ends a link that nobody polls. */
  readonly #idle: NodeJS.Timeout;
  #cut: NodeJS.Timeout | undefined;
  #lines: string[] = [];
  #poll: Poll | undefined;
  #answered = 0;
  /** The size of each answer that has been given and has yet to leave. It still counts as buffered. */
  readonly #leaving = new Map<Poll, number>();
  #isFlushDue = false;
  /** The start of a message whose end has yet to come, and how many bytes it takes to read on. */
  #unread: Buffer[] = [];
  #unreadSize = 0;
  #needed = FRAME_HEADER;

  constructor(visitor: string, { message, silence }: SessionLimits) {
    super();
    this.visitor = visitor;
    this.#largest = message;
    this.#idle = setTimeout(() => this.terminate(), silence).unref();
  }

  send(text: string): void {
    if (this.readyState !== OPEN) return;
    this.#lines.push(text);
    this.bufferedAmount += text.length;
    if (this.#isFlushDue || !this.#poll) return;
    // What is sent in one turn goes in one answer.
    this.#isFlushDue = true;
    setImmediate(() => {
      this.#isFlushDue = false;
      if (this.#lines.length > 0) this.#answer();
    });
  }

  /** Closes once the browser has been given all that waits, and then the code and the reason. */
  close(code: number, reason: string): void {
    if (this.readyState !== OPEN) return;
    this.send(`!${JSON.stringify([code, reason])}`);
    this.readyState = CLOSING;
  }

  /** Gives a poll that is held what waits for it, and ends. */
  finish(): void {
    if (this.#lines.length > 0) this.#answer();
    this.terminate();
  }

  terminate(code = CLOSE_ABNORMAL): void {
    if (this.readyState === CLOSED) return;
    this.readyState = CLOSED;
    clearTimeout(this.#idle);
    clearTimeout(this.#cut);
    this.#poll?.(undefined);
    [this.#poll, this.#lines, this.#unread] = [undefined, [], []];
    queueMicrotask(() => this.emit("close", code));
  }

  /** Takes the poll of this number. If nothing waits and it is to be held, it is answered when something does. */
  poll(number: number, holds: boolean, poll: Poll): void {
    // The browser asks again for an answer that has been given, so that was lost.
    if (number !== this.#answered) this.terminate();
    if (this.readyState === CLOSED) {
      poll(undefined);
      return;
    }
    this.#idle.refresh();
    clearTimeout(this.#cut);
    this.#poll?.(undefined);
    this.#poll = poll;
    if (!holds || this.#lines.length > 0) this.#answer();
  }

  /** Notes that a poll is over: its answer has left, or its connection was cut. */
  release(poll: Poll): void {
    this.bufferedAmount -= this.#leaving.get(poll) ?? 0;
    this.#leaving.delete(poll);
    if (this.#poll !== poll) return;
    this.#poll = undefined;
    this.#cut = setTimeout(() => this.terminate(), CUT_GRACE).unref();
  }

  /** Takes the browser's bytes from the offset `at`. Those that came before are passed over. None ends a held poll. */
  take(at: number, bytes: Buffer): void {
    if (at > this.bytesRead) this.terminate();
    if (this.readyState === CLOSED) return;
    this.#idle.refresh();
    if (bytes.length === 0) this.#answer();
    const fresh = bytes.subarray(this.bytesRead - at);
    this.bytesRead += fresh.length;
    if (this.readyState !== OPEN || fresh.length === 0) return;
    this.#unread.push(fresh);
    this.#unreadSize += fresh.length;
    if (this.#unreadSize >= this.#needed) this.#read(Buffer.concat(this.#unread));
  }

  #read(bytes: Buffer): void {
    let rest = bytes;
    while (this.readyState === OPEN) {
      const header = rest.length < FRAME_HEADER ? 0 : rest.readUInt32BE();
      const length = header >>> 1;
      this.#needed = FRAME_HEADER + length;
      if (length > this.#largest) this.close(CLOSE_TOO_LARGE, "");
      else if (rest.length < this.#needed) break;
      else {
        const message = rest.subarray(FRAME_HEADER, this.#needed);
        rest = rest.subarray(this.#needed);
        this.emit("message", message, header % 2 === 1);
      }
    }
    this.#unread = rest.length > 0 ? [rest] : [];
    this.#unreadSize = rest.length;
  }

  #answer(): void {
    const poll = this.#poll;
    if (!poll) return;
    let [count, size] = [0, 0];
    while (size < LARGEST_BATCH && count < this.#lines.length)
      size += (this.#lines[count++] as string).length;
    this.#poll = undefined;
    this.#answered++;
    this.#leaving.set(poll, size);
    this.#idle.refresh();
    poll(count === 0 ? "" : `${this.#lines.splice(0, count).join("\n")}\n`);
    if (this.readyState === CLOSING && this.#lines.length === 0) this.terminate();
  }
}
