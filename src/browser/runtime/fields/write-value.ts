import { isEditable, isToggle, readValue, select } from "./fields.ts";

/** Gives a field, a tick, a select or an editable element a value. */
export function writeValue(element: Element, value: string | boolean | readonly string[]): void {
  const text = `${value}`;
  if (element.localName === "select") {
    const chosen = new Set([value].flat().map(String));
    for (const option of (element as HTMLSelectElement).options) option.selected = chosen.has(option.value);
  } else if (isToggle(element) && typeof value === "boolean") element.checked = value;
  else if (readValue(element) === text) return;
  else if (isEditable(element)) {
    element.textContent = text;
    if (document.activeElement === element) select(element, text.length, text.length);
  } else if (/^(input|textarea|output)$/.test(element.localName)) (element as HTMLInputElement).value = text;
  else element.setAttribute("value", text);
}
