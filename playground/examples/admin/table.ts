import { a, button, type ComponentModifier, span, table, tbody, td, th, thead, tr, view } from "toolips";
import { type Column, columns, type Product, type Query } from "./products.ts";

const headings = { sku: "SKU", name: "Name", category: "Category", cents: "Price", stock: "Stock" };
const euros = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

type Props = {
  rows: Product[];
  query: Query;
  onSort(cm: ComponentModifier, change: Partial<Query>): void;
};

export const Table = view("Table", ({ rows, query, onSort }: Props, self) => {
  const heading = (column: Column) => {
    const sorted = query.sort === column;
    const direction = query.descending ? "descending" : "ascending";
    const change = { sort: column, descending: sorted && !query.descending, page: 1 };
    return th(
      { class: column, scope: "col", "aria-sort": sorted ? direction : undefined },
      button(`sort-${column}`, { text: headings[column] }).on("click", (cm) => onSort(cm, change)),
    );
  };
  const row = ({ id, sku, name, category, cents, stock }: Product) =>
    tr(
      { key: id },
      td({ class: "sku", text: sku }),
      td(
        { class: "name" },
        a({ href: self.href(`/products/${id}`), text: name, "data-toolips-navigate": true }),
      ),
      td({ class: "category", text: category }),
      td({ class: "cents", text: euros.format(cents / 100) }),
      td({ class: "stock" }, span({ class: [stock < 10 && "low"], text: stock })),
    );
  return table(thead(tr(columns.map(heading))), tbody(rows.map(row)));
});
