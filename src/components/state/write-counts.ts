// Counts the writes to the few keys that are asked about, those too that change nothing.

const counts = new WeakMap<object, Map<string, number>>();

/** How often a key of a cell has been written since this was first asked. */
export function writesTo(cell: object, key: string): number {
  const keys = counts.get(cell) ?? new Map<string, number>();
  if (!keys.has(key)) counts.set(cell, keys.set(key, 0));
  return keys.get(key) as number;
}

export function countWrite(cell: object, key: string): void {
  const keys = counts.get(cell);
  if (keys?.has(key)) keys.set(key, (keys.get(key) as number) + 1);
}
