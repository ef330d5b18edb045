// Writes the report on the watched elements. Only a page that has the extras has anything to report.

import { INPUT_ATTRIBUTE } from "../../../components/html/facts.ts";
import type { ElementState } from "../../../session/protocol.ts";
import { holdsText, isToggle, readSelection, readValue } from "../../runtime/fields/fields.ts";
import { scopeIn } from "../patching/identity.ts";
import { isAttached, type Shadow, shadowOf } from "../patching/shadow.ts";
import { chosenIn } from "./forms.ts";
import { otherState, watchChanged } from "./live-state.ts";
import { byteLength, type Watch, watch, watched } from "./report.ts";

function stateOf({ element, loose }: Shadow, { text, attributes }: Watch): ElementState {
  const state = otherState(element);
  const isSelect = element.localName === "select";
  if (holdsText(element) || element.matches(`input,select,[${INPUT_ATTRIBUTE}]`))
    state.value = readValue(element);
  if (holdsText(element)) state.caret = readSelection(element)?.[1];
  if (isToggle(element)) state.checked = element.checked;
  if (isSelect) state.values = chosenIn(element);
  if (text) state.text = element.textContent;
  if (attributes.size)
    state.attributes = Object.fromEntries([...attributes].map((name) => [name, element.getAttribute(name)]));
  if (loose && !element.isConnected) state.gone = true;
  return state;
}

/** The states that have changed since the last report, as JSON of at most about `room` bytes. */
export function takeReport(room: number): string {
  watchChanged();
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
    const scope = scopeIn(shadow);
    let json = JSON.stringify([shadow.attributes.id, { ...stateOf(shadow, entry), scope }]);
    if (json === entry.told) continue;
    const fits = byteLength(json) < left;
    entry.told = fits ? json : undefined;
    if (!fits) json = JSON.stringify([shadow.attributes.id, { tooLarge: true, scope }]);
    left -= byteLength(json) + 1;
    entries.push(json);
  }
  return `[${entries}]`;
}
