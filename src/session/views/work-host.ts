import type { WorkHost } from "../../components/view/work/work.ts";
import type { Transaction } from "../transaction.ts";
import type { ViewsOfPage } from "./live-view.ts";
import { followTask, outsideTasks } from "./writes/task-writes.ts";

/** A live page, as the loads and tasks of its views know it. */
export class PageWorkHost implements WorkHost {
  readonly settles = false;
  readonly #views: ViewsOfPage;

  constructor(views: ViewsOfPage) {
    this.#views = views;
  }

  get transaction(): Transaction {
    return this.#views.transaction;
  }

  apart(run: () => void): void {
    this.#views.apart(() => outsideTasks(run));
  }

  asTask(signal: AbortSignal, work: () => unknown, fail: (error: unknown) => void): unknown {
    return followTask({ page: this.#views, fail }, signal, work);
  }

  catchUp(): void {
    this.#views.catchUp();
  }

  report(error: unknown): void {
    this.#views.report(error);
  }

  follow(room: string, onMessage: () => void): () => void {
    const leave = this.#views.services?.join({}, room, { onMessage });
    return () => leave?.();
  }

  waitFor(run: Promise<void>): void {
    this.#views.services?.holdRevival(run);
  }
}
