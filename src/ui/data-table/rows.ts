// Finds a table's rows: sorts and filters an array, or asks a function.
import { ToolipsError } from "../../components/index.ts";
import { matcher } from "../matching.ts";
import type { AnyColumn, AnyProps, AnyRow, TableQuery, TableRows } from "./types.ts";

export type Search = Pick<TableQuery<AnyRow>, "sort" | "filter">;
export type RowSource = Extract<AnyProps["rows"], (...given: never[]) => unknown>;

/** One page of rows, with its number. */
export interface ShownRows extends TableRows<AnyRow> {
  page: number;
}

export function plainText(value: unknown): string {
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? "";
  return Array.isArray(value) ? value.map(plainText).join(", ") : String(value ?? "");
}

export function textOf({ field, format }: AnyColumn, row: AnyRow): string {
  return plainText(format ? format(row) : field === undefined ? "" : row[field]);
}

export const isNumber = (value: unknown): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

export const lastPage = (total: number, pageSize: number): number => Math.max(1, Math.ceil(total / pageSize));

type Rank = number | bigint | string | undefined;

/** What a value is sorted by, which is nothing for a blank. */
function rankOf(value: unknown): Rank {
  const rank = value instanceof Date ? value.getTime() : value;
  if (isNumber(rank)) return Number.isNaN(rank) ? undefined : rank;
  const text = plainText(rank);
  // Database drivers give decimals as text, and a collator would put -1 before -2, and 1.5 before 1.25.
  return /^-?\d{1,15}(\.\d+)?$/.test(text) ? Number(text) : text || undefined;
}

let collator: Intl.Collator | undefined;

function compare(a: NonNullable<Rank>, b: NonNullable<Rank>): number {
  if (typeof a !== "string") return typeof b === "string" || a < b ? -1 : Number(a > b);
  collator ??= new Intl.Collator(undefined, { numeric: true });
  return typeof b === "string" ? collator.compare(a, b) : 1;
}

/** The rows that pass the filter, in order. Blanks come last in both directions. */
export function arranged(
  rows: readonly AnyRow[],
  columns: readonly AnyColumn[],
  { sort, filter }: Search,
): readonly AnyRow[] {
  const matches = matcher(filter);
  const found = filter
    ? rows.filter((row) => matches(columns.map((one) => textOf(one, row)).join(" ")))
    : rows;
  if (!sort) return found;
  const sign = sort.descending ? -1 : 1;
  const sortBy = columns.find(({ field, sortBy }) => sortBy && field === sort.field)?.sortBy;
  return found
    .map((row) => ({ row, rank: rankOf(sortBy ? sortBy(row) : row[sort.field]) }))
    .sort(({ rank: a }, { rank: b }) =>
      a === undefined || b === undefined
        ? Number(a === undefined) - Number(b === undefined)
        : sign * compare(a, b),
    )
    .map(({ row }) => row);
}

/** Calls a `rows` function, and checks what it gives. */
export async function ask(
  source: RowSource,
  query: TableQuery<AnyRow>,
  signal: AbortSignal,
): Promise<TableRows<AnyRow>> {
  const answer = await source(query, signal);
  // Some drivers give a count as text or as a bigint.
  const total = Number(answer?.total ?? Number.NaN);
  if (Array.isArray(answer?.rows) && Number.isInteger(total) && total >= 0)
    return { rows: answer.rows, total };
  const fault = Array.isArray(answer?.rows)
    ? `its total was ${String(answer.total)}`
    : "it had no array in rows";
  const why = `A DataTable's rows function must give { rows, total }: the page's rows, and the count of all that pass the filter. But ${fault}.`;
  throw new ToolipsError("BAD_VALUE", why);
}

/** Asks for a page, and if that lies past the end, for the last one. */
export async function askForPage(
  source: RowSource,
  wanted: Omit<TableQuery<AnyRow>, "offset">,
  signal: AbortSignal,
): Promise<ShownRows> {
  const { page, pageSize } = wanted;
  const { rows, total } = await ask(source, { ...wanted, offset: (page - 1) * pageSize }, signal);
  const last = lastPage(total, pageSize);
  if (page <= last) return { rows: rows.slice(0, pageSize), total, page };
  signal.throwIfAborted();
  return askForPage(source, { ...wanted, page: last }, signal);
}
