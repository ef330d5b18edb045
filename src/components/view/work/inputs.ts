// A load's inputs count by their content. A literal is a new object in each render, and state changes in place, so
// identity would run a loader for ever on the one, and never on the other.
import { isPlain } from "../../state/values.ts";

/** What stands for an input as it is now. Reading it has the view follow all of a tracked one. */
export function contentOf(value: unknown, within: unknown[] = []): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return ["date", value.getTime()];
  if (value instanceof URL || value instanceof URLSearchParams) return ["url", `${value}`];
  if (within.includes(value)) return ["cycle", within.indexOf(value)];
  const inner = (one: unknown): unknown => contentOf(one, [...within, value]);
  if (Array.isArray(value) || value instanceof Set || value instanceof Map)
    return ["list", ...Array.from(value as Iterable<unknown>, inner)];
  if (!isPlain(value)) return value;
  const keys = Object.keys(value).sort();
  return ["object", ...keys.flatMap((key) => [key, inner(Reflect.get(value, key))])];
}

export function isSameContent(one: unknown, other: unknown): boolean {
  if (!Array.isArray(one) || !Array.isArray(other)) return Object.is(one, other);
  return one.length === other.length && one.every((item, at) => isSameContent(item, other[at]));
}
