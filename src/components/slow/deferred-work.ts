import { messageOf, ToolipsError } from "../../base/error.ts";
import { type Content, flatten } from "../element/servable.ts";
import { keepingViews } from "../render/expand.ts";
import { Cell } from "../state/cell.ts";
import type { WorkHost } from "../view/work/work.ts";
import { Waiting } from "./waiting.ts";

/** What `defer` was given. */
export type Source = Content[] | ((signal: AbortSignal) => unknown);

export type Outcome = { readonly content: Content[] } | { readonly error: unknown };

interface Run {
  readonly abort: AbortController;
  readonly waiting: Waiting;
}

/** The work of one instance of `defer`: one run at a time. */
export class DeferredWork {
  /** Resolves when the newest run is over, for whatever reason. */
  done: Promise<void> = Promise.resolve();
  readonly #host: WorkHost;
  /** The view reads it, so that a live page runs the view again when it changes. */
  readonly #status = new Cell({}, { kind: "local", view: "defer", keeper: undefined });
  #last: object | undefined;
  #run: Run | undefined;
  #outcome: Outcome | undefined;
  #logged: { readonly error: unknown } | undefined;

  /** It ends when `signal` fires. */
  constructor(host: WorkHost, signal: AbortSignal) {
    this.#host = host;
    signal.addEventListener("abort", () => this.#abort());
  }

  get isRunning(): boolean {
    return this.#run !== undefined;
  }

  get failure(): Outcome | undefined {
    return this.#outcome && "error" in this.#outcome ? this.#outcome : undefined;
  }

  /**
   * What to show for a source. In a view, work begins if the source is new, and the last outcome stays meanwhile. Each
   * `call` that a route or a modifier places starts afresh.
   */
  outcomeOf(source: Source, call: object | undefined): Outcome | undefined {
    void (this.#status.proxy as { ended?: number }).ended;
    if ((call ?? source) !== this.#last) {
      this.#last = call ?? source;
      if (call) this.#outcome = undefined;
      this.#start(source);
    }
    return this.#outcome;
  }

  /** Logs an error, once however often it is shown. */
  log(error: unknown): void {
    if (this.#logged && this.#logged.error === error) return;
    this.#logged = { error };
    this.#host.report(deferFailure(error));
  }

  #start(source: Source): void {
    const host = this.#host;
    this.#abort();
    const run: Run = { abort: new AbortController(), waiting: new Waiting() };
    this.#run = run;
    const work = async (): Promise<Content[]> => {
      const given = typeof source === "function" ? flatten(source(run.abort.signal)) : source;
      const content = run.waiting.begin(given, keepingViews());
      await run.waiting.settled();
      return content;
    };
    host.apart(() => {
      this.done = work().then(
        (content) => this.#finish(run, { content }),
        (error) => this.#finish(run, { error }),
      );
    });
    const { done } = this;
    host.transaction.onCommit(() => host.waitFor(done));
  }

  #finish(run: Run, outcome: Outcome): void {
    if (run !== this.#run) return;
    this.#run = undefined;
    this.#outcome = outcome;
    if ("error" in outcome) run.abort.abort(outcome.error);
    this.#status.put("ended", Number(this.#status.peek("ended") === 0));
  }

  #abort(): void {
    const run = this.#run;
    if (run === undefined) return;
    this.#run = undefined;
    this.#host.apart(() => run.abort.abort());
    run.waiting.cancel(run.abort.signal.reason);
  }
}

/** The error that is logged for a part. */
export function deferFailure(error: unknown): ToolipsError {
  return new ToolipsError("DEFER_FAILED", `A deferred part failed: ${messageOf(error)}`, { cause: error });
}
