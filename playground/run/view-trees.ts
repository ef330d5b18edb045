// In a sketch's process: follows the views of its open pages, and reports them whenever they look different.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { inspect } from "node:util";
import type { ViewTrace } from "toolips";
import type { PageTree, ViewRow } from "./messages.ts";

const MOST_ROWS = 300;
const MOST_TEXT = 1000;
/** In milliseconds: from a run or a message until the next look, and between looks when nothing is heard. */
const [SOON, LATER] = [100, 1000];

/** In the order of their first runs, each with a number of its own. */
const known = new Map<ViewTrace, number>();
let numbered = 0;

function written(view: ViewTrace, kind: "state" | "local"): string | undefined {
  try {
    const values = view[kind];
    const text =
      values && inspect(values, { depth: 3, breakLength: Infinity, compact: true, maxArrayLength: 20 });
    return text && text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT)}…` : text;
  } catch {
    // Local state may hold anything, such as a getter that throws.
    return "(cannot be read)";
  }
}

function treeOf(page: NonNullable<ViewTrace["page"]>, views: ViewTrace[]): PageTree {
  const owned = new Map<ViewTrace | undefined, ViewTrace[]>();
  for (const view of views) {
    const siblings = owned.get(view.owner) ?? [];
    owned.set(view.owner, siblings);
    siblings.push(view);
  }
  const rows: ViewRow[] = [];
  const addBelow = (owner: ViewTrace | undefined, depth: number): void => {
    // What a modifier has added is in no view's output, and comes last.
    for (const view of new Set([...(owner?.children ?? []), ...(owned.get(owner) ?? [])])) {
      const id = known.get(view);
      if (rows.length === MOST_ROWS) return;
      if (id === undefined) continue;
      const { name, key, runs } = view;
      rows.push({
        id,
        depth,
        name,
        key: key?.toString(),
        runs,
        state: written(view, "state"),
        local: written(view, "local"),
      });
      addBelow(view, depth + 1);
    }
  };
  addBelow(undefined, 0);
  return { id: page.id, path: page.url.pathname, count: views.length, rows };
}

function trees(): PageTree[] {
  for (const view of known.keys()) if (view.isGone) known.delete(view);
  const views = [...known.keys()];
  return [...new Set(views.map(({ page }) => page))].flatMap((page) =>
    page?.connected
      ? treeOf(
          page,
          views.filter((view) => view.page === page),
        )
      : [],
  );
}

/**
 * That there are no views is not reported until a page has had time to connect. Until then the preview may be
 * showing the last version's.
 */
export function watchViews(report: (pages: PageTree[]) => void): void {
  let reported: string | undefined = "[]";
  let isDue = false;
  const look = (): void => {
    isDue = false;
    const pages = trees();
    const text = JSON.stringify(pages);
    if (text !== reported) report(pages);
    reported = text;
  };
  const lookSoon = (): void => {
    if (!isDue) setTimeout(look, SOON);
    isDue = true;
  };
  subscribe("toolips:view", (message) => {
    const view = message as ViewTrace;
    if (!known.has(view)) known.set(view, ++numbered);
    lookSoon();
  });
  const onFirstMessage = (): void => {
    unsubscribe("toolips:socket", onFirstMessage);
    setTimeout(() => (reported = undefined), LATER);
  };
  subscribe("toolips:socket", lookSoon);
  subscribe("toolips:socket", onFirstMessage);
  // State that no view reads can change with no run and no message.
  setInterval(lookSoon, LATER).unref();
}
