// In `(state.tags ??= []).push(tag)`, the assignment gives the array that was typed, and not the state's copy of it.
// So where a key had no value, changes to the original are carried over to the copy until the code returns or waits.
import { warn } from "../../base/warn.ts";
import { whileRendering } from "./readers.ts";
import { cellOf, type Values } from "./values.ts";

/** A value with more objects than this is no literal, and comparing it at each read would be slow. */
const MOST_OBJECTS = 16;
const MOST_KEYS = 64;

/** An object or array in an original, with its tracked copy and what it held when it was last compared. */
interface Pair {
  readonly original: Values;
  readonly copy: Values;
  seen: Values;
}

const shallow = (values: Values): Values =>
  (Array.isArray(values) ? values.slice() : { ...values }) as Values;

/** Adds the objects in an original, and gives false if it is too large. */
function pairUp(original: unknown, copy: unknown, pairs: Pair[]): boolean {
  const cell = cellOf(copy);
  if (cell === undefined || typeof original !== "object" || original === null || cellOf(original))
    return true;
  const values = original as Values;
  const keys = Array.isArray(values) && values.length > MOST_KEYS ? undefined : Object.keys(values);
  if (keys === undefined || keys.length > MOST_KEYS || pairs.length === MOST_OBJECTS) return false;
  pairs.push({ original: values, copy: cell.proxy, seen: shallow(values) });
  return keys.every((key) => pairUp(values[key], cell.peek(key), pairs));
}

function carry(pair: Pair): void {
  const { original, copy, seen } = pair;
  pair.seen = shallow(original);
  if (Array.isArray(original) && Array.isArray(seen) && Array.isArray(copy)) {
    let same = 0;
    while (same < Math.min(seen.length, original.length) && seen[same] === original[same]) same++;
    if (same < seen.length) copy.splice(same, seen.length - same, ...original.slice(same));
    else for (const item of original.slice(same)) copy.push(item);
    return;
  }
  for (const key of Object.keys(seen)) if (!Object.hasOwn(original, key)) delete copy[key];
  for (const key of Object.keys(original))
    if (!Object.hasOwn(seen, key) || seen[key] !== original[key]) copy[key] = original[key];
}

/** These are the app's writes, though a render may be the first to look. */
function carryAll(pairs: readonly Pair[]): void {
  // What is inside goes first, since its holder may put a new copy in its place.
  whileRendering(undefined, undefined, () => pairs.toReversed().forEach(carry));
}

/** The originals that still count, by the cell and the key that were given their copies. */
export const originals = new Map<object, Map<string, Pair[]>>();
/** Ends each of those that the running callback has added. */
let ends: (() => void)[] | undefined;

/** A key that had no value has been given `copy` for `original`. */
export function followOriginal(holder: object, key: string, original: unknown, copy: unknown): void {
  const pairs: Pair[] = [];
  if (!pairUp(original, copy, pairs) || pairs.length === 0) return;
  const byKey = originals.get(holder) ?? new Map<string, Pair[]>();
  originals.set(holder, byKey.set(key, pairs));
  const end = (): void => {
    if (byKey.get(key) === pairs && byKey.delete(key) && byKey.size === 0) originals.delete(holder);
    carryAll(pairs.splice(0));
  };
  ends?.push(end);
  queueMicrotask(() => {
    try {
      end();
    } catch (error) {
      warn((error as Error).message);
    }
  });
}

/** Brings a key up to date before it is read, or with `undefined`, all of them. */
export function catchUp(holder: object, key: string | undefined): void {
  const byKey = originals.get(holder);
  if (byKey === undefined) return;
  for (const pairs of key === undefined ? [...byKey.values()] : [byKey.get(key) ?? []]) carryAll(pairs);
}

/** Runs a callback, and carries its changes over as it returns, so that they are part of its turn. */
export function carryingOver<T>(callback: () => T): T {
  const outer = ends;
  const own: typeof ends = [];
  ends = own;
  try {
    const result = callback();
    for (const end of own) end();
    return result;
  } finally {
    ends = outer;
  }
}
