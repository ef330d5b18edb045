// Notices the server's elements that another script, such as one for dragging, has put among others of them.
import { clock } from "../input/drafts.ts";
import { type Shadow, shadowOf } from "./shadow.ts";

/** For each, the first event that tells the server of it. */
export const displaced = new Map<Shadow, number>();

export const moves = new MutationObserver(noteMoves);

export function noteMoves(records = moves.takeRecords()): void {
  for (const { target, addedNodes } of records) {
    // What goes to the body is a script's overlay, and is meant to stay there.
    if (!shadowOf(target)?.parent?.parent) continue;
    for (const node of addedNodes) {
      const shadow = shadowOf(node);
      if (shadow && !shadow.loose) displaced.set(shadow, clock.event + 1);
    }
  }
}
