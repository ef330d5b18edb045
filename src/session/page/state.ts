import { describe, ToolipsError } from "../../base/error.ts";
import { toJson } from "../json.ts";
import type { Participant, Transaction } from "../transaction.ts";

type Values = Record<string, unknown>;

/** A page's `state`: the object that callbacks change, and its JSON as of the last commit. */
export class PageState implements Participant {
  readonly values: Values;
  readonly #limit: number;
  #json = "{}";
  /** The JSON that passed the check of a commit that is under way. */
  #checked = "";
  /** Callbacks hold on to parts of the state, so a rollback puts the very same objects back in their places. */
  #parts: object[];

  constructor(limit: number, saved: Values = {}) {
    this.#limit = limit;
    this.values = saved;
    this.#parts = copyParts(saved, []);
  }

  get json(): string {
    return this.#json;
  }

  /** Gives each key that the state lacks a copy of its initial value, so that pages share no object. */
  declare(initial: object, transaction: Transaction): void {
    if (typeof initial !== "object" || initial === null || Array.isArray(initial)) {
      throw new ToolipsError("NOT_JSON", `page.state takes an object, but ${describe(initial)} came.`);
    }
    const added = Object.entries(JSON.parse(write(initial as Values))).filter(
      ([key]) => !Object.hasOwn(this.values, key),
    );
    transaction.join(this);
    if (transaction.open && added.length > 0) this.#keepAlso(added);
    for (const [key, value] of added) define(this.values, key, value);
    if (!transaction.open) this.keep();
  }

  /** Takes the present values as those to save and to roll back to. Throws if they cannot be saved. */
  keep(): void {
    this.check();
    this.commit();
  }

  check(): void {
    this.#checked = writeWithin(this.values, this.#limit);
  }

  commit(): void {
    this.#json = this.#checked;
    this.#parts = copyParts(this.values, []);
  }

  rollback(): void {
    const parts = this.#parts as Values[];
    for (let at = 0; at < parts.length; at += 2) restore(parts[at] as Values, parts[at + 1] as Values);
  }

  /** Adds new keys to what a rollback goes back to, and leaves out what the running callback has changed. */
  #keepAlso(added: [string, unknown][]): void {
    const kept = this.#parts[1] as Values;
    const fresh = added.filter(([key]) => !Object.hasOwn(kept, key));
    this.#json = writeWithin({ ...JSON.parse(this.#json), ...Object.fromEntries(fresh) }, this.#limit);
    for (const [key, value] of fresh) {
      define(kept, key, value);
      copyParts(value, this.#parts);
    }
  }
}

function writeWithin(values: Values, limit: number): string {
  const json = write(values);
  if (json.length * 3 <= limit || Buffer.byteLength(json) <= limit) return json;
  const sizeOf = (key: string): number => JSON.stringify(values[key]).length;
  const [largest] = Object.keys(values).sort((one, other) => sizeOf(other) - sizeOf(one));
  throw new ToolipsError(
    "STATE_TOO_LARGE",
    `page.state takes ${Buffer.byteLength(json)} bytes, past limits.state, which is ${limit}. Its largest key is ${describe(largest)}. Keep large data in a database, and its id in the state.`,
  );
}

function write(values: Values): string {
  const json = toJson(values, "page.state");
  const key = Object.keys(values).find((name) => values[name] === undefined);
  if (key === undefined) return json;
  // It would be absent from the record, and so get its initial value at revival.
  throw new ToolipsError("NOT_JSON", `page.state.${key} is undefined, which is not JSON. Use null.`);
}

/** Sets a key, even `__proto__`. */
function define(target: Values, key: string, value: unknown): void {
  Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Adds each array and object at or inside `value` to a list, followed by a shallow copy of it. */
function copyParts(value: unknown, into: object[]): object[] {
  if (typeof value !== "object" || value === null) return into;
  const copy = Array.isArray(value) ? value.slice() : { ...value };
  into.push(value, copy);
  for (const inner of Array.isArray(copy) ? copy : Object.values(copy)) copyParts(inner, into);
  return into;
}

function restore(part: Values, copy: Values): void {
  if (Array.isArray(part)) Reflect.set(part, "length", copy.length);
  for (const key of Object.keys(part)) if (!Object.hasOwn(copy, key)) Reflect.deleteProperty(part, key);
  for (const [key, value] of Object.entries(copy)) define(part, key, value);
}
