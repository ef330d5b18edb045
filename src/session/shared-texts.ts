// Many pages have the same address or User-Agent, which saves each of them 50 to 200 bytes.
const [MOST, LONGEST] = [512, 256];

const known = new Map<string, string>();

/** Gives an equal text that other pages hold already, if one was seen lately. */
export function sharedText<T extends string | undefined>(text: T): T {
  if (text === undefined || text.length > LONGEST) return text;
  const same = known.get(text);
  if (same !== undefined) return same as T;
  if (known.size === MOST) known.clear();
  known.set(text, text);
  return text;
}
