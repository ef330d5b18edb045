// The user's typing wins: what the user has done to each field, and when a patch may overwrite it.
import { holdsText, readValue } from "../../runtime/fields/fields.ts";
import { type Shadow, shadowOf, textIn } from "../patching/shadow.ts";

/** The numbers by which edits and patches are put in order. */
export const clock = {
  /** The last event that was made. */
  event: 0,
  /** The last event that the server had seen when it made the present patch. */
  known: 0,
  /** The event that the present patch answers, or 0. */
  cause: 0,
};

/** For each field that the user has edited, the first event that tells the server of the last edit. */
const editedAt = new Map<Element, number>();
/** For each event that is under way, what the edited fields held when it was made. */
export const snapshots = new Map<number, Map<Element, string>>();
/** The field in which text is being composed, and what waits for that to end. */
export const composition: { field?: Element | undefined; after?: (() => void) | undefined } = {};

/** What the server last gave a field to hold, as the field reads it: a slider keeps to its limits, for one. */
export function serverValue(shadow: Shadow): string {
  const { element, attributes } = shadow;
  if (element.localName !== "input") return textIn(shadow);
  return Object.assign(element.cloneNode(), { value: attributes.value ?? "" }).value;
}

export function noteEdit(field: Element, event = clock.event + 1): void {
  const shadow = shadowOf(field);
  if (shadow && holdsText(field) && !editedAt.has(field)) {
    for (const values of snapshots.values()) values.set(field, serverValue(shadow));
  }
  editedAt.set(field, event);
}

export function noteComposition(field: Element | undefined): void {
  composition.field = field;
  if (!field) setTimeout(() => composition.after?.());
}

/** Notes what the edited fields hold, for the event just made. */
export function takeSnapshot(event = clock.event): void {
  const values = new Map<Element, string>();
  for (const field of editedAt.keys()) {
    if (!field.isConnected) editedAt.delete(field);
    else if (holdsText(field)) values.set(field, readValue(field));
  }
  snapshots.set(event, values);
}

export function wasEdited(field: Element): boolean {
  return editedAt.has(field) || field === composition.field;
}

/** Whether the user has edited a field since the server made the present patch. */
export function isAhead(field: Element | null): boolean {
  return field === composition.field || (editedAt.get(field as Element) ?? 0) > clock.known;
}
