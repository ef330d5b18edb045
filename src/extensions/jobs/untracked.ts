import { types } from "node:util";
import { snapshot } from "../../components/index.ts";

/** A snapshot of a value that has tracked state in it, which no thread could be sent. Any other is given as it is. */
export function untracked<T>(value: T): T {
  const seen = new Set<object>();
  const meet = (one: unknown): void => {
    if (typeof one === "object" && one !== null && !ArrayBuffer.isView(one)) seen.add(one);
  };
  meet(value);
  for (const one of seen) {
    if (types.isProxy(one)) return snapshot(value);
    if (one instanceof Map || one instanceof Set) for (const pair of one.entries()) pair.forEach(meet);
    else (Array.isArray(one) ? one : Object.values(one)).forEach(meet);
  }
  return value;
}
