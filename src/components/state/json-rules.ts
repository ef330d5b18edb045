// What counts as JSON, for tracked state and for all else that is saved or sent.
import { describe, ToolipsError } from "../../base/error.ts";

/** The keys and indexes that lead to a value. */
export type Path = (string | number)[];

export const TOO_DEEP = "a cycle, or deeper than limits.depth";
/** An error names no more steps of a path than this, since that of a cycle has no end. */
const MOST_STEPS = 12;

export function isScalar(value: unknown): boolean {
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** Names a value that is neither a scalar, an array nor a plain object. */
export function describeNonJson(value: unknown): string {
  return typeof value === "bigint" ? "a bigint" : describe(value);
}

/** A path as code would have it, such as `.rows[3].title`. */
export function writePath(path: Path): string {
  return path
    .slice(0, MOST_STEPS)
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`))
    .join("");
}

/** `otherCure` goes on from the advice that always holds. */
export function notJson(place: string, fault: string, otherCure = ""): ToolipsError {
  return new ToolipsError(
    "NOT_JSON",
    `${place} is ${fault}, which is not JSON. Use strings, finite numbers, booleans, null, arrays and plain objects${otherCure}.`,
  );
}
