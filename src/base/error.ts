import type { ErrorCode } from "./error-codes.ts";

/**
 * Every error that toolips throws. `code` is stable, so programs can test it; the message says what
 * came, what is allowed and how to fix it.
 *
 * @example
 * try { render(p(div())); } catch (error) { if (error instanceof ToolipsError) console.log(error.code); }
 */
export class ToolipsError extends Error {
  override name = "ToolipsError";
  /** One of the codes of toolips, or one that the program chose for an error of its own. */
  readonly code: ErrorCode | (string & {});

  constructor(code: ErrorCode | (string & {}), message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The `code` of whatever was thrown, be it ours, Node's or a library's. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** What went wrong, in words, whatever was thrown. */
export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message || partsOf(error) || (codeOf(error) ?? error.name);
  if (typeof error === "string") return error;
  return globalThis.process?.getBuiltinModule?.("node:util").inspect(error) ?? describe(error);
}

/** The same, without looking into a thrown object, which may hold a visitor's data. */
export function reasonOf(error: unknown): string {
  return error instanceof Error || typeof error === "string" ? messageOf(error) : describe(error);
}

/** A connection that fails at each of a host's addresses gives an AggregateError with no message of its own. */
function partsOf(error: Error): string {
  const parts =
    error instanceof AggregateError && Array.isArray(error.errors) ? error.errors.slice(0, 3) : [];
  return parts.map((part) => (part instanceof Error ? part.message : describe(part))).join("; ");
}

/** Whether what was thrown has one of these codes. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): boolean {
  return codes.includes(codeOf(error) as ErrorCode);
}

/** Names a value in an error message, short and on one line. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if ((value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === "Markup") return "Markup";
  const kind: string | undefined = Object.getPrototypeOf(value)?.constructor?.name;
  return !kind || kind === "Object" ? "a plain object" : `an instance of ${kind}`;
}

/** The candidate that is fewest edits away from `name`, for "did you mean" advice. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const edits = editDistance(name.slice(0, 64), candidate.slice(0, 64));
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}

function editDistance(from: string, to: string): number {
  const row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 1; i <= from.length; i++) {
    let diagonal = i - 1;
    let left = i;
    for (let j = 1; j <= to.length; j++) {
      const above = row[j] as number;
      left = Math.min(above + 1, left + 1, diagonal + (from[i - 1] === to[j - 1] ? 0 : 1));
      diagonal = above;
      row[j] = left;
    }
  }
  return row[to.length] as number;
}
