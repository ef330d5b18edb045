// Work that is owed once for a run of changes, however many of them call for it.

/** By what it is owed to, such as an element. The first that is owed to one stands. */
export const owed = new Map<object, (() => void) | undefined>();

export function owe(to: object, work?: () => void): void {
  if (!owed.size) queueMicrotask(payOwed);
  if (!owed.has(to)) owed.set(to, work);
}

/** Does the work now, ahead of a change that it would otherwise undo. */
export function payOwed(): void {
  for (const work of owed.values()) work?.();
  owed.clear();
}
