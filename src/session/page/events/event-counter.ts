import type { SessionLimits } from "../../limits.ts";
import { REPORT_SLOT } from "../../protocol.ts";
import type { BrowserEvent } from "../../socket/messages.ts";
import type { Outbox } from "../../socket/outbox.ts";

/** The waiting events may together be as large as this many of the largest messages, or `limits.buffer`. */
const WAITING_MESSAGES = 8;

/** Counts a page's events, so that each runs once however often it is sent, and all stay within the limits. */
export class EventCounter {
  #received = 0;
  #waitingEvents = 0;
  #waitingBytes = 0;
  #secondBegan = 0;
  #eventsThisSecond = 0;

  /** The last event that was taken, whether or not it has run. */
  get received(): number {
    return this.#received;
  }

  get waitingBytes(): number {
    return this.#waitingBytes;
  }

  /** Takes it that the events up to this one ran in an earlier incarnation. */
  skipTo(number: number): void {
    this.#received = number;
  }

  /** Gives the event that is to wait its turn, if any. The browser is told of one that is refused. */
  admit(event: BrowserEvent, limits: SessionLimits, outbox: Outbox): BrowserEvent | undefined {
    if (event.number <= this.#received) return undefined;
    this.#received = event.number;
    const excess = this.#excess(event.size, limits);
    if (excess) {
      outbox.say(["refused", event.number, "TOO_MANY_EVENTS", `An event was refused: ${excess}.`]);
      // The last waiting event acknowledges the refused ones with itself, so one must be waiting.
      if (this.#waitingEvents > 0) return undefined;
    }
    this.#waitingEvents++;
    this.#waitingBytes += event.size;
    return excess
      ? { ...event, slot: REPORT_SLOT, address: [0], data: {}, offered: undefined, report: [] }
      : event;
  }

  /** Notes that an admitted event has run, and gives the last event that now counts as finished. */
  finish(event: BrowserEvent): number {
    this.#waitingBytes -= event.size;
    return --this.#waitingEvents === 0 ? this.#received : event.number;
  }

  /** Counts an event, and says which limit it passes, if any. */
  #excess(size: number, { events, message, buffer }: SessionLimits): string | undefined {
    const now = Date.now();
    if (now - this.#secondBegan >= 1000) [this.#secondBegan, this.#eventsThisSecond] = [now, 0];
    if (++this.#eventsThisSecond > events) return `more than ${events} were in one second (limits.events)`;
    if (this.#waitingEvents >= events) return `more than ${events} were waiting (limits.events)`;
    const room = Math.max(WAITING_MESSAGES * message, buffer);
    if (this.#waitingBytes + size <= room) return undefined;
    return `more than ${room} bytes were waiting (${room === buffer ? "limits.buffer" : `${WAITING_MESSAGES} times limits.message`})`;
  }
}
