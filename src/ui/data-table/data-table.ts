import {
  type Child,
  div,
  input,
  type Load,
  type Servable,
  type ViewProps,
  view,
} from "../../components/index.ts";
import type {} from "../../session/index.ts";
import { LONGEST_SEARCH } from "../matching.ts";
import { checkProp } from "../prop-checks.ts";
import { choose, firstChoices, searchOf } from "./choices.ts";
import { Download } from "./download.ts";
import { rules } from "./look.ts";
import { TablePage } from "./page.ts";
import { arranged } from "./rows.ts";
import type { AnyProps, AnyRow, DataTableProps, GivenProps, TableTexts } from "./types.ts";

const grouped = (count: number): string => count.toLocaleString("en");

const TEXTS: TableTexts = {
  filter: "Filter",
  download: "Download CSV",
  downloading: "Downloading…",
  downloadFailed: "The download failed.",
  previous: "Previous",
  next: "Next",
  loading: "Loading…",
  failed: "The rows could not be loaded.",
  retry: "Try again",
  empty: "No rows",
  noMatch: "No rows match the filter",
  selectAll: "Select all rows on this page",
  selectRow: (name) => `Select ${name}`,
  selected: (count) => `${grouped(count)} selected`,
  range: (from, to, total) => `${grouped(from)}–${grouped(to)} of ${grouped(total)}`,
};

const isLoad = (rows: GivenProps["rows"]): rows is Load<readonly AnyRow[]> =>
  typeof (rows as Partial<Load<unknown>> | undefined)?.reload === "function";

/**
 * A table that sorts, filters, pages and selects the rows of an array, a Load, or a function that reads a database.
 *
 * @example
 * DataTable({ label: "Books", columns: [{ field: "title", title: "Title" }], rows: books, csv: true });
 */
export const DataTable = view<GivenProps>("ui.DataTable", (given, self) => {
  const origin = isLoad(given.rows) ? given.rows : undefined;
  const table = (origin ? { ...given, rows: origin.value ?? [] } : given) as AnyProps;
  const { label, columns, rows, pageSize = 20, filter = true, csv, children } = table;
  checkProp(Array.isArray(columns), "A DataTable's columns", columns, "an array of { field, title }");
  checkProp(
    Array.isArray(rows) || typeof rows === "function",
    "A DataTable's rows",
    rows,
    "an array, a Load of one or a function",
  );
  checkProp(
    Number.isInteger(pageSize) && pageSize > 0,
    "A DataTable's pageSize",
    pageSize,
    "a whole number from 1",
  );
  const choices = self.state(() => firstChoices(table, table.address ? self.page?.url : undefined));
  const texts = { ...TEXTS, ...table.texts };
  const search = searchOf(table, choices);
  const source = typeof rows === "function" ? rows : arranged(rows, columns, search);
  return div(
    { class: ["ui-table", table.class].flat(), style: rules },
    (filter || csv || children !== undefined) &&
      div(
        { key: "bar", class: "ui-table-bar" },
        filter &&
          input({
            id: self.id("filter"),
            name: "",
            type: "search",
            class: "ui-input ui-table-filter",
            value: choices.filter,
            maxlength: LONGEST_SEARCH,
            placeholder: texts.filter,
            "aria-label": `${texts.filter}: ${label}`,
            autocomplete: "off",
          }).on(
            "input",
            (cm) => choose(cm, table, choices, { filter: cm.event.value.slice(0, LONGEST_SEARCH), page: 1 }),
            { debounce: 150 },
          ),
        children,
        !!csv && Download({ table, search, texts, disabled: !!origin && !origin.value }),
      ),
    TablePage({ table, choices, search, source, origin, pageSize, texts }),
  );
}) as unknown as <Row extends object = Record<string, unknown>, Key extends keyof Row = "id" & keyof Row>(
  props: ViewProps<DataTableProps<Row, Key>>,
  ...children: Child[]
) => Servable;
