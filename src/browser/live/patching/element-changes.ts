// The elements that one operation adds and removes, and what is owed to them when it ends.
import { activate } from "../../runtime/activate.ts";
import { payOwed } from "../../runtime/aftermath.ts";
import { detach } from "../../runtime/dom/nodes.ts";
import { liveExtras } from "../on-demand.ts";
import { descend, isAttached, type Shadow } from "./shadow.ts";

export const elementChanges = { added: [] as Shadow[], removed: [] as Shadow[] };
const due = new WeakSet<Element>();

/**
 * Notes that an element has left the shadow. One with names in it stays in the DOM until the operation ends:
 * they may be wanted elsewhere, and only a node that never left keeps its scrolling or its frame's page.
 */
export function discard(shadow: Shadow): void {
  const { element, attributes } = shadow;
  if (element.parentNode && !attributes.id && !element.querySelector("[id]")) detach(element);
  elementChanges.removed.push(shadow);
}

/** Takes off the page what was removed for good, wherever client callbacks have moved its parts. */
export function dropRemoved(): void {
  for (const shadow of elementChanges.removed.splice(0)) {
    if (isAttached(shadow)) continue;
    detach(shadow.element);
    // Client callbacks come with the extras. The walk takes 0.6 ms for 1,000 rows.
    if (liveExtras()) for (const part of descend(shadow, true)) if (part.loose) detach(part.element);
  }
}

/** Notes the scripts and templates in parsed content. Only those that are on the page when the operation ends act. */
export function withScriptsDue<T extends ParentNode>(parsed: T): T {
  for (const one of parsed.querySelectorAll("script,template")) due.add(one);
  liveExtras()?.attachRoots(parsed, true);
  return parsed;
}

export function activateAdded(): void {
  for (const shadow of elementChanges.added.splice(0).filter(isAttached)) {
    for (const part of descend(shadow, true)) if (due.delete(part.element)) liveExtras()?.arrive(part);
    const { element } = shadow;
    activate(element);
    const eager = element.hasAttribute("autofocus") ? element : element.querySelector("[autofocus]");
    if (eager) payOwed();
    (eager as HTMLElement | null)?.focus();
  }
}
