// Gives pages up without cutting their work short, since a callback that is cut runs again where its page is revived.
import { ignore } from "../../base/promises.ts";
import { ABANDONED, type PageCore } from "../page/page-core.ts";

/** How often a page's tasks are looked at, in milliseconds. */
const TASK_POLL = 20;

/** Whether a callback or a task of the page is running. */
export function isAtWork(page: PageCore): boolean {
  return page.document.rendered && !page.closed && (!page.queue.idle || page.views?.hasTasks === true);
}

/** Waits for the callbacks that run or wait now, and then for the tasks. The page goes on meanwhile. */
export function finishWork(page: PageCore): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (!page.closed && page.views?.hasTasks) setTimeout(() => page.queue.add(check), TASK_POLL).unref();
      else resolve();
    };
    page.onClose(resolve);
    page.queue.add(check);
  });
}

/** Ends a page after its callbacks, so that it can be revived. */
export function giveUp(page: PageCore): Promise<void> {
  const end = (): void => {
    // With no record, an event that the browser has sent is never sent again, so those that wait must run here.
    if (!page.isSaved && page.events.received > page.outbox.done) page.queue.add(end);
    else page.end(...ABANDONED);
  };
  // What a task or a timer has just written to a view's state is saved only by a turn.
  if (page.savedViews) page.queue.add({ type: "update", callback: ignore, isViews: true });
  if (page.document.rendered) page.queue.add(end);
  else page.abandon();
  return new Promise((resolve) => page.onClose(resolve));
}

/** Waits for some work, but no longer than `limit` milliseconds. */
export async function within(limit: number, work: readonly Promise<unknown>[]): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([Promise.all(work), new Promise((resolve) => (timer = setTimeout(resolve, limit)))]);
  clearTimeout(timer);
}

/** The least time that callbacks get once the `onStop` hooks have begun, and what is kept back for the Store. */
const [LEAST_WAIT, STORE_MARGIN] = [1500, 500];

/** The end of a Session's pages, in the two steps of `Server.stop`. */
export class Drain {
  /** The pages whose work has outlasted the deadline. */
  readonly #overdue = new Set<PageCore>();
  #deadline = 0;

  /** Waits for the work under way, while the server waits for its requests and every extension still runs. */
  async begin(pages: readonly PageCore[], deadline: number): Promise<void> {
    const busy = pages.filter(isAtWork);
    this.#deadline = deadline;
    for (const page of busy) this.#overdue.add(page);
    const finished = busy.map((page) => finishWork(page).then(() => this.#overdue.delete(page)));
    await within(deadline, finished);
  }

  /** Gives the pages up, each after the callbacks that it has begun since. Gives how many had to be cut short. */
  async end(pages: readonly PageCore[]): Promise<number> {
    const longest = Math.max(LEAST_WAIT, this.#deadline - STORE_MARGIN);
    const limitOf = (page: PageCore): number => (this.#overdue.has(page) ? LEAST_WAIT : longest);
    const waits = pages.flatMap((page) => {
      const ended = giveUp(page);
      return page.closed ? [] : within(limitOf(page), [ended]);
    });
    await Promise.all(waits);
    return pages.filter(isAtWork).length;
  }
}
