// The author's own code, given where a script or a style would otherwise take data.
import { isServable, payloadOf } from "./servable.ts";

/** The method by which what `raw` made gives its text. */
export const RAW_TEXT: unique symbol = Symbol.for("toolips.raw-text");

const TYPES = { style: /^text\/css/, script: /^[^;]*(javascript|json)/ };

/** The text of `raw(…)`. */
export function rawText(value: unknown): string | undefined {
  return (value as { [RAW_TEXT]?(): string })[RAW_TEXT]?.();
}

/** The text of `raw(…)`, or of a File in the element's own language. */
export function codeIn(value: unknown, tag: "script" | "style"): string | undefined {
  if (!isServable(value)) return undefined;
  const text = rawText(value);
  if (text !== undefined) return text;
  const { type = "", body } = payloadOf(value) ?? {};
  return TYPES[tag].test(type) && typeof body === "string" ? body : undefined;
}
