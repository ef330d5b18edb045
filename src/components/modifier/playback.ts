import { describe, ToolipsError } from "../../base/error.ts";
import type { PlaybackChanges, Value } from "./operations.ts";
import { referenceValue } from "./reference.ts";

type Rule = readonly [wanted: string, fits: (value: unknown) => boolean];

const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const upTo = (most: number) => (value: unknown) => typeof value === "number" && value >= 0 && value <= most;

const RULES = new Map<string, Rule>([
  ["paused", FLAG],
  ["currentTime", ["seconds, from 0 up", upTo(Number.MAX_VALUE)]],
  ["volume", ["a number from 0 to 1", upTo(1)]],
  ["muted", FLAG],
]);

function refuse(wanted: string, given: unknown): never {
  throw new ToolipsError("BAD_ARGUMENT", `setPlayback takes ${wanted}, but ${describe(given)} came.`);
}

/** Checks what `setPlayback` is given. */
export function playbackChanges(given: object): PlaybackChanges<Value> {
  if (typeof given !== "object" || given === null) refuse("an object, such as { paused: true }", given);
  const changes: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const rule = RULES.get(name) ?? refuse("paused, currentTime, volume and muted", name);
    const reference = referenceValue(value);
    if (reference) changes[name] = rule === FLAG ? { flag: reference } : reference;
    else if (rule[1](value)) changes[name] = value;
    else if (value !== undefined) refuse(`${name} as ${rule[0]}`, value);
  }
  return changes;
}
