// One page of a table. It is a view of its own, so that turning a page does not sort an array again.
import {
  button,
  type Component,
  type ComponentModifier,
  div,
  type Load,
  p,
  span,
  table as tableElement,
  tbody,
  td,
  th,
  thead,
  tr,
  view,
} from "../../components/index.ts";
import { Button } from "../button.ts";
import { type Choices, choose, isSortable } from "./choices.ts";
import {
  askForPage,
  isNumber,
  lastPage,
  type RowSource,
  type Search,
  type ShownRows,
  textOf,
} from "./rows.ts";
import { keyOf, type RowKey, selectionOf } from "./selection.ts";
import type { AnyColumn, AnyProps, AnyRow, TableTexts } from "./types.ts";

interface PageProps {
  table: AnyProps;
  choices: Choices;
  search: Search;
  /** An array is sorted and filtered already. */
  source: readonly AnyRow[] | RowSource;
  /** The Load that an array came from. */
  origin: Load<unknown> | undefined;
  pageSize: number;
  texts: TableTexts;
}

function cut(rows: readonly AnyRow[], wanted: number, pageSize: number): ShownRows {
  const page = Math.min(wanted, lastPage(rows.length, pageSize));
  return { rows: rows.slice((page - 1) * pageSize, page * pageSize), total: rows.length, page };
}

/** One number with at most a short unit, and so no date or name that a number stands for. */
const AMOUNT = /^\P{N}{0,4}\p{N}[\p{N}\s.,'’]*\P{N}{0,4}$/u;

function classOf(column: AnyColumn, rows: readonly AnyRow[]): string | undefined {
  const { field, format } = column;
  const isAmount = (row: AnyRow): boolean =>
    field !== undefined && isNumber(row[field]) && (!format || AMOUNT.test(format(row)));
  const { align = rows.some(isAmount) ? "end" : "start" } = column;
  return [align !== "start" && `ui-${align}`, column.class].filter(Boolean).join(" ") || undefined;
}

function heading(
  { table, choices, search: { sort } }: PageProps,
  column: AnyColumn,
  classes?: string,
): Component {
  const { field, title } = column;
  const isSorted = sort !== undefined && sort.field === field;
  const change = { sort: field ?? null, descending: isSorted && !sort.descending, page: 1 };
  const order = sort?.descending ? "descending" : "ascending";
  return th(
    {
      key: `${field ?? ""} ${title}`,
      class: classes,
      scope: "col",
      "aria-sort": isSorted ? order : undefined,
    },
    isSortable(column)
      ? button({ type: "button", class: "ui-table-sort", text: title }).on("click", (cm) =>
          choose(cm, table, choices, change),
        )
      : title,
  );
}

function pager({ table, choices, pageSize, texts }: PageProps, { total }: ShownRows): Component | false {
  const last = lastPage(total, pageSize);
  const turn = (name: "previous" | "next", step: number): Component => {
    const page = Math.min(choices.page, last) + step;
    const isPastEnd = page < 1 || page > last;
    // A `disabled` button would drop the focus at the last page.
    return Button({ key: name, class: `ui-table-${name}`, text: texts[name], "aria-disabled": isPastEnd }).on(
      "click",
      (cm: ComponentModifier) => isPastEnd || choose(cm, table, choices, { page }),
    );
  };
  return last > 1 && div({ class: "ui-table-pager" }, turn("previous", -1), turn("next", 1));
}

export const TablePage = view<PageProps>("ui.DataTable.Page", (props, self) => {
  const { table, choices, search, source, pageSize, texts } = props;
  const own = self.state<{ selected: RowKey[] }>({ selected: [] });
  const wanted = { ...search, page: choices.page, pageSize };
  const asked =
    typeof source === "function"
      ? self.load("rows", [wanted, table.inputs], (signal) => askForPage(source, wanted, signal), {
          refreshOn: table.refreshOn,
        })
      : undefined;
  const load = asked ?? props.origin;
  const shown = typeof source === "function" ? asked?.value : cut(source, choices.page, pageSize);
  const rows = shown?.rows ?? [];
  const selection = table.onSelect && selectionOf(table, own, texts);
  const classes = table.columns.map((column) => classOf(column, rows));
  const before = shown ? (shown.page - 1) * pageSize : 0;
  const nothing = load?.loading ? texts.loading : search.filter ? texts.noMatch : texts.empty;
  const range = shown && rows.length > 0 && texts.range(before + 1, before + rows.length, shown.total);
  return [
    load?.error &&
      p(
        { class: "ui-table-problem" },
        span({ role: "alert", text: texts.failed }),
        Button({ text: texts.retry }).on("click", load.reload),
      ),
    div(
      // It may scroll sideways, which the keyboard must be able to do.
      { key: "rows", class: "ui-table-frame", role: "group", "aria-label": table.label, tabindex: 0 },
      tableElement(
        { "aria-label": table.label, "data-loading": load?.loading || undefined },
        thead(
          tr(
            selection && th({ key: "tick", class: "ui-table-tick", scope: "col" }, selection.pageBox(rows)),
            table.columns.map((column, at) => heading(props, column, classes[at])),
          ),
        ),
        tbody(
          rows.map((row) =>
            tr(
              { key: keyOf(table, row), class: selection?.has(row) ? "ui-selected" : undefined },
              selection && td({ class: "ui-table-tick" }, selection.rowBox(row)),
              table.columns.map((column, at) =>
                td({ class: classes[at] }, column.cell ? column.cell(row) : textOf(column, row)),
              ),
            ),
          ),
        ),
      ),
    ),
    div(
      { key: "foot", class: ["ui-table-foot", !range && "ui-empty"] },
      span({
        role: "status",
        text: [range || (!load?.error && nothing), selection?.count && texts.selected(selection.count)]
          .filter(Boolean)
          .join(" · "),
      }),
      shown && pager(props, shown),
    ),
  ];
});
