import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import {
  type Boot,
  type EventAddress,
  type EventData,
  LONGEST_HASH,
  NEXT_SLOT,
  type Patch,
  REPORT_SLOT,
  type ServerMessage,
  type UploadStatus,
  type Welcome,
} from "../../session/protocol.ts";
import { setAttribute } from "../runtime/dom/nodes.ts";
import { fail } from "../runtime/host.ts";
import { run } from "../runtime/run.ts";
import { Channel, reloadOnce, showState } from "./channel.ts";
import { clock, snapshots, takeSnapshot } from "./input/drafts.ts";
import { byteLength, reportAgain } from "./input/report.ts";
import { liveExtras, withExtras } from "./on-demand.ts";
import { displaced, noteMoves } from "./patching/displaced.ts";
import { applyPatch, isBasic, type PatchHooks } from "./patching/patch.ts";
import { pageDigest, shadowOf } from "./patching/shadow.ts";
import { forRevision1 } from "./released-server.ts";

/** Events that waited go out this many a second, well inside the server's default limit. */
const BURST = 400;
const MOST_WAITING = 10_000;
/** A patch is acknowledged after this many milliseconds or characters, unless an event does so sooner. */
const [ACK_DELAY, ACK_SIZE] = [1000, 32_768];
const REPORT_DELAY = 250;

interface Waiting {
  readonly text: string;
  readonly slot: string;
  /** Its address for a server of revision 1, if that is another. */
  readonly released: EventAddress | undefined;
  readonly element: Element | undefined;
}

/** The browser's end of one live page: numbered events up, numbered patches down, each exactly once. */
export class LivePage implements PatchHooks {
  readonly channel: Channel;
  impure = false;
  /** The query of the address, once `setArgs` has changed it. */
  search = "";
  onUpload: ((status: UploadStatus) => void) | undefined;
  /** The events that have not finished, by number. */
  readonly waiting = new Map<number, Waiting>();
  readonly #busy = new Map<Element, number>();
  readonly #patches: Patch[] = [];
  readonly #elements = pageDigest();
  readonly #tab = Math.random().toString(36).slice(2);
  #token: string;
  #incarnation = "";
  /** What the server of the present socket speaks. It may be another for each. */
  #revision: number | undefined;
  /** The last patch that has arrived, and the last that has been applied. */
  #received = 0;
  #applied = 0;
  /** The last event that has finished, that went out on any socket, and that went out on this one. */
  #done = clock.event;
  #sent = clock.event;
  #sentHere = 0;
  #unacknowledged = 0;
  readonly #timers: Record<string, ReturnType<typeof setTimeout>> = {};

