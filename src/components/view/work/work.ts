// What loads and tasks have in common: one run at a time, outside the page's queue, with a tracked status.
import { describe, ToolipsError } from "../../../base/error.ts";
import { limits, longestTimer } from "../../../base/limits.ts";
import { Cell } from "../../state/cell.ts";
import { now } from "../../state/readers.ts";

/** What loads and tasks need of the page, or of the async render, that their instance is in. */
export interface WorkHost {
  /** Whether loads have settled before anything is sent, so that they need no live page. */
  readonly settles: boolean;
  /** That of the render which is running. */
  readonly transaction: { onCommit(action: () => void): void; onRollback(undo: () => void): void };
  /** Runs the app's code where its writes, after an `await` too, are no callback's own. */
  apart(run: () => void): void;
  /** Runs a loader or a task's work, and calls `fail` if a write of its is refused where nothing can be thrown. */
  asTask?(signal: AbortSignal, work: () => unknown, fail: (error: unknown) => void): unknown;
  /** Runs the views that the running callback has made due, so that they name their newest work. */
  catchUp?(): void;
  report(error: unknown): void;
  /** Calls `onMessage` for each of a room's messages. The result ends that. */
  follow(room: string, onMessage: () => void): () => void;
  /** What the visitor is to see is not complete before this has resolved. */
  waitFor(run: Promise<void>): void;
}

/** Whose work it is. With no host it never runs. */
export interface WorkPlace {
  readonly view: string;
  readonly name: string;
  readonly host: WorkHost | undefined;
}

interface Run {
  readonly abort: AbortController;
  readonly deadline: ReturnType<typeof setTimeout>;
  readonly done: () => void;
}

export abstract class Work {
  protected readonly place: WorkPlace;
  readonly #kind: "load" | "task";
  readonly #status: Cell;
  #run: Run | undefined;
  #isEnded = false;

  constructor(kind: "load" | "task", place: WorkPlace) {
    this.#kind = kind;
    this.place = place;
    // No page keeps it, so a failing callback does not undo it.
    this.#status = new Cell({}, { kind: "local", view: place.view, keeper: undefined });
  }

  /** What the view is given. */
  get status(): object {
    return this.#status.proxy;
  }

  get isRunning(): boolean {
    return this.#run !== undefined;
  }

  /** Its instance has left. */
  end(): void {
    this.#isEnded = true;
    this.abort();
  }

  protected get isEnded(): boolean {
    return this.#isEnded;
  }

  protected get cell(): Cell {
    return this.#status;
  }

  /** The run has ended by itself or by its limit. */
  protected abstract settled(value: unknown, error: Error | undefined): void;

  protected show(values: Readonly<Record<string, unknown>>): void {
    for (const [key, value] of Object.entries(values))
      if (!Object.is(this.#status.peek(key), value)) this.#status.put(key, value);
  }

  /** Begins a run in place of the present one. The result resolves when it is over, for whatever reason. */
  protected run(host: WorkHost, work: (signal: AbortSignal) => unknown): Promise<void> {
    const replaced = this.#run;
    const limit = limits[this.#kind];
    return new Promise((done) => {
      const late = (): void => {
        const why = `It did not end within ${limit} ms (limits.${this.#kind}).`;
        this.#fail(new ToolipsError("TIMEOUT", why));
      };
      const deadline = setTimeout(late, Math.min(limit, longestTimer));
      // An async render must outlive a loader that holds nothing open, to say why it failed.
      if (!host.settles) deadline.unref?.();
      const run: Run = { abort: new AbortController(), deadline, done };
      this.#run = run;
      host.apart(() => {
        if (replaced) cancel(replaced);
        const { signal } = run.abort;
        const begin = (): unknown => work(signal);
        const fail = (error: unknown): void => this.#fail(error);
        new Promise((resolve) => resolve(host.asTask ? host.asTask(signal, begin, fail) : begin())).then(
          (value) => this.#finish(run, value, undefined),
          (reason) => this.#finish(run, undefined, asError(reason)),
        );
      });
    });
  }

  /** Ends the present run as if it had thrown, and fires its signal. */
  #fail(reason: unknown): void {
    const run = this.#run;
    if (run === undefined) return;
    const error = asError(reason);
    this.#finish(run, undefined, error);
    run.abort.abort(error);
  }

  /** Ends the present run, whose outcome is then dropped. */
  protected abort(): void {
    const run = this.#run;
    this.#run = undefined;
    if (run) this.place.host?.apart(() => cancel(run));
  }

  protected refuseInRender(method: string): void {
    if (now.rendering === undefined) return;
    const why = `The view ${now.rendering.name} called ${method} of the ${this.#kind} ${describe(this.place.name)} while it rendered. Call it in a callback or in self.onMount.`;
    throw new ToolipsError("WRITE_IN_RENDER", why);
  }

  #finish(run: Run, value: unknown, error: Error | undefined): void {
    if (run !== this.#run) return;
    const { host, name, view } = this.place;
    this.#run = undefined;
    clearTimeout(run.deadline);
    this.settled(value, error);
    run.done();
    if (error === undefined) return;
    const why = `The ${this.#kind} ${describe(name)} of the view ${view} failed: ${error.message}`;
    host?.report(new ToolipsError("VIEW_FAILED", why, { cause: error }));
  }
}

function cancel({ abort, deadline, done }: Run): void {
  clearTimeout(deadline);
  abort.abort();
  done();
}

/** A view tests `error` for truth and shows its message, whatever was thrown. */
function asError(reason: unknown): Error {
  if (reason instanceof Error) return reason;
  const message = typeof reason === "string" ? reason : (reason as { message?: unknown } | null)?.message;
  return new Error(typeof message === "string" ? message : `It threw ${describe(reason)}.`, {
    cause: reason,
  });
}
