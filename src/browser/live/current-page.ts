// The page that the document shows. A navigation puts another in its place.

import { slotOf } from "../../components/events/trigger.ts";
import type { Trigger } from "../../components/modifier/operations.ts";
import { BOOT_ATTRIBUTE, type EventData } from "../../session/protocol.ts";
import { LivePage } from "./live-page.ts";
import { liveExtras, script, use } from "./on-demand.ts";
import { displaced, moves } from "./patching/displaced.ts";
import { addressOf, heldMarks } from "./patching/identity.ts";
import { adopt, isAttached, shadowOf } from "./patching/shadow.ts";

/** `page` is set once the document is parsed. */
export const current: { page?: LivePage } = {};

export function navigate(url: string, replace: boolean): void {
  use(
    "navigation",
    (module) => module.navigate(url, replace),
    () => location[replace ? "replace" : "assign"](url),
  );
}

/** Makes the document live as it is now. */
export function startPage(): void {
  delete adopt(document.documentElement).attributes["data-toolips"];
  displaced.clear();
  moves.observe(document.documentElement, { childList: true, subtree: true });
  const url = new URL("socket", script.src).href;
  current.page = new LivePage(url, JSON.parse(script.getAttribute(BOOT_ATTRIBUTE) as string), navigate);
}

/** Sends an event, unless its element has left the page. */
export function sendEvent(element: Element, trigger: Trigger, data: EventData): void {
  if (liveExtras()?.isDropped(element, trigger)) return;
  const shadow = shadowOf(element);
  const waits = element === document.documentElement ? undefined : element;
  if (!shadow || !isAttached(shadow)) return;
  const [address, saw] = addressOf(shadow, heldMarks.get(trigger));
  heldMarks.delete(trigger);
  current.page?.send(slotOf(trigger), address, { ...data, saw }, waits);
}
