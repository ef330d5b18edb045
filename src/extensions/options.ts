import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { ToolipsError } from "../components/index.ts";

/** The longest wait that a timer can hold. */
const MAX_DELAY = 2 ** 31 - 1;

/** The error for an option that holds something other than what is `allowed`. */
export function badOption(name: string, value: unknown, allowed: string): ToolipsError {
  const came = inspect(value, { depth: 0, maxStringLength: 80, breakLength: Number.POSITIVE_INFINITY });
  return new ToolipsError("BAD_OPTION", `${name} must be ${allowed}, but it is ${came}.`);
}

export function wholeNumber(name: string, value: unknown, min: number, max = MAX_DELAY): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  throw badOption(name, value, `a whole number from ${min} to ${max}`);
}

export function oneOf<T extends string>(name: string, value: unknown, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw badOption(name, value, `one of ${allowed.map((choice) => `"${choice}"`).join(", ")}`);
}

/** A path from the working folder, or a `file:` URL, as an absolute path. */
export function absolutePath(name: string, value: string | URL): string {
  const isPath = typeof value === "string" && value !== "" && !value.includes("\0");
  if ((isPath || value instanceof URL) && String(value).startsWith("file:")) {
    return resolve(fileURLToPath(value));
  }
  if (isPath) return resolve(value);
  throw badOption(name, value instanceof URL ? value.href : value, "a path or a file: URL");
}
