// Tells the server how named elements differ from what it sent, so that `cm.get` needs no round trip.

import { INPUT_ATTRIBUTE } from "../../../components/html/facts.ts";
import type { ElementState } from "../../../session/protocol.ts";
import { holdsText, isToggle, readSelection, readValue } from "../../runtime/fields.ts";
import type { Change } from "../../runtime/host.ts";
import { liveExtras } from "../on-demand.ts";
import { scopeIn } from "../patching/identity.ts";
import { isAttached, type Shadow, shadowOf } from "../patching/shadow.ts";

interface Watch {
  /** The state as last reported, as JSON. */
  told?: string | undefined;
  text?: boolean;
  readonly attributes: Set<string>;
}

const watched = new Map<Shadow, Watch>();

/** Begins to watch an element, with what a client callback has changed in it. */
export function watch(element: Element | null, change?: Change): void {
  const shadow = shadowOf(element);
  if (!shadow?.attributes.id) return;
  const entry = watched.get(shadow) ?? { attributes: new Set<string>() };
  watched.set(shadow, entry);
  if (change === "replaced" || change === "content") entry.text = true;
  else if (typeof change === "object") for (const name of change) entry.attributes.add(name);
}

/** Has an element reported again, or all of them, since the server may have dropped what it knew. */
export function reportAgain(shadow?: Shadow, contentIsServers?: boolean): void {
  for (const entry of shadow ? [watched.get(shadow)] : watched.values()) {
    if (entry) Object.assign(entry, { told: undefined, text: entry.text && !contentIsServers });
  }
}

function stateOf({ element, loose }: Shadow, { text, attributes }: Watch): ElementState {
  const state = liveExtras()?.otherState(element) ?? {};
  const isSelect = element.localName === "select";
  if (holdsText(element) || element.matches(`input,select,[${INPUT_ATTRIBUTE}]`))
    state.value = readValue(element);
  if (holdsText(element)) state.caret = readSelection(element)?.[1];
  if (isToggle(element)) state.checked = element.checked;
  if (isSelect) state.values = chosenIn(element as HTMLSelectElement);
  if (text) state.text = element.textContent;
  if (attributes.size)
    state.attributes = Object.fromEntries([...attributes].map((name) => [name, element.getAttribute(name)]));
  if (loose && !element.isConnected) state.gone = true;
  return state;
}

function chosenIn({ options }: HTMLSelectElement): string[] {
  return [...options].filter(({ selected }) => selected).map(({ value }) => value);
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** The states that have changed since the last report, as JSON of at most about `room` bytes. */
export function takeReport(room: number): string {
  liveExtras()?.watchChanged();
  if (document.activeElement && holdsText(document.activeElement)) watch(document.activeElement);
  const entries: string[] = [];
  let left = room;
  for (const [shadow, entry] of watched) {
    if (!isAttached(shadow) || !shadow.attributes.id) {
      watched.delete(shadow);
      // Its name may have passed to a new element, and a report on this one may still have been on its way.
      const heir = shadowOf(document.getElementById(shadow.attributes.id as string));
      if (heir && isAttached(heir) && heir !== shadow) watch(heir.element);
      continue;
    }
    let json = JSON.stringify([shadow.attributes.id, { ...stateOf(shadow, entry), scope: scopeIn(shadow) }]);
    if (json === entry.told) continue;
    const fits = byteLength(json) < left;
    entry.told = fits ? json : undefined;
    if (!fits) json = JSON.stringify([shadow.attributes.id, { tooLarge: true }]);
    left -= byteLength(json) + 1;
    entries.push(json);
  }
  return `[${entries}]`;
}
