// The checks of options, for code that runs in Node.
import { describe, nearest, ToolipsError } from "./error.ts";
import { longestTimer } from "./limits.ts";

/**
 * The error for an option that holds something other than what is `allowed`. `name` is its key, as in
 * `"limits.body"`, or a phrase that also says whose it is, as in `"The port of udp"`.
 */
export function badOption(name: string, value: unknown, allowed: string): ToolipsError {
  // Only a phrase spells the value out: the objects of a server's options may hold keys and passwords.
  const message = name.includes(" ")
    ? `${name} must be ${allowed}, but it is ${spelledOut(value)}.`
    : `The option ${name} is ${describe(value)}. It must be ${allowed}.`;
  return new ToolipsError("BAD_OPTION", message);
}

function spelledOut(value: unknown): string {
  const { inspect } = process.getBuiltinModule("node:util");
  return inspect(value, { depth: 0, maxStringLength: 80, breakLength: Number.POSITIVE_INFINITY });
}

export function wholeNumber(name: string, value: unknown, least: number, most = longestTimer): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw badOption(name, value, `a whole number from ${least} to ${most}`);
}

export function oneOf<T extends string>(name: string, value: unknown, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw badOption(name, value, `one of ${allowed.map((choice) => `"${choice}"`).join(", ")}`);
}

export function refuseUnknown(given: object, known: readonly string[], prefix = ""): void {
  const name = Object.keys(given).find((key) => !known.includes(key));
  if (name === undefined) return;
  throw new ToolipsError(
    "BAD_OPTION",
    `There is no option ${prefix}${name}. Did you mean ${prefix}${nearest(name, known)}? There are: ${known.join(", ")}.`,
  );
}
