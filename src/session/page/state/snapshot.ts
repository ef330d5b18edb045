// What `page.state` held at the last commit. The state is made of plain objects that the app may hold on to, so a
// change can only be found by looking, and a rollback must put the very same objects back in their places.
import { isScalar } from "../../../components/state/json-rules.ts";

export type Values = Record<string, unknown>;

/** An array's items, or an object's keys and values in turn. */
type Copy = unknown[];

/** A string, number, boolean or null that has taken another's place in a copy. */
export type Edit = readonly [copy: Copy, index: number, value: unknown];

/** The bytes that an object or array takes with its copy, and that one value takes in both. */
const [PART_BYTES, VALUE_BYTES] = [110, 16];

export class Snapshot {
  bytes = 0;
  /** Each array and object, followed by its copy. */
  readonly #parts: object[] = [];

  constructor(values: Values) {
    this.#add(values);
  }

  /**
   * How the state differs now, or `undefined` if by more than edits. It allocates nothing for what is unchanged, and
   * is some thirty times faster than writing and copying the state.
   */
  edits(): Edit[] | undefined {
    const parts = this.#parts;
    const edits: Edit[] = [];
    for (let at = 0; at < parts.length; at += 2) {
      const part = parts[at] as Values;
      const copy = parts[at + 1] as Copy;
      let index = 0;
      if (Array.isArray(part)) {
        if (part.length !== copy.length) return undefined;
        for (; index < copy.length; index++)
          if (part[index] !== copy[index] && !noteEdit(edits, copy, index, part[index])) return undefined;
        continue;
      }
      for (const key in part) {
        if (key !== copy[index]) return undefined;
        if (part[key] !== copy[index + 1] && !noteEdit(edits, copy, index + 1, part[key])) return undefined;
        index += 2;
      }
      if (index !== copy.length) return undefined;
    }
    return edits;
  }

  take(edits: readonly Edit[]): void {
    for (const [copy, index, value] of edits) copy[index] = value;
  }

  /** Adds a key at the top. */
  addKey(key: string, value: unknown): void {
    (this.#parts[1] as Copy).push(key, value);
    this.#add(value);
  }

  restore(): void {
    for (let at = 0; at < this.#parts.length; at += 2) {
      const part = this.#parts[at] as Values;
      const kept = shapeOf(part, this.#parts[at + 1] as Copy) as Values;
      if (Array.isArray(part)) Reflect.set(part, "length", kept.length);
      for (const key of Object.keys(part)) if (!Object.hasOwn(kept, key)) Reflect.deleteProperty(part, key);
      for (const [key, value] of Object.entries(kept)) define(part, key, value);
    }
  }

  /** The JSON of the state as it was, whatever has become of it since. */
  toJson(): string {
    const parts = this.#parts;
    if (this.edits()?.length === 0) return JSON.stringify(parts[0]);
    const copies = new Map<unknown, Copy>();
    for (let at = 0; at < parts.length; at += 2) copies.set(parts[at], parts[at + 1] as Copy);
    return JSON.stringify(parts[0], (_, value) => {
      const copy = copies.get(value);
      return copy ? shapeOf(value, copy) : value;
    });
  }

  #add(value: unknown): void {
    if (typeof value !== "object" || value === null) return;
    const copy = Array.isArray(value) ? value.slice() : entriesOf(value as Values);
    this.#parts.push(value, copy);
    this.bytes += PART_BYTES + copy.length * VALUE_BYTES;
    for (const inner of copy) this.#add(inner);
  }
}

function entriesOf(part: Values): Copy {
  const keys = Object.keys(part);
  const copy: Copy = new Array(2 * keys.length);
  for (let at = 0; at < keys.length; at++) {
    copy[2 * at] = keys[at];
    copy[2 * at + 1] = part[keys[at] as string];
  }
  return copy;
}

/** A copy as an array or an object again. */
function shapeOf(part: object, copy: Copy): object {
  if (Array.isArray(part)) return copy;
  const values: Values = Object.create(null);
  for (let at = 0; at < copy.length; at += 2) values[copy[at] as string] = copy[at + 1];
  return values;
}

function noteEdit(edits: Edit[], copy: Copy, index: number, value: unknown): boolean {
  return isScalar(value) && isScalar(copy[index]) && edits.push([copy, index, value]) > 0;
}

/** Sets a key, even `__proto__`. Unlike an assignment, it never throws, whatever the app has made of the object. */
export function define(target: Values, key: string, value: unknown): void {
  Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}
