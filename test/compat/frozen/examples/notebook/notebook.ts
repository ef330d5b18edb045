import type { Page } from "toolips";
import { Kernel, type Output } from "./kernel.ts";
import { fingerprint, type SavedCell, save } from "./shelf.ts";

export interface Cell extends SavedCell {
  id: number;
  /** Whether a Markdown cell shows its source. */
  editing: boolean;
}

/** A cell's latest run. It has no output until it has ended. */
export interface Run {
  number: number;
  output?: Output;
}

/** One open notebook. Its cells are page state and outlive a restart; outputs and variables do not. */
export class Notebook {
  readonly page: Page;
  readonly state;
  readonly runs = new Map<number, Run>();
  readonly kernel = new Kernel();
  #count = 0;

  constructor(page: Page, { name, cells, isSaved }: { name: string; cells: SavedCell[]; isSaved?: boolean }) {
    this.page = page;
    this.state = page.state({
      name,
      cells: cells.map(({ kind, source }, id): Cell => ({ id, kind, source, editing: false })),
      lastId: cells.length,
      /** The cells as they were opened or last saved, and the name that they have on disk. */
      kept: { print: fingerprint(cells), name: isSaved ? name : null },
    });
    page.onClose(() => this.kernel.stop());
  }

  get isChanged(): boolean {
    return fingerprint(this.state.cells) !== this.state.kept.print;
  }

  get isBusy(): boolean {
    return [...this.runs.values()].some(({ output }) => !output);
  }

  add(kind: Cell["kind"], index = this.state.cells.length): Cell {
    const cell = { id: ++this.state.lastId, kind, source: "", editing: true };
    this.state.cells.splice(index, 0, cell);
    return cell;
  }

  /** Puts a cell at an index, whether or not it is in the notebook now. */
  place(cell: Cell, index: number): void {
    this.remove(cell);
    this.state.cells.splice(Math.max(0, index), 0, cell);
  }

  remove(cell: Cell): void {
    this.state.cells = this.state.cells.filter(({ id }) => id !== cell.id);
  }

  async run(cell: Cell): Promise<void> {
    cell.editing = false;
    if (cell.kind === "markdown") return;
    const run: Run = { number: ++this.#count };
    this.runs.set(cell.id, run);
    run.output = await this.kernel.run(cell.source);
  }

  save(): void {
    const { name, cells, kept } = this.state;
    this.state.kept = { name, print: save(name, cells, kept.name === name ? kept.print : null) };
  }
}
