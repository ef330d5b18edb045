// The language of formulas: numbers, cells, + - * /, brackets, and functions of lists such as SUM(A0:B4, 7).

/** Its message is what the cell shows. */
export class FormulaError extends Error {}

/** Gives a cell's number, or `undefined` if it is empty or holds text. */
export type Read = (name: string) => number | undefined;

export const COLUMNS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
export const ROWS = Array.from({ length: 100 }, (_, row) => row);

const CELL = /^[A-Z][1-9]?\d$/;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const FUNCTIONS = new Map<string, (values: number[]) => number>([
  ["SUM", sum],
  ["AVERAGE", (values) => sum(values) / values.length],
  ["PRODUCT", (values) => values.reduce((total, value) => total * value, 1)],
  ["MIN", (values) => Math.min(...values)],
  ["MAX", (values) => Math.max(...values)],
]);

function between<T>(all: T[], one: T, other: T): T[] {
  const ends = [all.indexOf(one), all.indexOf(other)];
  return all.slice(Math.min(...ends), Math.max(...ends) + 1);
}

/** The names of the cells in the rectangle that has these corners. */
function range(from: string, to: string): string[] {
  const rows = between(ROWS, Number(from.slice(1)), Number(to.slice(1)));
  return between(COLUMNS, from[0], to[0]).flatMap((column) => rows.map((row) => `${column}${row}`));
}

/** Works a formula out as it reads it, with one function for each level of precedence. */
export function calculate(formula: string, read: Read): number {
  const tokens = formula.toUpperCase().match(/\d*\.?\d+|[A-Z]+\d*|\S/g) ?? [];
  let at = 0;
  const skip = (token: string) => tokens[at] === token && ++at > 0;
  const fail = (why = "#SYNTAX"): never => {
    throw new FormulaError(why);
  };
  const cell = (token = "") => (CELL.test(token) ? token : fail("#NAME"));
  const closed = <T>(inside: T) => (skip(")") ? inside : fail());

  function terms(): number {
    for (let value = factors(); ; ) {
      if (skip("+")) value += factors();
      else if (skip("-")) value -= factors();
      else return value;
    }
  }

  function factors(): number {
    for (let value = operand(); ; ) {
      if (skip("*")) value *= operand();
      else if (skip("/")) value /= operand();
      else return value;
    }
  }

  function operand(): number {
    if (skip("-")) return -operand();
    if (skip("(")) return closed(terms());
    const token = tokens[at++] ?? "";
    if (/^\.?\d/.test(token)) return Number(token);
    if (!/^[A-Z]/.test(token)) fail();
    if (!skip("(")) return read(cell(token)) ?? 0;
    return (FUNCTIONS.get(token) ?? fail("#NAME"))(closed(list()));
  }

  function list(): number[] {
    const values = tokens[at + 1] === ":" ? area() : [terms()];
    return skip(",") ? [...values, ...list()] : values;
  }

  function area(): number[] {
    const [from, , to] = tokens.slice(at, at + 3);
    at += 3;
    return range(cell(from), cell(to)).flatMap((name) => read(name) ?? []);
  }

  const value = terms();
  if (at < tokens.length) fail();
  return Number.isFinite(value) ? value : fail("#NUMBER");
}
