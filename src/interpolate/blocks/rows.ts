// Runs blocks when a text is filled. All that they read is copied into rows, so later changes to the data do not show.
import { describe, nearest, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { isThenable } from "../../base/promises.ts";
import { isServable } from "../../components/element/servable.ts";
import type { Tag } from "../../components/html/nesting.ts";
import type { Output } from "../../components/render/output.ts";
import { BATCH, inBatches } from "../../components/render/serialize.ts";
import type { Values } from "../../components/template/pieces.ts";
import type { HoleAppender, Program } from "../../components/template/program.ts";
import { type Block, type Branch, type Placeholder, type Read, Unknown } from "../marked.ts";
import { ABSENT, member, namesNear } from "../supplied.ts";

/** What a block gave: which branch, and that branch's values for each time that it is written. */
export interface Rows {
  readonly branch: 0 | 1;
  readonly list: readonly unknown[][];
  /** Whether all the values, at any depth, are strings, numbers and booleans. */
  readonly isPlain: boolean;
}

/** What a row and each of its values count against `limits.output` beside their text, so that empty ones are bounded too. */
const ROW_WEIGHT = 32;
const VALUE_WEIGHT = 4;

/** The Rows of each branch, where it is written once and has no values. */
const BARE: readonly [Rows, Rows] = [
  { branch: 0, list: [[]], isPlain: true },
  { branch: 1, list: [[]], isPlain: true },
];

function tooLarge({ where, typed }: Placeholder): ToolipsError {
  return new ToolipsError(
    "TOO_LARGE",
    `${where}: ${typed} writes more than limits.output, which is ${limits.output}. Give it fewer items, or raise the limit.`,
  );
}

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value && !isServable(value);
}

function isIterator(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterator<unknown> | null)?.next === "function" && isList(value);
}

/** One filling of a text. */
class Run {
  /** The supplied values, and after them the item and the index of each loop that is running. */
  readonly #names: unknown[];
  #room = limits.output;
  /** How many values so far were not a string, a number or a boolean. */
  #others = 0;
  #lists: Map<object, unknown[]> | undefined;

  constructor(values: unknown[]) {
    this.#names = values.slice();
  }

  /** The list that was made of a value, since that may be good for one pass only; or else the value. */
  listed(value: unknown): unknown {
    return this.#lists?.get(value as object) ?? value;
  }

  rowsOf(block: Block): Rows {
    const { subject, item, branches } = block;
    const value = this.#read(subject);
    const others = this.#others;
    const isScalarTest = item < 0 && typeof value !== "object" && typeof value !== "function";
    const items = Array.isArray(value) ? value : isScalarTest ? undefined : this.#itemsOf(block, value);
    const branch = (items ? items.length > 0 : value !== ABSENT && value) ? 0 : 1;
    const loops = item >= 0 && branch === 0;
    if (!loops && branches[branch].size === 0) {
      this.#spend(ROW_WEIGHT + branches[branch].weight, subject.slot);
      return BARE[branch];
    }
    if (loops && (items as unknown[]).length * ROW_WEIGHT > this.#room) throw tooLarge(subject.slot);
    const list = new Array<unknown[]>(loops ? (items as unknown[]).length : 1);
    for (let index = 0; index < list.length; index++) {
      if (loops) {
        this.#names[item] = (items as unknown[])[index];
        this.#names[item + 1] = index;
      }
      list[index] = this.#row(branches[branch], subject.slot);
    }
    return { branch, list, isPlain: others === this.#others };
  }

  #read({ from, path }: Read): unknown {
    if (from < 0) return ABSENT;
    let value = this.#names[from];
    if (path.length === 0) return value;
    value = member(value, path[0] as string);
    for (let step = 1; step < path.length; step++) value = member(value, path[step] as string);
    return value;
  }

  #row({ size, weight, reads, blocks }: Branch, slot: Placeholder): unknown[] {
    const row = new Array<unknown>(size);
    let length = ROW_WEIGHT + size * VALUE_WEIGHT + weight;
    for (let position = 0; position < reads.length; position++) {
      const read = reads[position] as Branch["reads"][number];
      let value = this.#read(read);
      if (typeof value === "string") length += value.length;
      else if (typeof value !== "number" && typeof value !== "boolean") value = this.#other(read, value);
      row[read.to] = value;
    }
    this.#spend(length, slot);
    for (let position = 0; position < blocks.length; position++) {
      const block = blocks[position] as Block;
      row[block.to] = this.rowsOf(block);
    }
    return row;
  }

  #spend(length: number, slot: Placeholder): void {
    this.#room -= length;
    if (this.#room < 0) throw tooLarge(slot);
  }

