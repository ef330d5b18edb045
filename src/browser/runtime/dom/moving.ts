// Where there is no `moveBefore`, a node that moves leaves the page for a moment: its frames load again, and
// its modals and popovers close. So its siblings move instead if they can, and what has closed opens again.
import { rememberState } from "./nodes.ts";

/** What shows above the page. `:is` forgives a browser that has no popovers. */
const RAISED = ":is(dialog:modal,:popover-open)";

/** A form's own `matches` is hidden by a field of that name. */
function matches(node: Node, selector: string): boolean {
  return node.nodeType === 1 && Element.prototype.matches.call(node, selector);
}

/** What a move costs a node: 2 if a frame would load again, 1 if it can be put right with a flicker, or else 0. */
function costOf(node: Node): number {
  const holds = (selector: string): unknown =>
    matches(node, selector) || (node as Element).querySelector?.(selector);
  if ("moveBefore" in document.documentElement || !document.contains(node)) return 0;
  if (holds("iframe,object,embed")) return 2;
  return holds(`${RAISED},:read-write:focus`) ? 1 : 0;
}

/** If only the nodes at the positions `staying` stay, and that has a cost, says of each whether it had better. */
export function dearest(nodes: readonly Node[], staying: Set<number>): boolean[] | undefined {
  if (!nodes.some((node, index) => !staying.has(index) && costOf(node))) return undefined;
  const costs = nodes.map(costOf);
  const highest = costs.includes(2) ? 2 : 1;
  return costs.map((cost) => cost === highest);
}

/** Gets a node to its place by moving the siblings on its way past it. It gives false if that costs no less. */
export function moveOthers(parent: Element, node: Node, before: Node | null): boolean {
  const cost = node.parentNode === parent && costOf(node);
  if (!cost) return false;
  const all = [...parent.childNodes, null] as (Node | null)[];
  const [from, to] = [all.indexOf(node), all.indexOf(before)];
  const others = (to < from ? all.slice(to, from) : all.slice(from + 1, to)) as Element[];
  if (others.some((other) => costOf(other) >= cost)) return false;
  const restore = rememberState(others.filter(({ nodeType }) => nodeType === 1));
  const anchor = to < from ? node.nextSibling : node;
  for (const other of others) parent.insertBefore(other, anchor);
  restore();
  return true;
}

/** Notes the open modals and popovers among some elements. The result opens those that a move has closed. */
export function rememberRaised(elements: readonly Element[]): () => void {
  const raised = elements.filter((element) => matches(element, RAISED)) as HTMLDialogElement[];
  return () => {
    for (const element of raised) {
      if (!element.isConnected || matches(element, RAISED)) continue;
      if (element.localName === "dialog" && element.open) {
        // Unlike `close`, this fires no event.
        element.open = false;
        element.showModal();
      } else if (element.popover) element.showPopover();
    }
  };
}
