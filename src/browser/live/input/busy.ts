import { slotOf } from "../../../components/events/trigger.ts";
import type { Trigger } from "../../../components/modifier/operations.ts";
import { current } from "../current-page.ts";

/** Whether a trigger asks to be ignored while its last event waits for an answer, and that one does. */
export function isDropped(element: Element, trigger: Trigger): boolean | undefined {
  const isSame = (one: { slot: string; element: Element | undefined }): boolean =>
    one.slot === slotOf(trigger) && (one.element ?? document.documentElement) === element;
  return trigger.drop && [...(current.page?.waiting.values() ?? [])].some(isSame);
}
