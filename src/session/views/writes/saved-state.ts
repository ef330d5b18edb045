import { ToolipsError } from "../../../base/error.ts";
import { Cell, copyInto } from "../../../components/state/cell.ts";
import { type Keeper, labelOf, type Splice, type Tree } from "../../../components/state/tree.ts";
import { ABSENT, cellOf } from "../../../components/state/values.ts";
import type { SavedViews } from "../../stores/record-write.ts";
import { StateWriter } from "../../stores/view-state.ts";

/** The `self.state` of each instance on a page, by identity. */
export class SavedState implements SavedViews {
  readonly #table: Cell;
  readonly #writer: StateWriter;
  readonly #keeper: Keeper;
  readonly #limit: number;
  /** At least the size of the whole, in bytes. */
  #size = 0;
  #needsWhole = true;
  /** The state from before a revival that no instance has asked for yet. */
  readonly #unclaimed = new Set<string>();

  constructor(keeper: Keeper, limit: number, inherited: Readonly<Record<string, unknown>> = {}) {
    this.#keeper = keeper;
    this.#limit = limit;
    this.#table = new Cell({}, { kind: "state", view: undefined, keeper: undefined });
    this.#writer = new StateWriter(this.#table);
    for (const [identity, values] of Object.entries(inherited)) {
      const copy = copyInto({ kind: "state", view: undefined, keeper }, undefined, true);
      this.#put(identity, copy.of(values));
      this.#size += copy.size;
      this.#unclaimed.add(identity);
    }
  }

  get size(): number {
    return this.#size;
  }

  get needsWhole(): boolean {
    return this.#needsWhole;
  }

  get hasChanges(): boolean {
    return this.#writer.hasChanges;
  }

  whole(): string {
    const text = this.#writer.whole();
    this.#needsWhole = false;
    this.#size = Buffer.byteLength(text);
    return text;
  }

  changes(): string {
    return this.#writer.changes();
  }

  /** An instance's state: what it had before a revival, or else an empty one. */
  open(identity: string, view: string): Cell {
    const inherited = this.#unclaimed.delete(identity) ? cellOf(this.#table.peek(identity)) : undefined;
    const cell = inherited ?? new Cell({}, { kind: "state", view, keeper: this.#keeper });
    cell.tree.view = view;
    this.keep(identity, cell);
    return cell;
  }

  keep(identity: string, cell: Cell): void {
    this.#size += 20;
    this.#put(identity, cell.proxy);
  }

  /** Drops an instance's state, unless a later instance of that identity has put its own there. */
  release(identity: string, cell: Cell): void {
    if (this.#table.peek(identity) === cell.proxy) this.#put(identity, ABSENT);
  }

  /** Has the next instance of an identity take over what the last one had, since that one never reached the page. */
  giveBack(identity: string): void {
    this.#unclaimed.add(identity);
  }

  isUnclaimed(identity: string): boolean {
    return this.#unclaimed.has(identity);
  }

  /** Once the user goes on, an instance that appears is a new one. Those that are there may still ask for theirs. */
  dropUnclaimed(instances: ReadonlyMap<string, unknown>): void {
    for (const identity of this.#unclaimed) {
      if (instances.has(identity)) continue;
      this.#put(identity, ABSENT);
      this.#unclaimed.delete(identity);
    }
  }

  counts(cell: Cell): boolean {
    return this.#writer.has(cell);
  }

  note(cell: Cell, change: string | Splice): void {
    this.#writer.note(cell, change);
  }

  /** Throws if the state is past its limit, now that at most `added` bytes came. It is measured only when it may be. */
  checkSize(tree: Tree, added: number): void {
    this.#size += added;
    if (this.#size <= this.#limit) return;
    this.whole();
    this.#needsWhole = true;
    if (this.#size <= this.#limit) return;
    throw new ToolipsError(
      "STATE_TOO_LARGE",
      `With this change to ${labelOf(tree)}, the page's views would hold ${this.#size} bytes, past limits.state, which is ${this.#limit}. Keep large data in a database or in self.local, and its id in the state.`,
    );
  }

  #put(identity: string, value: unknown): void {
    if (this.#table.peek(identity) === value) return;
    this.#table.put(identity, value);
    this.#writer.note(this.#table, identity);
  }
}
