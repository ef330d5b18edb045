import { describe, ToolipsError } from "../../base/error.ts";
import { copyInto } from "./cell.ts";
import type { Tree } from "./tree.ts";
import { define, isPlain } from "./values.ts";

/**
 * Tracked JSON for the whole process: each open page whose views read it follows it. It is not saved, and a
 * callback that fails does not undo its writes.
 *
 * @example
 * const visits = sharedState({ count: 0 });
 * const Visits = view("Visits", () => p({ text: visits.count }));
 */
export function sharedState<T extends object>(initial: T): T {
  if (typeof initial !== "object" || initial === null) {
    throw new ToolipsError(
      "NOT_JSON",
      `sharedState takes an object or an array, but ${describe(initial)} came.`,
    );
  }
  const tree: Tree = { kind: "shared", view: undefined, keeper: undefined };
  return copyInto(tree).of(initial) as T;
}

/**
 * A deep copy that is not tracked, for `structuredClone` or a database driver. Dates and other instances of
 * classes are not copied.
 *
 * @example
 * await database.save(snapshot(state.order));
 */
export function snapshot<T>(value: T): T {
  return copyOf(value, new Map()) as T;
}

function copyOf(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const keep = <T>(copy: T): T => {
    copies.set(value, copy);
    return copy;
  };
  if (Array.isArray(value)) {
    const list = keep<unknown[]>([]);
    for (const item of value) list.push(copyOf(item, copies));
    return list;
  }
  if (value.constructor === Map) {
    const map = keep(new Map<unknown, unknown>());
    for (const [key, item] of value as Map<unknown, unknown>)
      map.set(copyOf(key, copies), copyOf(item, copies));
    return map;
  }
  if (value.constructor === Set) {
    const set = keep(new Set<unknown>());
    for (const item of value as Set<unknown>) set.add(copyOf(item, copies));
    return set;
  }
  if (!isPlain(value)) return value;
  const object = keep({});
  for (const [key, item] of Object.entries(value)) define(object, key, copyOf(item, copies));
  return object;
}
