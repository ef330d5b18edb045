// A compiled HTML text is a tree: one Part for the whole, and one for each branch of a block.
import type { Content } from "../../components/element/servable.ts";
import type { Values } from "../../components/template/pieces.ts";
import { Program } from "../../components/template/program.ts";
import type { Rows } from "../blocks/rows.ts";
import type { Placeholder } from "../marked.ts";
import type { Frame } from "./scan.ts";

/** A hole that takes children. Unless its value is text or a boolean in a row, it reads a snapshot, kept at `index`. */
export interface ChildHole {
  readonly slot: Placeholder;
  readonly index: number;
  readonly frame: Frame | undefined;
  /** Where the snapshot of the first hole of the same name is. The value may be good for one pass only. */
  readonly first: number;
  readonly settle: (value: unknown) => unknown;
}

/** A block among elements. Its Rows are the value at `index`. */
export interface BlockHole {
  readonly index: number;
  readonly branches: readonly [Part, Part];
}

export class Part {
  readonly program = new Program();
  /** In the order of the text, which is the order in which views run. */
  readonly holes: (ChildHole | BlockHole)[] = [];
  /** Each gives what one event attribute holds. */
  readonly handlers: ((values: Values) => unknown)[] = [];

  /** Adds the snapshots of the children to the values, and to the rows among them. */
  snapshot(values: unknown[]): unknown[] {
    const { holes } = this;
    for (let position = 0; position < holes.length; position++) {
      const hole = holes[position] as ChildHole | BlockHole;
      if ("branches" in hole) {
        const { branch, list, isPlain } = values[hole.index] as Rows;
        if (!isPlain) for (const row of list) hole.branches[branch].snapshot(row);
        continue;
      }
      const value = values[hole.slot.index];
      if (typeof value !== "string" && typeof value !== "number")
        values[hole.index] ??= values[hole.first] ?? hole.settle(value);
    }
    return values;
  }

  /** Whether each hole that takes children passes a test, in every row. */
  every(values: Values, passes: (hole: ChildHole, values: Values) => boolean): boolean {
    return this.holes.every((hole) => {
      if (!("branches" in hole)) return passes(hole, values);
      const { branch, list } = values[hole.index] as Rows;
      return list.every((row) => hole.branches[branch].every(row, passes));
    });
  }

  /**
   * The values with each snapshot changed, or the very same if none was. `visit` sees each Part's values first, and
   * `path` holds those of the Parts around the hole, outermost first.
   */
  map(
    values: unknown[],
    path: Values[],
    visit: (part: Part, values: Values) => void,
    change: (content: Content[], hole: ChildHole) => Content[],
  ): unknown[] {
    let changed: unknown[] | undefined;
    visit(this, values);
    path.push(values);
    for (const hole of this.holes) {
      const value = values[hole.index];
      let result = value;
      if (!("branches" in hole)) result = value && change(value as Content[], hole);
      else if (!(value as Rows).isPlain) {
        const rows = value as Rows;
        const list = rows.list.map((row) => hole.branches[rows.branch].map(row, path, visit, change));
        if (list.some((row, index) => row !== rows.list[index])) result = { ...rows, list };
      }
      if (result === value) continue;
      changed ??= [...values];
      changed[hole.index] = result;
    }
    path.pop();
    return changed ?? values;
  }
}
