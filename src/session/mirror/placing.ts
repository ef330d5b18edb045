// Where added content goes. A parser gives a table's rows a body and its cells a row, so the mirror does too.

import { enter, impliedParent, SECTION, TABLE, type Tag, tagOf } from "../../components/html/nesting.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { checkContainer } from "./checks.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, type MirrorNode, NO_BINDINGS } from "./node.ts";
import { elementHtml, split, tagIn } from "./scan.ts";

/** Adds a fragment that is known to fit. */
export function insert(mirror: Mirror, parent: MirrorNode, index: number, fragment: Fragment): Operation {
  const operation: Operation = ["insert", mirror.addressOf(parent), index, fragment.html];
  mirror.insert(parent, index, fragment);
  return operation;
}

/** The element that takes new children: `node`, or for a table's rows its body, which is made if need be. */
export function containerFor(
  mirror: Mirror,
  node: MirrorNode,
  first: string | undefined,
  index: number,
): [MirrorNode, Operation[]] {
  checkContainer(node);
  if (node.tag !== "table" || (first !== "tr" && first !== "td" && first !== "th")) return [node, []];
  const bodies = (): MirrorNode[] => node.children.filter((child) => child.tag === "tbody");
  const made = bodies().length
    ? []
    : [insert(mirror, node, -1, { html: "<tbody></tbody>", bindings: NO_BINDINGS })];
  return [bodies().at(index < 0 ? -1 : 0) as MirrorNode, made];
}

export function firstTag(html: string): string | undefined {
  const start = html.indexOf("<");
  return start < 0 ? undefined : tagIn(html, start);
}

/** HTML that was written for no place in particular, with the elements that a parser would imply around its parts. */
export function withImpliedParents(html: string, parent: Tag, within: number): string {
  if (!(within & (TABLE | SECTION))) return html;
  const { pieces, tail } = split(html);
  const runs: { implied: string | undefined; html: string }[] = [];
  for (const { lead, open, content } of pieces) {
    const implied = impliedParent(tagIn(open), within);
    const last = runs.at(-1);
    if (last) last.html += lead;
    else runs.push({ implied: undefined, html: lead });
    if (last && last.implied === implied) last.html += elementHtml(open, content);
    else runs.push({ implied, html: elementHtml(open, content) });
  }
  const last = runs.at(-1);
  if (last === undefined) return html;
  last.html += tail;
  const wrapped = runs.map((run) => {
    if (run.implied === undefined) return run.html;
    const tag = tagOf(run.implied);
    return `${tag.open}>${withImpliedParents(run.html, tag, enter(tag, parent, within))}${tag.close}`;
  });
  return wrapped.join("");
}