  constructor(
    url: string,
    readonly boot: Boot,
    readonly navigate: PatchHooks["navigate"],
  ) {
    this.#token = boot.token;
    const hello = (): Record<string, string | number> => ({
      token: this.#token,
      tab: this.#tab,
      life: this.#incarnation,
      seen: this.#received,
      done: this.#done,
      sent: this.#sent,
      hash: location.hash.slice(0, LONGEST_HASH),
      search: this.search,
    });
    this.channel = new Channel(url, boot, hello, (message, size) => this.#receive(message, size));
    this.channel.open();
  }

  /** Queues an event with what has changed on the page, and sends it when it can. */
  send(slot: string, address: EventAddress, data: EventData, element?: Element): void {
    if (this.channel.ended) return;
    noteMoves();
    const told = displaced.size ? { ...data, moved: true } : data;
    const head = JSON.stringify(["event", clock.event + 1, this.#applied, slot, address, told]).slice(0, -1);
    const room = this.boot.message - byteLength(head) - 2;
    const report =
      room > 0 && this.waiting.size < MOST_WAITING
        ? (liveExtras()?.takeReport(room - 64) ?? "[]")
        : undefined;
    if (report === undefined || byteLength(report) > room) {
      reportAgain();
      if (this.waiting.size >= MOST_WAITING)
        fail("TOO_MANY_EVENTS", "Too many events are waiting (limits.events).");
      else fail("MESSAGE_TOO_LARGE", `An event is larger than ${this.boot.message} bytes (limits.message).`);
      return;
    }
    if (slot === REPORT_SLOT && report === "[]") return;
    const released = liveExtras()?.releasedAddress(address);
    this.waiting.set(++clock.event, { text: `${head},${report}]`, slot, released, element });
    takeSnapshot();
    this.markBusy(element, 1);
    if (this.#sentHere === clock.event - 1) this.#pump();
  }

  /** Reports soon what the user has changed, in case no event does. */
  reportSoon(): void {
    this.#later("report", REPORT_DELAY, () => this.channel.live && this.send(REPORT_SLOT, [0], {}));
  }

  /** Ends the page for good. */
  leave(): void {
    this.channel.leave([...this.waiting.values()].map(({ text }) => text));
  }

  lost(): void {
    this.channel.send('["sync"]');
  }

  next(number: number): void {
    this.send(NEXT_SLOT, [0], { type: "next", detail: number });
  }

  /** Runs something once, after a while, unless it is already due to run. */
  #later(name: string, delay: number, action: () => void): void {
    this.#timers[name] ??= setTimeout(() => {
      delete this.#timers[name];
      action();
    }, delay);
  }

  #pump(): void {
    for (let count = 0; this.channel.live && this.#sentHere < clock.event; count++) {
      if (count === BURST) {
        this.#later("pump", 1000, () => this.#pump());
        return;
      }
      const event = this.waiting.get(++this.#sentHere);
      if (event) this.channel.send(this.#revision ? event.text : forRevision1(event.text, event.released));
      this.#sent = Math.max(this.#sent, this.#sentHere);
    }
  }

  #acknowledge(): void {
    this.#unacknowledged = 0;
    this.channel.send(`["seen",${this.#received}]`);
  }

  #receive(message: ServerMessage, size: number): void {
    if (message[0] === "welcome") this.#welcome(message[1]);
    else if (message[0] === "ping") this.#acknowledge();
    else if (message[0] === "upload") this.onUpload?.(message[1]);
    else if (message[0] === "refused") {
      reportAgain();
      fail(message[2], message[3]);
    } else if (message[0] > this.#received) {
      this.#received = message[0];
      this.#unacknowledged += size;
      if (this.#unacknowledged > ACK_SIZE) this.#acknowledge();
      else this.#later("ack", ACK_DELAY, () => this.#unacknowledged && this.#acknowledge());
      if (this.#patches.push(message) === 1) this.#applyPatches();
    }
  }

  #welcome({
    revision,
    life: incarnation,
    done,
    elements = this.#elements,
    token = this.#token,
  }: Welcome): void {
    const isRevived = incarnation !== this.#incarnation;
    if (isRevived) reportAgain();
    this.#incarnation = incarnation;
    this.#token = token;
    this.#revision = revision;
    this.#sentHere = done;
    // Events that may not have arrived go again. Those that have finished end with their patches.
    this.#pump();
    this.impure = elements !== this.#elements;
    if (this.impure) this.lost();
    if (isRevived) liveExtras()?.recallEntries();
    this.send(REPORT_SLOT, [0], {});
    showState("live");
  }

  #applyPatches(): void {
    // A patch that sleeps holds back those after it; the others are applied within this loop.
    for (let patch = this.#patches[0]; patch; patch = this.#patches[0]) {
      const [number, done, cause, operations] = patch;
      if (!liveExtras() && !operations.every(isBasic)) {
        this.#awaitExtras();
        return;
      }
      let isOver = false;
      let isAsleep = false;
      const isSync = operations.some(([name]) => name === "sync");
      // A re-sync brings all the page's CSS. A rule that an earlier incarnation had must not stay, or outrank it.
      if (isSync) for (const old of document.querySelectorAll(`style[${ASSET_ATTRIBUTE}]`)) old.remove();
      Object.assign(clock, { cause, known: Math.max(cause, done) });
      run(
        operations,
        document.documentElement,
        (operation) => applyPatch(operation, this),
        () => {
          if (isSync) this.impure = false;
          this.#applied = number;
          this.#patches.shift();
          this.#finish(done);
          isOver = true;
          if (isAsleep) this.#applyPatches();
        },
      );
      isAsleep = !isOver;
      if (isAsleep) return;
    }
    this.reportSoon();
  }

  /** A server that answers but has no such script runs another release of toolips. */
  #awaitExtras(tries = 3): void {
    const retry = (): void => {
      if (tries) this.#later("extras", 1000, () => this.#awaitExtras(tries - +this.channel.live));
      else reloadOnce("A part of the client could not be loaded.");
    };
    if (!this.channel.ended || tries === 3) withExtras(() => this.#applyPatches(), retry);
  }

  #finish(done: number): void {
    for (const [number, { element }] of this.waiting) {
      if (number > done) break;
      this.waiting.delete(number);
      snapshots.delete(number);
      this.markBusy(element, -1);
    }
    this.#done = Math.max(this.#done, done);
  }

  markBusy(element: Element | undefined, change: number): void {
    if (!element) return;
    const count = (this.#busy.get(element) ?? 0) + change;
    if (count) this.#busy.set(element, count);
    else this.#busy.delete(element);
    setAttribute(element, "aria-busy", count ? "true" : (shadowOf(element)?.attributes["aria-busy"] ?? null));
  }
}
