// The elements that one operation adds and removes, and what is owed to them when it ends.
import { activate } from "../../runtime/activate.ts";
import { detach, liveCopy } from "../../runtime/nodes.ts";
import { descend, isAttached, type Shadow, setElement } from "./shadow.ts";

export const elementChanges = { added: [] as Shadow[], removed: [] as Shadow[] };
const due = new WeakSet<Element>();

/**
 * Notes that an element has left the shadow. One with names in it stays in the DOM until the operation ends:
 * they may be wanted elsewhere, and only a node that never left keeps its scrolling or its frame's page.
 */
export function discard(shadow: Shadow): void {
  const { element, attributes } = shadow;
  if (!attributes.id && !element.querySelector("[id]")) detach(element);
  elementChanges.removed.push(shadow);
}

/** Takes off the page what was removed for good, wherever client callbacks have moved its parts. */
export function dropRemoved(): void {
  for (const shadow of elementChanges.removed.splice(0)) {
    if (isAttached(shadow)) continue;
    for (const part of descend(shadow, true)) if (part === shadow || part.loose) detach(part.element);
  }
}

/** Notes the scripts in parsed content. Only those that are still on the page when the operation ends will run. */
export function withScriptsDue<T extends ParentNode>(parsed: T): T {
  for (const script of parsed.querySelectorAll("script")) due.add(script);
  return parsed;
}

export function activateAdded(): void {
  for (const shadow of elementChanges.added.splice(0).filter(isAttached)) {
    for (const part of descend(shadow, true)) {
      const parsed = part.element;
      if (due.delete(parsed)) parsed.replaceWith(setElement(part, liveCopy(parsed)));
    }
    const { element } = shadow;
    activate(element);
    const eager = element.hasAttribute("autofocus") ? element : element.querySelector("[autofocus]");
    (eager as HTMLElement | null)?.focus();
  }
}
