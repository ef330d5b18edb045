// At a reload or Back, a browser may refill the fields of a page that was rendered anew, and fires no event.
import { BINDINGS_ATTRIBUTE } from "../../../components/html/facts.ts";
import { holdsText, isToggle } from "../../runtime/fields/fields.ts";
import { wasEdited } from "./drafts.ts";

function isListenedTo(element: Element | null): boolean {
  if (!element) return false;
  const marker = element.getAttribute(BINDINGS_ATTRIBUTE) ?? "";
  return /(^| |"on":")(input|change)( |"|$)/.test(marker) || isListenedTo(element.parentElement);
}

function reconcile(field: HTMLInputElement): void {
  if (isToggle(field)) field.checked = field.defaultChecked;
  else reconcileValue(field);
}

function reconcileValue(field: HTMLInputElement): void {
  for (const option of field.querySelectorAll("option")) option.selected = option.defaultSelected;
  if (!holdsText(field) || field.value === field.defaultValue) return;
  if (field.defaultValue || /^(range|color)$/.test(field.type)) field.value = field.defaultValue;
  else for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}

/**
 * Makes the fields that have callbacks agree with the rest of the page. What the server rendered wins, since it
 * may be newer. Text in a field that was rendered empty is a draft, so the callbacks hear of that instead.
 */
export function reconcileRestored(): void {
  const [timing] = (performance.getEntriesByType?.("navigation") ?? []) as PerformanceNavigationTiming[];
  if (!/reload|back/.test(timing?.type ?? "") && !(document as { wasDiscarded?: boolean }).wasDiscarded)
    return;
  const fields = [...document.querySelectorAll<HTMLInputElement>("input,select,textarea")];
  const groups = new Set(
    fields.filter((one) => one.type === "radio" && wasEdited(one)).map(({ name }) => name),
  );
  for (const field of fields) {
    const isUsers = wasEdited(field) || groups.has(field.name);
    const isRestorable = field.type !== "password" && field.getAttribute("autocomplete") !== "off";
    if (!isUsers && isRestorable && isListenedTo(field)) reconcile(field);
  }
}
