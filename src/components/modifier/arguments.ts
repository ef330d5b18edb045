import type { Component } from "../component.ts";
import { describe, ToolipsError } from "../error.ts";
import { wellFormed } from "../escape.ts";
import { isComponent } from "../serialize.ts";
import type { Value } from "./operations.ts";
import { referenceValue } from "./reference.ts";

/** An element on the page: its name, or a Component of that name. */
export type Target = string | Component;

/** The name of a target. */
export function nameOf(target: Target): string {
  const name = isComponent(target) ? target.name : target;
  if (typeof name === "string" && name !== "") return name;
  const came = isComponent(target) ? `${target.label} has no name` : `${describe(target)} came`;
  throw new ToolipsError(
    "BAD_TARGET",
    `A target is a name or a named Component, as in div("card"), but ${came}.`,
  );
}

/** Text for an operation. `null` and `undefined` are no text, as they are among children. */
export function textValue(text: unknown): Value {
  if (typeof text === "string") return wellFormed(text);
  if (typeof text === "number" || typeof text === "bigint" || typeof text === "boolean") return `${text}`;
  if (text == null) return "";
  const reference = referenceValue(text);
  if (reference) return reference;
  throw new ToolipsError(
    "BAD_ARGUMENT",
    `Text must be a string or a number, but ${describe(text)} came. For markup, use setChildren.`,
  );
}

/** Refuses an index that is not a whole number from 0 to `length`. */
export function checkIndex(index: number, length = Number.POSITIVE_INFINITY): void {
  if (Number.isInteger(index) && index >= 0 && index <= length) return;
  const range = Number.isFinite(length) ? `from 0 to ${length}` : "from 0 up";
  throw new ToolipsError(
    "BAD_INDEX",
    `An index must be a whole number ${range}, but ${describe(index)} came.`,
  );
}
