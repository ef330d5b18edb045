// Reads the state that elements have outside their attributes, for reports and events.

import type { ElementState, EventData } from "../../../session/protocol.ts";
import { isPlayer } from "../../runtime/dom/media.ts";
import { isOpen, lastOpen } from "../../runtime/dom/opening.ts";
import { isCustom, readCustom } from "../../runtime/fields/custom-fields.ts";
import { holdsText, isEditable, isToggle, readValue } from "../../runtime/fields/fields.ts";
import { type Shadow, shadowOf, textIn } from "../patching/shadow.ts";
import { clock, composition, noteEdit } from "./drafts.ts";
import { chosenIn } from "./forms.ts";
import { forgetPositions, playbackOf } from "./playback.ts";
import { watch } from "./report.ts";

function valueOfCustom(element: Element): string | undefined {
  const { value } = element as HTMLInputElement;
  return typeof value === "string" ? value : readCustom(element);
}

/** What an element has beyond what any text field, tick or select reports. */
export function otherState(element: Element): ElementState {
  const state: ElementState = {};
  const { checked, returnValue, value } = element as HTMLInputElement & HTMLDialogElement;
  const open = isOpen(element);
  if (open !== undefined) state.open = open;
  if (element.localName === "dialog") state.value = returnValue;
  if (element.localName === "output") state.value = value;
  if (isPlayer(element)) Object.assign(state, playbackOf(element));
  if (!isCustom(element)) return state;
  const held = valueOfCustom(element);
  if (held !== undefined) state.value = held;
  if (Array.isArray(value)) state.values = value.map(String);
  if (typeof checked === "boolean") state.checked = checked;
  return state;
}

/** Whether an element may hold something else than the server gave it. */
function differs(shadow: Shadow): boolean {
  const { element, attributes } = shadow;
  const { localName, value } = element as HTMLInputElement;
  if (isToggle(element))
    return element.checked !== "checked" in attributes || value !== (attributes.value ?? "on");
  if (localName === "input") return value !== (attributes.value ?? "");
  if (/^(textarea|output)$/.test(localName)) return value !== textIn(shadow);
  if (isEditable(element)) return element.textContent !== textIn(shadow);
  if (isPlayer(element)) {
    const { paused, currentTime, volume, muted } = element;
    return !paused || currentTime > 0 || volume < 1 || muted !== "muted" in attributes;
  }
  if (isCustom(element)) return Object.keys(otherState(element)).length > 0;
  return localName === "select" || (isOpen(element) ?? "open" in attributes) !== "open" in attributes;
}

/** Scripts, autofill and radio groups change elements without an event on each. */
export function watchChanged(): void {
  for (const element of document.querySelectorAll("[id]")) {
    const shadow = shadowOf(element);
    if (shadow && differs(shadow)) watch(element);
  }
}

/** The element of the last click that was sent, and that event's number. */
let clicked: readonly [Element, number] | undefined;

/** A box's `click` comes before its `input`, but has told the server of the tick already. */
export function noteTick({ target }: Event): void {
  const [element, event] = clicked ?? [];
  if (element === target && event === clock.event && isToggle(element)) noteEdit(element, event);
  clicked = undefined;
}

/** Adds to an event what the element that it began on has to tell. */
export function describeOrigin(data: EventData, origin: Element, event: Event): void {
  const { value, checked, open } = otherState(origin);
  forgetPositions();
  if (event.type === "click") clicked = [origin, clock.event + 1];
  if (isCustom(origin) || data.type === "close") Object.assign(data, value === undefined ? {} : { value });
  if (checked !== undefined) data.checked = checked;
  if (data.type === "input" && origin === composition.field) data.composing = true;
  if (data.type === "input" && origin.matches("select[multiple]")) data.values = chosenIn(origin);
  // A field in a shadow root speaks for a host that has no value of its own.
  const inner = origin.shadowRoot?.activeElement;
  if (data.value === undefined && inner && holdsText(inner)) data.value = readValue(inner);
  if (open === undefined) return;
  data.open = open;
  if (!/^(toggle|close)$/.test(event.type) || lastOpen.get(origin) === open) return;
  // A patch that was made before the server heard of this must not undo it.
  lastOpen.set(origin, open);
  noteEdit(origin);
}
