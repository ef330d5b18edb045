/** The item that an arrow key, Home or End leads to from `current`, going round at the ends. */
export function itemFor<Item>(
  event: KeyboardEvent,
  [back, forth]: readonly string[],
  items: readonly Item[],
  current: unknown,
): Item | undefined {
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  const at = items.indexOf(current as Item);
  if (event.key === "Home") return items[0];
  if (event.key === "End") return items.at(-1);
  if (event.key === back) return items.at(Math.max(at, 0) - 1);
  return event.key === forth ? items[(at + 1) % items.length] : undefined;
}

/** WebKit on Linux has no `key` for Tab while Shift is down. */
export const isTab = ({ key, code }: KeyboardEvent): boolean => key === "Tab" || code === "Tab";
