import { describe, ToolipsError } from "../../base/error.ts";
import { isThenable } from "../../base/promises.ts";
import { nameOfSlot } from "../../components/events/trigger.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import { withHash } from "../address.ts";
import { label } from "../mirror/checks.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { CLOSE_FORBIDDEN, type EventMessage, NEXT_SLOT, REPORT_SLOT, UPLOAD_SLOT } from "../protocol.ts";
import { Receiver } from "../uploads/receiver.ts";
import { discard } from "../uploads/transfer.ts";
import { failureNotice } from "./failure-notice.ts";
import { Overlay } from "./overlay.ts";
import type { Page } from "./page.ts";
import { PageModifier } from "./page-modifier.ts";

/** One turn on a page: an event from the browser, a callback that the server began, or a direct step. */
export interface Task {
  readonly type: string;
  readonly message?: EventMessage;
  /** The bytes that the message took on the socket. */
  readonly size?: number;
  readonly callback?: Callback | undefined;
  /** Runs in place of a callback, with the page to itself. It must not throw. */
  readonly step?: (page: Page) => void | Promise<void>;
}

/** How many more tasks than `limits.events` may wait before the page is given up, to be revived. */
const BACKLOG_FACTOR = 10;
/** The waiting events may together be as large as this many of the largest messages, or `limits.buffer`. */
const WAITING_MESSAGES = 8;

/** Runs a page's callbacks one at a time, in order, and makes each one's changes stand or fall together. */
export class Runner {
  /** The last event that was taken, whether or not it has run. */
  received = 0;
  readonly #page: Page;
  #tasks: Task[] = [];
  /** True until the page has been rendered, and then while a task runs. */
  #busy = true;
  #waitingEvents = 0;
  #waitingBytes = 0;
  #secondBegan = 0;
  #eventsThisSecond = 0;
  #deadline: NodeJS.Timeout | undefined;

  constructor(page: Page) {
    this.#page = page;
  }

  get idle(): boolean {
    return !this.#busy;
  }

  /** Lets tasks run, now that the page has its mirror. */
  open(): void {
    void this.#drain();
  }

