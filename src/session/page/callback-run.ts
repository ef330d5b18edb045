import { CallbackError, type CallbackPlace } from "../../base/callback-error.ts";
import { reasonOf, ToolipsError } from "../../base/error.ts";
import { isThenable } from "../../base/promises.ts";
import { MODEL_SLOT } from "../../components/events/model-prop.ts";
import { nameOfSlot } from "../../components/events/trigger.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import { elementAt, elementSeen } from "../document/addressing.ts";
import { tieOf } from "../document/overrule.ts";
import { label } from "../mirror/checks.ts";
import { disown, follow } from "../overdue-writes.ts";
import { NEXT_SLOT, type PatchOperation, REPORT_SLOT, UPLOAD_SLOT } from "../protocol.ts";
import { encode } from "../socket/encode.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import type { CallbackTask } from "../task-queue.ts";
import type { Transaction } from "../transaction.ts";
import type { EventUpload } from "../uploads/spool.ts";
import { discard } from "../uploads/transfer.ts";
import { BoundFields } from "./events/bound-fields.ts";
import { type CallbackTrace, callbacks } from "./events/callback-trace.ts";
import { failureNotice } from "./events/failure-notice.ts";
import type { PageCore } from "./page-core.ts";
import { PageModifier, type Turn } from "./page-modifier.ts";

/**
 * One callback's turn: it finds the callback, runs it in a transaction, saves the state and sends the patch.
 * Each stage gives a promise only if it must wait.
 */
export class CallbackRun implements Turn {
  readonly task: CallbackTask;
  readonly transaction: Transaction;
  files: EventUpload[] | undefined;
  readonly #core: PageCore;
  #deadline: NodeJS.Timeout | undefined;
  #trace: CallbackTrace | undefined;
  #isCalling = false;
  #blamed: Error | undefined;
  #wasLate = false;
  #isOverdue = false;
  #abort: AbortController | undefined;

  constructor(core: PageCore, task: CallbackTask) {
    this.#core = core;
    this.task = task;
    this.transaction = core.beginTurn();
    if (core.state) this.transaction.join(core.state);
    core.views?.beginTurn(task.event, this.transaction);
    core.boundFields?.beginTurn(task.event, this.transaction);
  }

