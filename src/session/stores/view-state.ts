// How views' state is written in a page's record: once whole, and then as changes, so that a save costs what changed.
//
// Objects and arrays are numbered in the order in which they first appear. An object is written as itself, an array as
// `[[…items]]`, one that has appeared before as `[number]`, and `undefined` as `[]`. The whole is one object, of each
// instance's state by its identity. A change is `[number, key, value]`, `[number, key]` for a key that was deleted, or
// `[number, start, count, items]` for the items that took the place of some in an array.

import { type Cell, ListCell } from "../../components/state/cell.ts";
import type { Splice } from "../../components/state/tree.ts";
import { ABSENT, cellOf, define } from "../../components/state/values.ts";

/** The stretch of an array that has changed, and how many items it had. */
interface Stretch {
  start: number;
  /** How many items follow it. */
  after: number;
  readonly length: number;
}

/** What has become of an object's key. One that is `back` was deleted on the way. */
type KeyChange = "set" | "gone" | "back";

/** Writes a page's state, and keeps what has changed since. */
export class StateWriter {
  readonly #root: Cell;
  /** Cells with a lower number are not in the last whole. */
  #first = 0;
  #next = 0;
  /** For an object, each key that has changed, with the new ones in their order. */
  readonly #changes = new Map<Cell, Map<string, KeyChange> | Stretch>();

  constructor(root: Cell) {
    this.#root = root;
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  /** Whether a cell is in the last whole or in the changes since. */
  has(cell: Cell): boolean {
    return cell.number >= this.#first;
  }

  note(cell: Cell, change: string | Splice): void {
    if (!this.has(cell)) return;
    const known = this.#changes.get(cell);
    if (typeof change === "string") {
      const keys = (known as Map<string, KeyChange> | undefined) ?? new Map<string, KeyChange>();
      const last = keys.get(change) ?? "set";
      // A key that comes back is the object's last.
      if (last === "gone") keys.delete(change);
      const next = cell.peek(change) === ABSENT ? "gone" : last === "set" ? last : "back";
      this.#changes.set(cell, keys.set(change, next));
    } else {
      const { start, removed, added } = change;
      const { length } = (cell as ListCell).items;
      const after = length - start - added.length;
      const stretch = (known as Stretch | undefined) ?? {
        start,
        after,
        length: length - added.length + removed.length,
      };
      stretch.start = Math.min(stretch.start, start);
      stretch.after = Math.min(stretch.after, after);
      this.#changes.set(cell, stretch);
    }
  }

  /** All of the state. Later changes follow from this. */
  whole(): string {
    this.#first = this.#next;
    this.#changes.clear();
    return this.#write(this.#root.proxy);
  }

  /** The changes since the last call of this or of `whole`. */
  changes(): string {
    const all: string[] = [];
    for (const [cell, change] of this.#changes) {
      const number = cell.number - this.#first;
      if (!(change instanceof Map)) {
        const { items } = cell as ListCell;
        const count = change.length - change.start - change.after;
        all.push(
          `[${number},${change.start},${count},[${this.#list(items.slice(change.start, items.length - change.after))}]]`,
        );
        continue;
      }
      for (const [key, what] of change) {
        const value = cell.peek(key);
        if (what !== "set") all.push(`[${number},${JSON.stringify(key)}]`);
        if (value !== ABSENT) all.push(`[${number},${JSON.stringify(key)},${this.#write(value)}]`);
      }
    }
    this.#changes.clear();
    return `[${all.join(",")}]`;
  }

  #list(items: readonly unknown[]): string {
    return items.map((item) => this.#write(item)).join(",");
  }

  #write(value: unknown): string {
    const cell = cellOf(value);
    if (cell === undefined) return JSON.stringify(value) ?? "[]";
    if (this.has(cell)) return `[${cell.number - this.#first}]`;
    cell.number = this.#next++;
    if (cell instanceof ListCell) return `[[${this.#list(cell.items)}]]`;
    const { target } = cell;
    return `{${Object.keys(target)
      .map((key) => `${JSON.stringify(key)}:${this.#write(target[key])}`)
      .join(",")}}`;
  }
}

type Values = Record<string, unknown>;

/** Reads the whole and its changes, both parsed from JSON. Throws if they are not what a StateWriter writes. */
export function readViewState(whole: unknown, changes: readonly unknown[]): Values {
  const all: object[] = [];
  const known = (number: unknown): object => {
    const found = all[number as number];
    if (typeof number === "number" && found !== undefined) return found;
    throw new TypeError("No such object.");
  };
  const read = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value) && !Array.isArray(value[0]))
      return value.length === 0 ? undefined : known(value[0]);
    const made = (Array.isArray(value) ? value[0] : value) as Values;
    all.push(made);
    for (const key of Object.keys(made)) define(made, key, read(made[key]));
    return made;
  };
  const root = read(whole);
  for (const change of changes as unknown[][]) {
    const [number, key, value, items] = change;
    const target = known(number);
    if (Array.isArray(target) !== (typeof key === "number"))
      throw new TypeError("Not a change of that object.");
    if (Array.isArray(target)) {
      const after = target.splice(key as number).slice(value as number);
      for (const item of (items as unknown[]).map(read).concat(after)) target.push(item);
    } else if (change.length > 2) define(target, `${key}`, read(value));
    else delete (target as Values)[`${key}`];
  }
  if (root !== all[0] || Array.isArray(root) || root === undefined) throw new TypeError("Not an object.");
  return root as Values;
}
