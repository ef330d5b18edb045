// Reading and writing what the user can edit: inputs, text areas, selects and editable elements.

import { host } from "../host.ts";

type Field = HTMLInputElement;

export function isEditable(element: Element): boolean {
  return /^($|true|plain)/i.test(element.getAttribute("contenteditable") ?? "false");
}

export function isToggle(element: Element): element is Field {
  return element.localName === "input" && /^(checkbox|radio)$/.test((element as Field).type);
}

/** Whether the element holds text that the user types or slides. */
export function holdsText(element: Element): boolean {
  const { localName, type } = element as Field;
  const typed =
    localName === "input" && !/^(checkbox|radio|file|hidden|button|submit|reset|image)$/.test(type);
  return typed || localName === "textarea" || isEditable(element);
}

export function readValue(element: Element): string {
  const { value } = element as Field;
  // biome-ignore lint/performance/useDomNodeTextContent: only innerText has the line breaks that the user typed
  if (isEditable(element)) return (element as HTMLElement).innerText.replace(/\n$/, "");
  return typeof value === "string"
    ? value
    : (host.extras?.readCustom(element) ?? element.getAttribute("value") ?? "");
}

/** The start and end of the selection in an element, in characters, if it has one. */
export function readSelection(element: Element): [number, number] | undefined {
  const { selectionStart, selectionEnd } = element as Field;
  if (typeof selectionStart === "number") return [selectionStart, selectionEnd ?? selectionStart];
  const selection = getSelection();
  if (!isEditable(element) || !selection?.rangeCount || !element.contains(selection.anchorNode))
    return undefined;
  const range = selection.getRangeAt(0);
  const before = range.cloneRange();
  before.setStart(element, 0);
  const end = `${before}`.length;
  return [end - `${range}`.length, end];
}

/** Selects a range of characters. */
export function select(element: Element, start: number, end: number): void {
  const field = element as Field;
  if (/^(input|textarea)$/.test(element.localName)) {
    // Number and e-mail fields have no selection range, but can be selected whole.
    if (field.selectionStart !== null) field.setSelectionRange(start, end);
    else if (start === 0 && end >= field.value.length) field.select();
  } else getSelection()?.setBaseAndExtent(...pointAt(element, start), ...pointAt(element, end));
}

function pointAt(element: Element, offset: number): [Node, number] {
  const walker = document.createTreeWalker(element, 4);
  let left = offset;
  for (let node = walker.nextNode() as Text | null; node; node = walker.nextNode() as Text | null) {
    if (left <= node.length) return [node, left];
    left -= node.length;
  }
  return [element, element.childNodes.length];
}
