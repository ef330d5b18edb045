// Writes a table's rows as CSV, in parts.
import { arranged, ask, plainText, type Search, textOf } from "./rows.ts";
import type { AnyProps, AnyRow } from "./types.ts";

const BATCH = 1000;
/** In characters. A part must fit well within the Session's `limits.buffer`. */
const PART = 128 * 1024;

/** What a spreadsheet would run. It may skip white space first, and takes the full-width signs too. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠])/u;
const NEGATIVE = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;

function csvCell(value: unknown): string {
  const text = plainText(value);
  const inert = FORMULA.test(text) && !NEGATIVE.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

// A reader would skip an empty line.
const csvLine = (values: readonly unknown[]): string => `${values.map(csvCell).join(",") || '""'}\r\n`;

async function* batches(
  { rows, columns }: AnyProps,
  search: Search,
  signal: AbortSignal,
): AsyncGenerator<readonly AnyRow[], void, void> {
  // The copy keeps the file whole if the array changes meanwhile.
  if (typeof rows !== "function") return yield [...arranged(rows, columns, search)];
  for (let page = 1, offset = 0; ; page++) {
    signal.throwIfAborted();
    const found = await ask(rows, { ...search, page, pageSize: BATCH, offset }, signal);
    yield found.rows;
    offset += found.rows.length;
    if (found.rows.length === 0 || offset >= found.total) return;
  }
}

export async function* csvParts(
  props: AnyProps,
  search: Search,
  signal: AbortSignal,
): AsyncGenerator<string> {
  const columns = props.columns.filter(({ field, csv }) => field !== undefined || csv);
  // Without the byte order mark, Excel does not read UTF-8.
  let text = `\ufeff${csvLine(columns.map(({ title }) => title))}`;
  for await (const rows of batches(props, search, signal)) {
    for (const row of rows) {
      text += csvLine(columns.map((column) => (column.csv ? column.csv(row) : textOf(column, row))));
      for (; text.length > PART; text = text.slice(PART)) yield text.slice(0, PART);
    }
  }
  yield text;
}
