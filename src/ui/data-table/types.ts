import type { Child, ComponentModifier, Load, LoadOptions } from "../../components/index.ts";
import type { WidgetProps } from "../widget.ts";

/**
 * One column of a `DataTable`.
 *
 * @example
 * const price: TableColumn<Product> = { field: "cents", title: "Price", format: (row) => `${row.cents / 100} €` };
 */
export interface TableColumn<Row> {
  /** The row's key that has the value. A column with none, as for buttons, is not sorted or downloaded. */
  field?: (keyof Row & string) | undefined;
  title: string;
  /** The text to show, to filter by and to download. Sorting uses the value itself. */
  format?: ((row: Row) => string) | undefined;
  /** What to sort an array's rows by in place of the value, such as the name that an id stands for. */
  sortBy?: ((row: Row) => unknown) | undefined;
  /** What the CSV gets in place of the text, such as a bare number. */
  csv?: ((row: Row) => unknown) | undefined;
  /** What to show in place of the text, such as a link. */
  cell?: ((row: Row) => Child) | undefined;
  /** Default: true. */
  sortable?: boolean | undefined;
  /** Default: "end" for numbers that show as such, and otherwise "start". */
  align?: "start" | "center" | "end" | undefined;
  /** Is added to the classes of the column's cells. */
  class?: string | undefined;
}

/**
 * The order of a table's rows.
 *
 * @example
 * const newest: TableSort<Order> = { field: "placed", descending: true };
 */
export interface TableSort<Row> {
  field: keyof Row & string;
  descending?: boolean | undefined;
}

/**
 * What a table asks its `rows` function for.
 *
 * @example
 * const read = ({ filter, offset, pageSize }: TableQuery<Book>) => findBooks(filter, offset, pageSize);
 */
export interface TableQuery<Row = Record<string, unknown>> {
  /** Its field is always that of a sortable column, or of the `sort` prop. */
  sort: { field: keyof Row & string; descending: boolean } | undefined;
  /** What the visitor typed, trimmed. */
  filter: string;
  /** Counts from 1. */
  page: number;
  pageSize: number;
  /** How many rows come before the page. */
  offset: number;
}

/**
 * What a `rows` function gives: one page, and how many rows pass the filter in all.
 *
 * @example
 * const none: TableRows<Book> = { rows: [], total: 0 };
 */
export interface TableRows<Row> {
  rows: readonly Row[];
  total: number;
}

/**
 * All that a table says by itself.
 *
 * @example
 * const german: Partial<TableTexts> = { next: "Weiter", range: (from, to, total) => `${from}–${to} von ${total}` };
 */
export interface TableTexts {
  filter: string;
  download: string;
  downloading: string;
  downloadFailed: string;
  previous: string;
  next: string;
  loading: string;
  failed: string;
  retry: string;
  empty: string;
  noMatch: string;
  selectAll: string;
  selectRow(name: string): string;
  selected(count: number): string;
  range(from: number, to: number, total: number): string;
}

/**
 * The props of `DataTable`.
 *
 * @example
 * const props: DataTableProps<Book> = { label: "Books", columns: [{ field: "title", title: "Title" }], rows: books };
 */
export interface DataTableProps<Row, Key extends keyof Row = "id" & keyof Row> extends WidgetProps {
  /** Names the table for screen readers. */
  label: string;
  columns: readonly TableColumn<NoInfer<Row>>[];
  rows:
    | readonly Row[]
    | Load<readonly Row[]>
    // A query that named Row would fix it before an inline function's result is seen. As a method, this still takes a
    // function of TableQuery<Row>.
    | { read(query: TableQuery, signal: AbortSignal): TableRows<Row> | PromiseLike<TableRows<Row>> }["read"];
  /** Default: 20. */
  pageSize?: number | undefined;
  /** The order until the visitor picks one. */
  sort?: TableSort<NoInfer<Row>> | undefined;
  /** Whether there is a field to filter by. Default: true. */
  filter?: boolean | undefined;
  /** The field that tells rows apart, with a string or a number. Default: "id". */
  rowKey?: Key | undefined;
  /** Gives each row a checkbox, and gets the keys of all selected rows, on any page. */
  onSelect?: ((keys: NoInfer<Row[Key]>[], cm: ComponentModifier) => unknown) | undefined;
  /** The keys to show as selected. Without it, the table keeps them itself. */
  selected?: readonly NoInfer<Row[Key]>[] | undefined;
  /** Keeps the order, the filter and the page in the address. A string goes before the arguments' names. */
  address?: boolean | string | undefined;
  /** Offers all rows that pass the filter as a download. A string is the file's name. */
  csv?: boolean | string | undefined;
  /** What else a `rows` function depends on. It is called again when these change. */
  inputs?: readonly unknown[] | undefined;
  /** Rooms on whose messages a `rows` function is called again. */
  refreshOn?: LoadOptions["refreshOn"];
  texts?: Partial<TableTexts> | undefined;
  /** Goes in the bar above the table. */
  children?: Child;
}

/** A row as the table's own code sees it. */
export type AnyRow = Record<string, unknown>;
export type GivenProps = DataTableProps<AnyRow, string>;
/** The props once a Load has given way to its rows. */
export type AnyProps = Omit<GivenProps, "rows"> & { rows: Exclude<GivenProps["rows"], Load<unknown>> };
export type AnyColumn = TableColumn<AnyRow>;
