// How a patch changes a field without losing what the user has typed. Any page with a field has the extras.
import { holdsText, isEditable, readSelection, readValue, select } from "../../runtime/fields/fields.ts";
import { writeValue } from "../../runtime/fields/write-value.ts";
import { isAhead, serverValue, wasEdited } from "../input/drafts.ts";
import { reportAgain } from "../input/report.ts";
import { elementChanges } from "./element-changes.ts";
import { relay } from "./layout.ts";
import { morphChildren } from "./morph.ts";
import { type Content, type Shadow, textIn } from "./shadow.ts";

/** Whether a field holds something of the user's that the server has not given it. */
export function isDraft(shadow: Shadow): boolean {
  const { element } = shadow;
  const isHalfTyped = (element as HTMLInputElement).validity?.badInput;
  return (
    isAhead(element) || (wasEdited(element) && (isHalfTyped || readValue(element) !== serverValue(shadow)))
  );
}

/** Gives a field a value and keeps the caret where that makes sense. */
export function showValue(field: Element, value: string): void {
  const sameLength = document.activeElement === field && readValue(field).length === value.length;
  const selection = sameLength && readValue(field) !== value && readSelection(field);
  writeValue(field, value);
  if (selection) select(field, ...selection);
}

/** If this attribute bears on an input's text, the result is to be called once it has changed. */
export function beforeFieldAttribute(shadow: Shadow, name: string): (() => void) | undefined {
  const { element, attributes } = shadow;
  // A slider cuts its value down to its limits, so it needs the value again when those change.
  const isLimit = /^(min|max|step)$/.test(name) && attributes.type === "range";
  if (!(isLimit || name === "value") || element.localName !== "input" || !holdsText(element))
    return undefined;
  const draft = readValue(element);
  const keepsDraft = isLimit ? draft !== serverValue(shadow) : isDraft(shadow);
  return () => showValue(element, keepsDraft ? draft : (attributes.value ?? ""));
}

/** Makes the content of a text area or of an edited element match. It gives false for any other element. */
export function morphField(shadow: Shadow, next: Content): boolean {
  const { element } = shadow;
  const isField = element.localName === "textarea" || (isEditable(element) && wasEdited(element));
  if (isField) morphText(shadow, next);
  return isField;
}

function morphText(shadow: Shadow, next: Content): void {
  const { element } = shadow;
  const text = textIn(next);
  if (text === textIn(shadow)) return;
  const keepsDraft = isDraft(shadow);
  reportAgain(shadow);
  if (element.localName === "textarea") {
    const draft = readValue(element);
    morphChildren(shadow, next);
    showValue(element, keepsDraft ? draft : text);
    return;
  }
  // The user's edits have changed the nodes, so the new ones replace them whole or wait unseen.
  for (const old of shadow.children) old.parent = undefined;
  for (const child of next.children) elementChanges.added.push(Object.assign(child, { parent: shadow }));
  Object.assign(shadow, { children: next.children, tail: next.tail });
  if (keepsDraft || readValue(element) === text) return;
  showValue(element, text);
  if (next.children.length) relay(shadow);
}
