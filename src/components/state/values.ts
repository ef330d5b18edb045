// The values that state holds, tracked or not.
import type { Cell } from "./cell.ts";

export const CELL: unique symbol = Symbol.for("toolips.cell");

/** The value of a key that an object lacks. */
export const ABSENT: unique symbol = Symbol("absent");

export type Values = Record<string, unknown>;

/** The cell of a tracked value. */
export function cellOf(value: unknown): Cell | undefined {
  return typeof value === "object" && value !== null ? (value as { [CELL]?: Cell })[CELL] : undefined;
}

/** Sets a key, even `__proto__`. */
export function define(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Values)[key] = value;
  else Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}
