// Work that is owed once for a run of changes, however many of them call for it.

/** By element. The first that is owed for one stands. */
export const owed = new Map<Element, (() => void) | undefined>();

export function owe(element: Element, work?: () => void): void {
  if (!owed.size) queueMicrotask(payOwed);
  if (!owed.has(element)) owed.set(element, work);
}

/** Does the work now, ahead of a change that it would otherwise undo. */
export function payOwed(): void {
  for (const work of owed.values()) work?.();
  owed.clear();
}
