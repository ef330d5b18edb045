import { describe, ToolipsError } from "../../components/error.ts";
import { toJson } from "../json.ts";

type Values = Record<string, unknown>;

/** A page's `state`: the object that callbacks change, and its JSON as of the last flush. */
export class PageState {
  readonly values: Values;
  json = "{}";

  constructor(saved: Values = {}) {
    this.values = saved;
  }

  /** Gives each key that the state lacks a copy of its initial value, so that pages share no object. */
  fill(initial: object): void {
    if (typeof initial !== "object" || initial === null || Array.isArray(initial)) {
      throw new ToolipsError("NOT_JSON", `page.state takes an object, but ${describe(initial)} came.`);
    }
    for (const [key, value] of Object.entries(JSON.parse(write(initial as Values)))) {
      if (!Object.hasOwn(this.values, key)) define(this.values, key, value);
    }
  }

  /** Takes the present values as those to save and to roll back to. Throws if they cannot be saved. */
  commit(limit: number): void {
    const json = write(this.values);
    if (json.length * 3 > limit && Buffer.byteLength(json) > limit) {
      const sizeOf = (key: string): number => JSON.stringify(this.values[key]).length;
      const [largest] = Object.keys(this.values).sort((one, other) => sizeOf(other) - sizeOf(one));
      throw new ToolipsError(
        "STATE_TOO_LARGE",
        `page.state takes ${Buffer.byteLength(json)} bytes, past limits.state, which is ${limit}. Its largest key is ${describe(largest)}. Keep large data in a database, and its id in the state.`,
      );
    }
    this.json = json;
  }

  rollback(): void {
    restore(this.values, JSON.parse(this.json));
  }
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
  Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

function isContainer(value: unknown): value is Values {
  return (
    Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype)
  );
}

/** Makes `target` equal to `source` in place, since the route's closures hold on to its parts. */
function restore(target: Values, source: Values, used = new Set<Values>()): void {
  used.add(target);
  for (const key of Object.keys(target)) if (!Object.hasOwn(source, key)) delete target[key];
  if (Array.isArray(target)) target.length = source.length as number;
  for (const [key, value] of Object.entries(source)) {
    const old = Object.hasOwn(target, key) ? target[key] : undefined;
    const reusable = isContainer(old) && !used.has(old) && !Object.isFrozen(old);
    if (reusable && isContainer(value) && Array.isArray(old) === Array.isArray(value))
      restore(old, value, used);
    else define(target, key, value);
  }
}