  get signal(): AbortSignal {
    if (this.#core.closed || this.#core.isLeft) this.abort();
    this.#abort ??= new AbortController();
    return this.#abort.signal;
  }

  /** Tells the callback that nobody waits for it any longer. */
  abort(reason?: unknown): void {
    this.#abort ??= new AbortController();
    this.#abort.abort(reason);
  }

  start(): Promise<void> | undefined {
    const { event, isViews } = this.task;
    let callback: Callback | undefined;
    try {
      callback = event ? this.#callbackFor(event) : this.task.callback;
    } catch (error) {
      return this.#finish(this.#fail(error));
    }
    if (callback === undefined || isViews || !callbacks.isHeard) return this.#run(callback);
    const trace = this.#place();
    this.#trace = trace;
    const running = callbacks.begin(trace, () => this.#run(callback));
    return running ? running.finally(() => callbacks.finish(trace)) : void callbacks.finish(trace);
  }

  /** Fails the callback. After an `await` the caller may be a timer instead, which nothing would catch a throw for. */
  blame(error: Error): void {
    if (this.#isCalling) throw error;
    this.#blamed ??= error;
  }

  /** Says that the callback's `cm` was used after its end, once. */
  reportLate(): void {
    if (this.#wasLate) return;
    this.#wasLate = true;
    const { event, route } = this.#place();
    const why = `The cm of the ${event} callback of the route ${route} was used after that had ended, and the call was ignored. Await your work inside the callback, or change the page later with cm.after(…) or page.update((cm) => …).`;
    this.#core.host.report(new ToolipsError("MODIFIER_ENDED", why));
  }

  #run(callback: Callback | undefined): Promise<void> | undefined {
    return this.#core.state ? follow(this, () => this.#call(callback)) : this.#call(callback);
  }

  #call(callback: Callback | undefined): Promise<void> | undefined {
    const { isViews } = this.task;
    const { views } = this.#core;
    try {
      const cm = new PageModifier(this.#core, this);
      this.#isCalling = true;
      const result = callback && views && !isViews ? views.follow(() => callback(cm)) : callback?.(cm);
      this.#isCalling = false;
      if (isThenable(result)) return this.#await(result);
    } catch (error) {
      this.#isCalling = false;
      return this.#finish(this.#fail(error));
    }
    return this.#finish(this.#commit());
  }

  flush(): void {
    const operations = this.transaction.commit();
    this.#deadline?.refresh();
    if (operations.length > 0) this.#core.send(encode(operations), this.task.event?.number);
    this.#core.weigh();
  }

  /** Lets the callback take as long as it will. */
  stopClock(): void {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
  }

  #callbackFor(event: BrowserEvent): Callback | undefined {
    const { slot, data } = event;
    const { document, outbox, host } = this.#core;
    const behind = outbox.stale || event.seen !== outbox.number;
    document.take(event.report, host.limits.message * 4, behind);
    document.hasMoved = data.moved === true;
    if (data.hash !== undefined) document.setHash(data.hash);
    if (slot === REPORT_SLOT) return undefined;
    if (slot === NEXT_SLOT) return document.takeAwaited(data.detail as number);
    const node = elementSeen(document.mirror, event, outbox.number, behind, host.server?.assets);
    if (slot === UPLOAD_SLOT) this.#core.uploads.control(event, node);
    else if (data.upload !== undefined) {
      const [callback, files] = this.#core.uploads.claim(data.upload, node, slot);
      this.files = files;
      return callback;
    }
    const callback = node?.own?.find((binding) => binding.slot === slot && binding.callback)?.callback;
    const tie = node && (slot === "input" || slot === MODEL_SLOT) && tieOf(node);
    if (!tie) return callback;
    if (this.#core.boundFields === undefined) {
      this.#core.boundFields = new BoundFields(document, outbox);
      this.#core.boundFields.beginTurn(event, this.transaction);
    }
    // Whichever of the field's `input` bindings fired, the state has the entry before the app's callback runs.
    return (cm) => {
      this.#core.boundFields?.take(node, tie, event);
      return callback?.(cm);
    };
  }

  async #await(result: PromiseLike<unknown>): Promise<void> {
    let operations: PatchOperation[];
    try {
      await this.#inTime(result);
      operations = this.#commit();
    } catch (error) {
      operations = this.#fail(error);
    }
    if (this.#isOverdue) this.#disown(result);
    this.stopClock();
    const saving = this.#finish(operations);
    if (saving) await saving;
  }

  /** Its first half has been taken back, so what it still writes to the page's or a view's state must not stand. */
  #disown(result: PromiseLike<unknown>): void {
    const { state, views, lifetime } = this.#core;
    for (const end of [state && disown(this, state), views?.disown()]) if (end) lifetime.until(result, end);
  }

  #inTime(result: PromiseLike<unknown>): Promise<unknown> {
    const { callback } = this.#core.host.limits;
    return new Promise((resolve, reject) => {
      const why = `The callback neither ended nor flushed within ${callback} ms (limits.callback).`;
      this.#deadline = setTimeout(() => {
        const error = new ToolipsError("CALLBACK_TIMEOUT", why);
        this.#isOverdue = true;
        reject(error);
        this.abort(error);
      }, callback).unref();
      result.then(resolve, reject);
    });
  }

  #commit(): PatchOperation[] {
    try {
      return this.#blamed ? this.#fail(this.#blamed) : this.transaction.commit();
    } catch (error) {
      return this.#fail(error);
    }
  }

  #place(): CallbackPlace {
    const { route, id, visitor } = this.#core;
    const { event, type } = this.task;
    // The slot, unlike the event's type, is known to be one that the app bound.
    return { route, page: id, visitor, event: event ? nameOfSlot(event.slot) : type };
  }

  /** Takes the callback's changes back, logs why, and gives what the browser is told. */
  #fail(thrown: unknown): PatchOperation[] {
    const error = readable(thrown);
    const { document, host, views, boundFields, closed, isLeft } = this.#core;
    const { event } = this.task;
    this.transaction.rollback();
    // It gave up as its signal asked, and nobody is there to be told.
    const reasons = [error, (error as Error | undefined)?.cause];
    if ((closed || isLeft) && this.#abort?.signal.aborted && reasons.includes(this.#abort.signal.reason))
      return [];
    const node = event && elementAt(document.mirror, event.address, false);
    const place = node ? ` on ${label(node)}` : "";
    const where = this.#place();
    const what = `The ${where.event} callback${place} of the route ${where.route} failed: ${reasonOf(error)}`;
    host.report(new CallbackError(what, where, error));
    if (this.#trace) callbacks.fail(this.#trace, error);
    // Views may be due for other reasons than this callback, and the next event must find their newest callbacks.
    return [...(views || boundFields ? this.transaction.commit() : []), failureNotice(error)];
  }

  /** The state is saved before the browser hears that the event has finished, so a crash can lose none. */
  #finish(operations: PatchOperation[]): Promise<void> | undefined {
    const core = this.#core;
    const { event } = this.task;
    core.endTurn();
    if (this.files) discard(core, this.files);
    const done = event ? core.events.finish(event) : core.outbox.done;
    const saving = core.save(done);
    if (!saving) return void this.#answer(operations, done);
    core.weigh();
    return saving.then(() => this.#answer(operations, done));
  }

  #answer(operations: PatchOperation[], done: number): void {
    const { event } = this.task;
    this.#core.outbox.finish(done);
    if (event || operations.length > 0) this.#core.send(encode(operations), event?.number);
  }
}

/** What was thrown, unless looking at it throws too, as with a revoked Proxy or a getter. */
function readable(thrown: unknown): unknown {
  try {
    void [reasonOf(thrown), (thrown as Error | undefined)?.cause];
    return thrown;
  } catch (cause) {
    return new Error("It threw something that cannot be read.", { cause });
  }
}
