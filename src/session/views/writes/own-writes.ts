// What one callback has written to views' state, so that it can be undone while the writes of timers and other code
// that ran in its pauses stay.

import { type Cell, ListCell } from "../../../components/state/cell.ts";
import type { KeyWrite, Splice } from "../../../components/state/tree.ts";
import { ABSENT, cellOf } from "../../../components/state/values.ts";

/** Another's change to an array. */
interface Foreign extends Splice {
  /** How many items the array had before it. */
  readonly length: number;
}

export class OwnWrites {
  /** For each object, the first value of each key that only the callback has written since. */
  readonly #values = new Map<Cell, Map<string, unknown>>();
  /** For each object that has lost a key, its keys before that. */
  #orders: Map<Cell, readonly string[]> | undefined;
  /** For each array, its items before the callback's first change, and how many foreign changes came before that. */
  #lists: Map<ListCell, { readonly items: unknown[]; readonly from: number }> | undefined;
  #foreign: Map<Cell, Foreign[]> | undefined;
  /** What the callback has brought into the state under a key. */
  #made: Set<unknown> | undefined;

  note(cell: Cell, change: KeyWrite | Splice): void {
    if ("key" in change) {
      const values = this.#values.get(cell) ?? new Map<string, unknown>();
      if (!values.has(change.key)) this.#values.set(cell, values.set(change.key, change.old));
      if (change.isNew) this.#made = (this.#made ?? new Set()).add(cell.peek(change.key));
      if (change.order && !this.#orders?.has(cell))
        this.#orders = (this.#orders ?? new Map()).set(cell, change.order);
    } else if (!this.#lists?.has(cell as ListCell)) {
      const { items } = cell as ListCell;
      const { start, removed, added } = change;
      const before = items.slice(0, start).concat(removed, items.slice(start + added.length));
      this.#lists ??= new Map();
      this.#lists.set(cell as ListCell, { items: before, from: this.#foreign?.get(cell)?.length ?? 0 });
    }
  }

  noteForeign(cell: Cell, change: KeyWrite | Splice): void {
    if ("key" in change) return void this.#values.get(cell)?.delete(change.key);
    this.#foreign ??= new Map();
    const changes = this.#foreign.get(cell) ?? [];
    const length = (cell as ListCell).items.length - change.added.length + change.removed.length;
    changes.push({ ...change, length });
    this.#foreign.set(cell, changes);
  }

  undo(): void {
    for (const [list, { items, from }] of this.#lists ?? [])
      this.#replay(list, items, this.#foreign?.get(list)?.slice(from));
    for (const [cell, values] of this.#values) {
      for (const [key, old] of values) {
        // The callback put a new array in this one's place, and others have changed that since.
        const [list, changes] = [cellOf(old), this.#foreign?.get(cellOf(cell.peek(key)) as Cell)];
        if (changes && this.#made?.has(cell.peek(key)) && list instanceof ListCell && list.tree === cell.tree)
          this.#replay(list, [...list.items], changes);
        cell.put(key, old);
      }
    }
    for (const [cell, order] of this.#orders ?? []) {
      for (const key of new Set([...order, ...Object.keys(cell.target)])) {
        const value = cell.peek(key);
        cell.put(key, ABSENT);
        if (value !== ABSENT) cell.put(key, value);
      }
    }
  }

  /** Makes an array hold some items, as others' changes would have left those. */
  #replay(list: ListCell, start: unknown[], changes: readonly Foreign[] = []): void {
    const items = changes.reduce(changed, start);
    list.replace(0, list.items.length, items);
  }
}

/** Makes a change to an array whose items may stand elsewhere than they did. */
function changed(items: unknown[], { start, removed, added, length }: Foreign): unknown[] {
  const setsValue = removed.length === 1 && added.length === 1 && cellOf(removed[0]) === undefined;
  if (setsValue && items.length === length) return items.with(start, added[0]);
  const missing = new Set<unknown>();
  let at: number | undefined;
  for (const item of removed) {
    const index = items[start] === item ? start : items.indexOf(item);
    if (index < 0) missing.add(item);
    else items.splice(index, 1);
    if (index >= 0) at = Math.min(at ?? index, index);
  }
  // It overwrote a number or a text that the callback had put there.
  const overwrites = setsValue && at === undefined;
  at ??= start + removed.length === length && !overwrites ? items.length : Math.min(start, items.length);
  const kept = overwrites ? added : added.filter((item) => !missing.has(item));
  return items.slice(0, at).concat(kept, items.slice(overwrites ? at + 1 : at));
}
