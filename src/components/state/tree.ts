// What a tracked object belongs to, and who hears of its changes.
import type { Cell } from "./cell.ts";

/** A change to an array: at `start`, `removed` gave way to `added`. */
export interface Splice {
  readonly start: number;
  readonly removed: readonly unknown[];
  readonly added: readonly unknown[];
}

/** A change to an object: `key` had the value `old`. If that was deleted, `order` has the keys as they were. */
export interface KeyWrite {
  readonly key: string;
  readonly old: unknown;
  readonly order: readonly string[] | undefined;
  /** Whether its new value is an object that this write has brought into the state. */
  readonly isNew: boolean;
}

/** A live page, which saves its views' state and can undo a callback's writes. */
export interface Keeper {
  /** False while the code that is running belongs to a callback that has timed out. */
  readonly takesWrites: boolean;
  /** A cell of saved state has changed, by a write or an undo. */
  changed(cell: Cell, change: string | Splice): void;
  /** Throws if the saved state is too large, now that about `size` characters were added. */
  checkSize(tree: Tree, size: number): void;
  /** Whether a cell's size is counted already. */
  counts(cell: Cell): boolean;
  /** The app has made a change, or has written what was there. */
  wrote(cell: Cell, change: KeyWrite | Splice): void;
  /** Throws the error of a write that was not made, or logs it where nothing could catch it. */
  refuse(error: unknown): void;
}

/** What the cells of one `self.state`, `self.local` or `sharedState` have in common. */
export interface Tree {
  readonly kind: "state" | "local" | "shared";
  /** The name of the view that has it. */
  view: string | undefined;
  readonly keeper: Keeper | undefined;
}

/** How errors name some state. */
export function labelOf({ kind, view }: Tree): string {
  return kind === "shared"
    ? "shared state"
    : `the ${kind === "local" ? "local " : ""}state of the view ${view}`;
}
