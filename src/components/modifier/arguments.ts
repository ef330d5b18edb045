// Checks what a modifier is given, and turns it into the data of an operation.

import { describe, ToolipsError } from "../../base/error.ts";
import { checkedBlock, propertyName, propertyValue } from "../css/declarations.ts";
import type { Component } from "../element/component.ts";
import { isComponent } from "../element/servable.ts";
import { wellFormed } from "../html/escape.ts";
import { classesIn } from "./classes.ts";
import type { Value, Values } from "./operations.ts";
import { referenceValue } from "./reference.ts";

/**
 * An element on the page: its name, or a Component of that name.
 *
 * @example
 * const targets: Target[] = ["status", div("card")];
 */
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

/** Declarations by property, each a safe value or a reference. */
export function declarationValues(declarations: object): Values {
  const entries = Object.entries(checkedBlock(declarations));
  return Object.fromEntries(
    entries.map(([name, value]) => [propertyName(name), referenceValue(value) ?? propertyValue(name, value)]),
  );
}

/** The single classes in strings that may each hold several. */
export function classList(classes: readonly string[]): string[] {
  return classes.flatMap((names) => classesIn(wellFormed(`${names}`)));
}

/** Pixels to scroll. JSON has no infinity, so that becomes a distance longer than any page. */
export function distance(pixels: number): number {
  if (typeof pixels === "number" && !Number.isNaN(pixels)) return Math.max(-1e9, Math.min(pixels, 1e9));
  throw new ToolipsError("BAD_ARGUMENT", `Scrolling takes x and y in pixels, but ${describe(pixels)} came.`);
}

/** Data for the browser, as JSON. */
export function jsonOf(data: unknown): string {
  try {
    return JSON.stringify(data) ?? "null";
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    const message = `Data goes to the browser as JSON, but ${describe(data)} came that is or holds a bigint or a cycle.`;
    throw new ToolipsError("BAD_ARGUMENT", message, { cause });
  }
}

/** What the browser's console shows for a value. */
export function logValue(value: unknown): Value {
  const isData = typeof value === "object" && !(value instanceof Error);
  return referenceValue(value) ?? (isData ? jsonOf(value) : String(value));
}
