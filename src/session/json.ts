import { limits } from "../base/limits.ts";
import {
  describeNonJson,
  isScalar,
  notJson,
  type Path,
  TOO_DEEP,
  writePath,
} from "../components/state/json-rules.ts";
import { isPlain } from "../components/state/values.ts";

/** About how many times its JSON's length some data takes on the heap, in bytes. */
export const PARSED = 4;

/**
 * Writes a value as JSON, and refuses one that would not come back the same. An `undefined` property is
 * left out, as it reads the same when absent. `what` begins the path that an error names.
 */
export function toJson(value: unknown, what: string): string {
  const path: Path = [];
  const fault = faultIn(value, path);
  if (fault === undefined) return JSON.stringify(value);
  throw notJson(what + writePath(path), fault);
}

/** Says what is wrong with a value, and leaves the way to it in `path`. */
function faultIn(value: unknown, path: Path): string | undefined {
  if (isScalar(value)) return undefined;
  if (typeof value !== "object" || value === null || !isPlain(value)) return describeNonJson(value);
  if (path.length > limits.depth) return TOO_DEEP;
  const isList = Array.isArray(value);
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