  #other(read: Read, value: unknown): unknown {
    if (value === ABSENT) throw this.#unknown(read);
    this.#others++;
    const given = isIterator(value) ? this.#listOf(value, read.slot) : value;
    if (Array.isArray(given)) this.#room -= given.length;
    return given;
  }

  #unknown({ slot, from, path }: Read): ToolipsError {
    if (path.length === 0) return new Unknown(slot);
    const item = { [slot.name.split(".")[0] as string]: this.#names[from] };
    const close = nearest(slot.name, namesNear([item], slot.name));
    const guess = close === undefined ? "" : ` Did you mean ${describe(close)}?`;
    return new ToolipsError(
      "UNKNOWN_NAME",
      `${slot.where}: an item has nothing for ${slot.typed}.${guess} If only some have it, put it inside \${#if ${slot.name}}.`,
    );
  }

  /** The items of a value that is not an array, if it has any. */
  #itemsOf({ subject: { slot }, item, isKnown }: Block, value: unknown): unknown[] | undefined {
    if (isList(value)) return this.#listOf(value, slot);
    if (item >= 0 && !isKnown) throw new Unknown(slot);
    const isNothing = value === ABSENT || value == null || value === false;
    if (isNothing || (item < 0 && !isThenable(value))) return undefined;
    const isSlow = isThenable(value) || Symbol.asyncIterator in Object(value);
    const advice = isSlow ? "Await its items first." : "Give it an array or another iterable object.";
    throw new ToolipsError(
      "BAD_VALUE",
      `${slot.where}: ${slot.typed} cannot take ${describe(value)}. ${advice}`,
    );
  }

  #listOf(iterable: Iterable<unknown>, slot: Placeholder): unknown[] {
    this.#lists ??= new Map();
    let items = this.#lists.get(iterable);
    if (items === undefined) {
      items = [];
      // An iterator may never end.
      for (const one of iterable) if (items.push(one) > this.#room / ROW_WEIGHT) throw tooLarge(slot);
      this.#lists.set(iterable, items);
    }
    return items;
  }
}

/** Adds the Rows of the outermost blocks to the values. */
export function bindBlocks(blocks: readonly Block[], values: unknown[]): unknown[] {
  const run = new Run(values);
  const count = values.length;
  for (const block of blocks) values[block.to] = run.rowsOf(block);
  for (let index = 0; index < count; index++)
    if (isIterator(values[index])) values[index] = run.listed(values[index]);
  return values;
}

/** Checks the length of all that a text with blocks writes. A value that is an object has a length only now. */
export function withinOutput(slot: Placeholder, write: () => string): string {
  let text: string;
  try {
    text = write();
  } catch (error) {
    throw error instanceof RangeError && error.message === "Invalid string length" ? tooLarge(slot) : error;
  }
  if (text.length > limits.output) throw tooLarge(slot);
  return text;
}

/** Adds a row's text to what came before it. */
export type RowWriter = (row: Values, before: string) => string;

/** Joins the text of a block's rows. It stops as soon as that is too long. */
export function writeRows(slot: Placeholder, list: readonly unknown[][], write: RowWriter): string {
  if (list.length <= BATCH) return writeEach(slot, list, write, limits.output);
  let room = limits.output;
  return inBatches(list, (rows) => {
    const text = writeEach(slot, rows, write, room);
    room -= text.length;
    return text;
  });
}

/** Writes a block whose branches are Programs. */
export function blockAppender(slot: Placeholder, programs: readonly Program[]): HoleAppender {
  const { index } = slot;
  return (before, values, out, parent, within, depth) => {
    const { branch, list } = values[index] as Rows;
    const program = programs[branch] as Program;
    if (list.length > BATCH)
      return before + writeRows(slot, list, rowWriter(program, out, parent, within, depth));
    let html = before;
    for (let at = 0; at < list.length; at++) {
      html = program.append(html, list[at] as unknown[], out, parent, within, depth);
      if (html.length > limits.output) throw tooLarge(slot);
    }
    return html;
  };
}

/** Kept apart, since a closure would make each call above keep its arguments on the heap. */
function rowWriter(program: Program, out: Output, parent: Tag, within: number, depth: number): RowWriter {
  return (row, html) => program.append(html, row, out, parent, within, depth);
}

function writeEach(slot: Placeholder, rows: readonly unknown[][], write: RowWriter, room: number): string {
  let text = "";
  for (let index = 0; index < rows.length; index++) {
    text = write(rows[index] as unknown[], text);
    if (text.length > room) throw tooLarge(slot);
  }
  return text;
}
