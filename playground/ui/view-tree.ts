import { type Child, type Component, code, li, span, strong } from "toolips";
import type { PageTree, ViewRow } from "../run/messages.ts";

function viewRow({ id, depth, name, key, runs, state, local }: ViewRow): Component {
  return li(
    { key: id, class: "view", "aria-level": depth + 1, style: { "--depth": depth } },
    span({ class: "name" }, strong({ text: name }), key !== undefined && span({ class: "key", text: key })),
    code([state, local !== undefined && [span({ class: "key", text: "local" }), local]]),
    // A new key makes a new element, so the count lights up on each run.
    span({ key: runs, class: "runs", text: runs === 1 ? "1 run" : `${runs} runs` }),
  );
}

/** The rows of the Views pane. With several pages open, each gets a heading. */
export function viewRows(pages: PageTree[]): Child[] {
  return pages.flatMap(({ id, path, count, rows }, at) => [
    pages.length > 1 && li({ key: id, class: "note", text: `Page ${at + 1} · ${path}` }),
    rows.map(viewRow),
    count > rows.length && li({ key: `${id}-more`, class: "note", text: `and ${count - rows.length} more` }),
  ]);
}
