import type { PatchOperation } from "../protocol.ts";

/** A text that JSON writes as it is. */
const PLAIN = /^[ !#-[\]-~]{0,64}$/;

/**
 * Gives what `JSON.stringify` does. Its fixed cost is a fiftieth of a small event, so one operation of short, plain
 * texts is written here.
 */
export function encode(operations: readonly PatchOperation[]): string {
  if (operations.length !== 1) return JSON.stringify(operations);
  let json = "";
  for (const part of operations[0] as PatchOperation) {
    if (typeof part !== "string" || !PLAIN.test(part)) return JSON.stringify(operations);
    json = json === "" ? part : `${json}","${part}`;
  }
  return `[["${json}"]]`;
}
