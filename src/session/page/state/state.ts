import { describe, ToolipsError } from "../../../base/error.ts";
import { toJson } from "../../json.ts";
import { isWide } from "../../mirror/size.ts";
import type { Participant, Transaction } from "../../transaction.ts";
import { define, type Edit, Snapshot, type Values } from "./snapshot.ts";

/** Up to this many characters, writing the JSON again costs no more than finding what has changed. */
const SMALL = 256;

/** A page's `state`: the object that callbacks change, and its JSON as of the last commit. */
export class PageState implements Participant {
  readonly values: Values;
  readonly #limit: number;
  /** After edits it is written only when it is asked for, which a `flush` does not. */
  #json: string | undefined = "{}";
  /** At least the length of the JSON as UTF-8, and about the bytes of its text on the heap. */
  #size = 0;
  #textBytes = 0;
  /** What passed the check of a commit that is under way: the whole JSON, or a few edits. */
  #checked: string | Edit[] = "";
  #snapshot: Snapshot;

  constructor(limit: number, saved: Values = {}) {
    this.#limit = limit;
    this.values = saved;
    this.#snapshot = new Snapshot(saved);
  }

  get json(): string {
    return this.#json ?? this.#setJson(this.#snapshot.toJson());
  }

  /** The text is there twice, in the values and as JSON. */
  get bytes(): number {
    return 2 * this.#textBytes + this.#snapshot.bytes;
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
    const edits = this.#textBytes > SMALL ? this.#snapshot.edits() : undefined;
    const fits = edits && (edits.length === 0 || this.#size + growthBy(edits) <= this.#limit);
    this.#checked = fits ? edits : writeWithin(this.values, this.#limit);
  }

  commit(): void {
    const checked = this.#checked;
    if (typeof checked === "string") {
      this.#setJson(checked);
      this.#snapshot = new Snapshot(this.values);
    } else if (checked.length > 0) {
      const growth = growthBy(checked);
      this.#size += growth;
      this.#textBytes += growth;
      this.#snapshot.take(checked);
      this.#json = undefined;
    }
    this.#checked = "";
  }

  rollback(): void {
    this.#snapshot.restore();
  }

  /** Notes the values as they are, committed or not. */
  snapshot(): Snapshot {
    return new Snapshot(this.values);
  }

  #setJson(json: string): string {
    this.#json = json;
    this.#size = Buffer.byteLength(json);
    this.#textBytes = json.length * (this.#size > json.length && isWide(json) ? 2 : 1);
    return json;
  }

  /** Adds new keys to what a rollback goes back to, and leaves out what the running callback has changed. */
  #keepAlso(added: [string, unknown][]): void {
    const kept: Values = JSON.parse(this.json);
    const fresh = added.filter(([key]) => !Object.hasOwn(kept, key));
    this.#setJson(writeWithin({ ...kept, ...Object.fromEntries(fresh) }, this.#limit));
    for (const [key, value] of fresh) this.#snapshot.addKey(key, value);
  }
}

/** At most how many bytes some edits add to the JSON. */
function growthBy(edits: readonly Edit[]): number {
  return edits.reduce((sum, [, , value]) => sum + Buffer.byteLength(JSON.stringify(value)), 0);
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
