import { describe, ToolipsError } from "../base/error.ts";
import { limits } from "../base/limits.ts";

/** About how many times its JSON's length some data takes on the heap, in bytes. */
export const PARSED = 4;

/**
 * Writes a value as JSON, and refuses one that would not come back the same. An `undefined` property is
 * left out, as it reads the same when absent. `what` begins the path that an error names.
 */
export function toJson(value: unknown, what: string): string {
  const path: (string | number)[] = [];
  const fault = faultIn(value, path);
  if (fault === undefined) return JSON.stringify(value);
  const steps = path.slice(0, 12).map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  throw new ToolipsError(
    "NOT_JSON",
    `${what}${steps.join("")} is ${fault}, which is not JSON. Use strings, finite numbers, booleans, null, arrays and plain objects.`,
  );
}

/** Says what is wrong with a value, and leaves the way to it in `path`. */
function faultIn(value: unknown, path: (string | number)[]): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return undefined;
  if (typeof value !== "object") return typeof value === "bigint" ? "a bigint" : describe(value);
  if (path.length > limits.depth) return "a cycle, or deeper than limits.depth";
  const isList = Array.isArray(value);
  const prototype = Object.getPrototypeOf(value);
  if (!isList && prototype !== null && Object.getPrototypeOf(prototype) !== null) return describe(value);
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const inner = (value as Record<string | number, unknown>)[key];
    if (inner === undefined && !isList) continue;
    path.push(key);
    const fault = faultIn(inner, path);
    if (fault !== undefined) return fault;
    path.pop();
  }
  return undefined;
}

/** Reads an object or array that came through the Store, where other programs can write too. */
export function fromStore(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
