// Text with holes in it. While a source is compiled, each hole stands in it as a number between two
// U+0000, which no source holds, since HTML cannot carry that character.

import { ToolipsError } from "../../base/error.ts";
import type { ErrorCode } from "../../base/error-codes.ts";

/** The values that fill a template's holes. */
export type Values = readonly unknown[];

/** One hole. A file's holes also know how they were typed, and where. */
export interface Slot {
  /** Which of the values fills it. */
  readonly index: number;
  readonly typed?: string;
  readonly where?: string;
  /** Added to any error about its value. */
  readonly advice?: string;
}

/** Static text around holes. There is one part more than there are slots. */
export interface Pieces<S extends Slot = Slot> {
  readonly parts: readonly string[];
  readonly slots: readonly S[];
}

/** Gives the text of some Pieces for the values of one render. */
export type Filler = (values: Values) => string;

export const MARK = "\0";

/** What stands for a hole in marked text. */
export function mark(number: number): string {
  return MARK + number + MARK;
}

/** Joins parts with a hole between each two, numbered from 0. */
export function markedText(parts: readonly string[]): string {
  return parts.map((part, index) => (index === 0 ? part : mark(index - 1) + part)).join("");
}

/** Splits marked text at its holes. */
export function piecesOf<S extends Slot = Slot>(
  marked: string,
  slotOf = (index: number): S => ({ index }) as S,
): Pieces<S> {
  const split = marked.split(MARK);
  return {
    parts: split.filter((_, index) => index % 2 === 0),
    slots: split.filter((_, index) => index % 2 === 1).map((number) => slotOf(Number(number))),
  };
}

/** The hole that is the whole of the text, if there is one. */
export function soleSlot({ parts, slots }: Pieces): Slot | undefined {
  return slots.length === 1 && parts[0] === "" && parts[1] === "" ? slots[0] : undefined;
}

/** Joins the parts with what `write` makes of each hole's value. */
export function fillerOf(
  { parts, slots }: Pieces,
  writerFor: (slot: Slot, position: number) => (value: unknown) => string,
): Filler {
  const holes = slots.map((slot, position) => ({
    index: slot.index,
    write: located(slot, writerFor(slot, position)),
    after: parts[position + 1] as string,
  }));
  const start = parts[0] as string;
  return (values) => {
    let text = start;
    for (const hole of holes) text += hole.write(values[hole.index]) + hole.after;
    return text;
  };
}

/** Makes the errors of a function name the file and line of its hole. */
export function located<A extends unknown[], R>(slot: Slot, run: (...given: A) => R): (...given: A) => R {
  if (slot.where === undefined) return run;
  return (...given) => {
    try {
      return run(...given);
    } catch (error) {
      if (!(error instanceof ToolipsError) || error.message.startsWith(`${slot.where}:`)) throw error;
      throw new ToolipsError(
        error.code,
        `${slot.where}: ${slot.typed}: ${error.message}${slot.advice ?? ""}`,
        { cause: error },
      );
    }
  };
}

/** The error for a hole in a place where no value can be made safe. */
export function unsafeHole(
  slot: Slot,
  place: string,
  advice: string,
  code: ErrorCode = "UNSAFE_HOLE",
): ToolipsError {
  const hole = slot.where ? `${slot.where}: ${slot.typed}` : `Hole ${slot.index + 1} of an html template`;
  return new ToolipsError(code, `${hole} stands ${place}, where no value can be made safe. ${advice}`);
}
