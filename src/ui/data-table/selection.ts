// The checkboxes of a table. Each callback holds its own rows' keys, so the browser never names one.
import {
  type Component,
  type ComponentModifier,
  input,
  label,
  ToolipsError,
} from "../../components/index.ts";
import { island } from "../../server/index.ts";
import { mixedCheckbox as code } from "../islands.generated.ts";
import { textOf } from "./rows.ts";
import type { AnyProps, AnyRow, TableTexts } from "./types.ts";

export type RowKey = string | number;

const mixed = island<boolean>(code);

export function keyOf({ rowKey = "id" }: AnyProps, row: AnyRow): RowKey | undefined {
  const key = row[rowKey];
  return typeof key === "string" || Number.isFinite(key) ? (key as RowKey) : undefined;
}

function neededKey(table: AnyProps, row: AnyRow): RowKey {
  const key = keyOf(table, row);
  if (key !== undefined) return key;
  const why = `To be selected, each row of the DataTable "${table.label}" needs a string or a number in "${table.rowKey ?? "id"}". Name another field with rowKey.`;
  throw new ToolipsError("BAD_VALUE", why);
}

export interface Selection {
  count: number;
  has(row: AnyRow): boolean;
  rowBox(row: AnyRow): Component;
  pageBox(rows: readonly AnyRow[]): Component;
}

export function selectionOf(table: AnyProps, own: { selected: RowKey[] }, texts: TableTexts): Selection {
  // This is read and written even where the app decides, so that a tick which it refuses is rendered away.
  const ticked = own.selected;
  const keys = new Set((table.selected ?? ticked) as readonly RowKey[]);
  if (typeof table.rows !== "function" && keys.size > 0) {
    const present = new Set(table.rows.map((row) => keyOf(table, row)));
    for (const key of keys) if (!present.has(key)) keys.delete(key);
  }
  const has = (row: AnyRow): boolean => keys.has(neededKey(table, row));
  const tick = (rows: readonly AnyRow[]) => (cm: ComponentModifier) => {
    const next = new Set(keys);
    for (const row of rows) next[cm.event.checked ? "add" : "delete"](neededKey(table, row));
    own.selected = [...next];
    return table.onSelect?.([...next], cm);
  };
  return {
    count: keys.size,
    has,
    rowBox(row) {
      const name = (table.columns[0] && textOf(table.columns[0], row)) || `${keyOf(table, row)}`;
      const box = input({ type: "checkbox", checked: has(row), "aria-label": texts.selectRow(name) });
      return label(box.on("change", tick([row])));
    },
    pageBox(rows) {
      const count = rows.filter(has).length;
      return label(
        input({
          // A click that was meant for other rows must not select these.
          key: JSON.stringify(rows.map((row) => keyOf(table, row))),
          type: "checkbox",
          checked: count > 0 && count === rows.length,
          disabled: rows.length === 0,
          "aria-label": texts.selectAll,
          island: mixed(count > 0 && count < rows.length),
        }).on("change", tick(rows)),
      );
    },
  };
}