  add(task: Task): void {
    const page = this.#page;
    if (page.closed) return;
    if (this.#tasks.push(task) > page.registry.limits.events * BACKLOG_FACTOR + 100) {
      page.registry.warn(
        `A page of ${page.route} fell too far behind (limits.events), so its route will run again.`,
      );
      page.abandon();
    } else if (!this.#busy) void this.#drain();
  }

  /** Takes an event from the browser, once however often it is sent. */
  receive(message: EventMessage, size: number): void {
    const [, number, , slot, , data] = message;
    if (number <= this.received) return;
    this.received = number;
    const excess = this.#excess(size);
    if (excess) {
      this.#page.outbox.say(["refused", number, "TOO_MANY_EVENTS", `An event was refused: ${excess}.`]);
      // The last waiting event acknowledges the refused ones with itself, so one must be waiting.
      if (this.#waitingEvents > 0) return;
    }
    this.#waitingEvents++;
    this.#waitingBytes += size;
    this.add({
      size,
      type: data.type ?? slot,
      message: excess ? ["event", number, 0, REPORT_SLOT, [0], {}, []] : message,
    });
  }

  /** Makes a callback's changes so far stand, and sends them. */
  flush(cm: PageModifier, task: Task): void {
    this.#commit();
    this.#deadline?.refresh();
    if (cm.operations.length > 0) this.#page.send(JSON.stringify(cm.operations), task.message?.[1] ?? 0);
    cm.operations = [];
  }

  /** Runs `last` after the running callback, and with `patient`, after those that wait too. */
  finishWith(last: () => void, patient: boolean): void {
    if (!patient) this.#tasks = [];
    if (this.#page.mirror === undefined) last();
    else this.add({ type: "close", step: last });
  }

  clear(): void {
    this.#tasks = [];
    clearTimeout(this.#deadline);
  }

  /** Counts an event, and says which limit it passes, if any. */
  #excess(size: number): string | undefined {
    const { events, message, buffer } = this.#page.registry.limits;
    const now = Date.now();
    if (now - this.#secondBegan >= 1000) [this.#secondBegan, this.#eventsThisSecond] = [now, 0];
    if (++this.#eventsThisSecond > events) return `more than ${events} were in one second (limits.events)`;
    if (this.#waitingEvents >= events) return `more than ${events} were waiting (limits.events)`;
    const room = Math.max(WAITING_MESSAGES * message, buffer);
    if (this.#waitingBytes + size <= room) return undefined;
    return `more than ${room} bytes were waiting (${room === buffer ? "limits.buffer" : `${WAITING_MESSAGES} times limits.message`})`;
  }

  /** It awaits only what is a promise, so a page whose callbacks are plain functions answers within the call. */
  async #drain(): Promise<void> {
    const page = this.#page;
    this.#busy = true;
    for (let task = this.#tasks.shift(); task; task = this.#tasks.shift()) {
      if (task.step) {
        const stepping = task.step(page);
        if (stepping) await stepping;
        continue;
      }
      if (task.message && page.registry.settings.authorize && !(await page.registry.authorize(page))) {
        page.end(CLOSE_FORBIDDEN, "The page is no longer authorized.");
      }
      if (page.closed) break;
      const cm = new PageModifier(page, task);
      try {
        const result = (task.message ? this.#callbackFor(task.message, cm) : task.callback)?.(cm);
        if (isThenable(result)) await this.#inTime(result);
        this.#commit();
      } catch (error) {
        this.#fail(cm, task, error);
      }
      cm.ended = true;
      this.#waitingBytes -= task.size ?? 0;
      if (cm.files) discard(page, cm.files);
      const cause = task.message?.[1] ?? 0;
      let done = page.outbox.done;
      if (cause > 0) done = --this.#waitingEvents === 0 ? this.received : cause;
      const saving = page.save(done);
      if (saving) await saving;
      page.outbox.done = done;
      if (cause > 0 || cm.operations.length > 0) page.send(JSON.stringify(cm.operations), cause);
    }
    this.#busy = false;
  }

  #callbackFor(message: EventMessage, cm: PageModifier): Callback | undefined {
    const [, number, seen, slot, address, data, report] = message;
    const page = this.#page;
    const mirror = page.mirror as Mirror;
    if (report.length > 0) {
      page.overlay ??= new Overlay(mirror);
      page.overlay.take(report, page.registry.limits.message * 4);
    }
    if (data.hash !== undefined) page.href = withHash(page.href, data.hash);
    if (slot === REPORT_SLOT) return undefined;
    if (slot === NEXT_SLOT) {
      const callback = page.awaited?.get(data.detail as number);
      page.awaited?.delete(data.detail as number);
      return callback;
    }
    const node = mirror.locate(address, page.outbox.stale || seen !== page.outbox.number);
    if (slot === UPLOAD_SLOT) Receiver.of(page).control(number, node, data);
    else if (data.upload !== undefined) {
      const [callback, files] = Receiver.of(page).claim(data.upload, node, slot);
      cm.files = files;
      return callback;
    }
    return node?.own?.find((binding) => binding.slot === slot && binding.callback)?.callback;
  }

  #inTime(result: PromiseLike<unknown>): Promise<unknown> {
    const { callback } = this.#page.registry.limits;
    return new Promise((resolve, reject) => {
      const why = `The callback neither ended nor flushed within ${callback} ms (limits.callback).`;
      this.#deadline = setTimeout(() => reject(new ToolipsError("CALLBACK_TIMEOUT", why)), callback).unref();
      result.then(resolve, reject);
    }).finally(() => {
      clearTimeout(this.#deadline);
      this.#deadline = undefined;
    });
  }

  #commit(): void {
    this.#page.kept?.commit(this.#page.registry.limits.state);
    this.#page.mirror?.commit();
  }

  #fail(cm: PageModifier, task: Task, error: unknown): void {
    const page = this.#page;
    page.mirror?.rollback();
    page.kept?.rollback();
    const node = task.message && page.mirror?.locate(task.message[4], false);
    const place = node ? ` on ${label(node)}` : "";
    const reason =
      error instanceof Error ? error.message : typeof error === "string" ? error : describe(error);
    // The slot, unlike the event's type, is known to be one that the app bound.
    const what = `The ${task.message ? nameOfSlot(task.message[3]) : task.type} callback${place} of the route ${page.route} failed: ${reason}`;
    page.registry.report(new ToolipsError("CALLBACK_FAILED", what, { cause: error }));
    cm.operations = [failureNotice(error)];
  }
}
