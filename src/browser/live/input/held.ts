import type { Trigger } from "../../../components/modifier/operations.ts";
import { heldMarks, marksIn } from "../patching/identity.ts";
import { type Shadow, shadowOf } from "../patching/shadow.ts";

/** Notes what the user sees now, for an event that will be sent later, when patches may have changed that. */
export function hold(element: Element, trigger: Trigger): void {
  const marks = new Map<Shadow, string[]>();
  for (let shadow = shadowOf(element); shadow; shadow = shadow.parent) marks.set(shadow, marksIn(shadow));
  heldMarks.set(trigger, marks);
}
