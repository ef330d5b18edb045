// Tells the server how named elements differ from what it sent, so that `cm.get` needs no round trip.

import type { Change } from "../../runtime/host.ts";
import { type Shadow, shadowOf } from "../patching/shadow.ts";

export interface Watch {
  /** The state as last reported, as JSON. */
  told?: string | undefined;
  text?: boolean;
  readonly attributes: Set<string>;
}

export const watched = new Map<Shadow, Watch>();

/** Begins to watch an element, with what a client callback has changed in it. */
export function watch(element: Element | null, change?: Change): void {
  const shadow = shadowOf(element);
  if (!shadow?.attributes.id) return;
  const entry = watched.get(shadow) ?? { attributes: new Set<string>() };
  watched.set(shadow, entry);
  if (change === "replaced" || change === "content") entry.text = true;
  else if (typeof change === "object") for (const name of change) entry.attributes.add(name);
}

/** Has an element reported again, or all of them, since the server may have dropped what it knew. */
export function reportAgain(shadow?: Shadow, contentIsServers?: boolean): void {
  for (const entry of shadow ? [watched.get(shadow)] : watched.values()) {
    if (entry) Object.assign(entry, { told: undefined, text: entry.text && !contentIsServers });
  }
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}
