// Listening on the whole page. Once that is rendered, each change takes a turn and a patch.
import type { Binding } from "../../components/events/binding.ts";
import type { ListenerChange } from "../document/root-listeners.ts";
import type { Recipient } from "../rooms/broadcast.ts";
import type { TaskQueue } from "../task-queue.ts";

interface Listening extends Pick<Recipient, "document" | "transact" | "send"> {
  readonly queue: TaskQueue;
}

/** For a page, the changes to its views' listeners that wait for their turn. */
const waiting = new WeakMap<Listening, ListenerChange[]>();

function bindAndSend(page: Listening, changes: readonly ListenerChange[]): void {
  page.send(JSON.stringify(page.transact(() => page.document.bind(changes))));
}

/** Adds bindings of the page's own. */
export function bindOnRoot(page: Listening, bindings: readonly Binding[]): void {
  if (page.document.rendered) page.queue.add(() => bindAndSend(page, [[undefined, bindings]]));
  else page.document.bind([[undefined, bindings]]);
}

/** Adds a view's bindings, and gives what takes them off. */
export function listenOnRoot(page: Listening, view: object, bindings: readonly Binding[]): () => void {
  const change = (to: readonly Binding[] | undefined): void => {
    // The rows of a list mount together, and share one turn.
    if (waiting.get(page)?.push([view, to])) return;
    const changes: ListenerChange[] = [[view, to]];
    waiting.set(page, changes);
    page.queue.add(() => {
      waiting.delete(page);
      bindAndSend(page, changes);
    });
  };
  change(bindings);
  return () => change(undefined);
}
