// The elements that one operation adds and removes, and what is owed to them when it ends.
import { activate } from "../../components/client/activate.ts";
import { detach } from "../../components/client/nodes.ts";
import { descend, isAttached, type Shadow } from "./shadow.ts";

export const turnover = { added: [] as Shadow[], removed: [] as Shadow[] };

/**
 * Notes that an element has left the shadow. One with names in it stays in the DOM until the operation ends:
 * they may be wanted elsewhere, and only a node that never left keeps its scrolling or its frame's page.
 */
export function discard(shadow: Shadow): void {
  const { element, attributes } = shadow;
  if (!attributes.id && !element.querySelector("[id]")) detach(element);
  turnover.removed.push(shadow);
}

/** Takes off the page what was removed for good, wherever client callbacks have moved its parts. */
export function dropRemoved(): void {
  for (const shadow of turnover.removed.splice(0)) {
    if (isAttached(shadow)) continue;
    for (const part of descend(shadow, true)) if (part === shadow || part.loose) detach(part.element);
  }
}

export function activateAdded(): void {
  for (const { element } of turnover.added.splice(0).filter(isAttached)) {
    activate(element);
    const eager = element.hasAttribute("autofocus") ? element : element.querySelector("[autofocus]");
    (eager as HTMLElement | null)?.focus();
  }
}
