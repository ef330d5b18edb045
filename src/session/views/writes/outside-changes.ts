import { ToolipsError } from "../../../base/error.ts";
import type { TaskQueue } from "../../task-queue.ts";
import type { DueViews } from "../due-views.ts";
import { cascade, LONGEST_CASCADE } from "./cascade.ts";

/** Changes from outside a callback are gathered, and get a turn of their own. */
export class OutsideChanges {
  isScheduled = false;
  /** How many turns in a row have each caused the next, up to the one that is scheduled. */
  #depth = 0;
  readonly #due: DueViews;
  readonly #log: { report(error: unknown): void };

  constructor(due: DueViews, log: { report(error: unknown): void }) {
    this.#due = due;
    this.#log = log;
  }

  /** Asks for the turn, if the page has started. */
  schedule(page: { readonly route: string; readonly queue: TaskQueue } | undefined): void {
    this.#depth = Math.max(this.#depth, cascade.depth);
    if (this.isScheduled || page === undefined) return;
    this.isScheduled = true;
    setImmediate(() =>
      page.queue.add({ type: "update", callback: () => this.#flush(page.route), isViews: true }),
    );
  }

  #flush(route: string): void {
    const depth = this.#depth;
    this.isScheduled = false;
    this.#depth = 0;
    cascade.begin(depth + 1);
    if (depth < LONGEST_CASCADE) return;
    const names = new Set(this.#due.all.map(({ name }) => name));
    this.#due.clear();
    const why = `On a page of ${route}, the views ${[...names].join(", ")} made one another run ${depth} times in a row, and were stopped. Look for a change of state in onMount, or in a promise that a render makes.`;
    this.#log.report(new ToolipsError("VIEW_LOOP", why));
  }
}
