// Puts back what other scripts have moved, before the server renders that part of the page again.
import { rememberState } from "../../runtime/dom/nodes.ts";
import { clock } from "../input/drafts.ts";
import { displaced } from "./displaced.ts";
import { putIn } from "./layout.ts";
import { isAttached, isIgnored, type Shadow, shadowOf } from "./shadow.ts";

function isUnder({ parent }: Shadow, test: (ancestor: Shadow) => boolean): boolean {
  return parent !== undefined && (test(parent) || isUnder(parent, test));
}

/** Gives the children their order again, with the `strays` among them. What other scripts have added stays. */
function reorder(parent: Shadow, strays: Set<Node>): void {
  const nodes = [
    ...parent.children.flatMap((child) => [child.lead?.node, !child.loose && child.element]),
    parent.tail?.node,
  ];
  const wanted = nodes.filter(
    (node) => node && (strays.has(node) || node.parentNode === parent.element),
  ) as Node[];
  const left = new Set(wanted);
  let before: Node | null = parent.element.firstChild;
  for (const node of wanted) {
    while (before && before !== node && (!left.has(before) || strays.has(before)))
      before = before.nextSibling;
    if (node === before) before = before.nextSibling;
    else putIn(parent, node, before);
    left.delete(node);
  }
}

/** Undoes the moves out of, into and inside an element. If the user has made one since, all wait for its answer. */
export function restoreMoved(scope: Shadow): void {
  const due: Shadow[] = [];
  for (const [shadow, event] of displaced) {
    const { element } = shadow;
    const isAmongOurs =
      element.isConnected && shadowOf(element.parentNode) && element.parentNode !== document.body;
    if (!isAttached(shadow) || shadow.loose || !isAmongOurs || isUnder(shadow, isIgnored))
      displaced.delete(shadow);
    else if (isUnder(shadow, (one) => one === scope) || scope.element.contains(element.parentNode)) {
      if (event > clock.known) return;
      due.push(shadow);
    }
  }
  const strays = new Set(due.map(({ element }) => element));
  const restore = rememberState([...strays]);
  for (const parent of new Set(due.map((shadow) => shadow.parent as Shadow))) reorder(parent, strays);
  for (const shadow of due) displaced.delete(shadow);
  restore();
}
