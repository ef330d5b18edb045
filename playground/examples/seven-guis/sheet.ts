import { calculate, FormulaError } from "./formula.ts";

/** What was typed into each cell, by its name. */
export type Sheet = Record<string, string>;

/** How many cells a formula may go through, one after another. */
const LONGEST_CHAIN = 200;

/** What a cell shows. This reads the cells that it depends on, and no others. */
export function shownIn(sheet: Sheet, name: string): { text: string; kind?: "number" | "error" } {
  const known = new Map<string, number>();
  const chain = new Set<string>();

  function read(cell: string): number | undefined {
    const text = sheet[cell] ?? "";
    if (!text.startsWith("=")) return text !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined;
    if (chain.has(cell)) throw new FormulaError("#CYCLE");
    if (chain.size === LONGEST_CHAIN) throw new FormulaError("#DEPTH");
    chain.add(cell);
    if (!known.has(cell)) known.set(cell, calculate(text.slice(1), read));
    chain.delete(cell);
    return known.get(cell);
  }

  try {
    const value = read(name);
    if (value === undefined) return { text: sheet[name] ?? "" };
    return { text: `${Number(value.toPrecision(12))}`, kind: "number" };
  } catch (error) {
    // A RangeError is a formula whose brackets are too deep for the stack.
    if (error instanceof RangeError) return { text: "#DEPTH", kind: "error" };
    if (error instanceof FormulaError) return { text: error.message, kind: "error" };
    throw error;
  }
}
