import {
  a,
  button,
  type Callback,
  div,
  h1,
  input,
  nav,
  p,
  route,
  span,
  table,
  tbody,
  td,
  th,
  thead,
  tr,
} from "toolips";
import { layout } from "./layout.ts";
import { type Column, columns, listProducts, type Product, type Query } from "./products.ts";
import { session } from "./session.ts";

const headings = { sku: "SKU", name: "Name", category: "Category", cents: "Price", stock: "Stock" };
const euros = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

export const tablePage = route("GET /", (c) => {
  const query = session.page(c).state<Query>({
    search: c.args.search ?? "",
    sort: columns.find((column) => column === c.args.sort) ?? "sku",
    descending: c.args.descending === "true",
    page: Number(c.args.page?.match(/^\d{1,9}$/)?.[0] ?? 1),
  });

  const show =
    (change: Partial<Query>): Callback =>
    (cm) => {
      Object.assign(query, change);
      // With the query in the address, a reload, Back and a copied link all show the same rows.
      cm.update(results()).setArgs({
        ...query,
        search: query.search || null,
        descending: query.descending || null,
      });
    };

  const heading = (column: Column) => {
    const sorted = query.sort === column;
    const direction = query.descending ? "descending" : "ascending";
    return th(
      { class: column, scope: "col", "aria-sort": sorted ? direction : undefined },
      button(`sort-${column}`, { text: headings[column] }).on(
        "click",
        show({ sort: column, descending: sorted && !query.descending, page: 1 }),
      ),
    );
  };

  const row = ({ id, sku, name, category, cents, stock }: Product) =>
    tr(
      { key: id },
      td({ class: "sku", text: sku }),
      td(
        { class: "name" },
        a({ href: c.href(`/products/${id}`), text: name, "data-toolips-navigate": true }),
      ),
      td({ class: "category", text: category }),
      td({ class: "cents", text: euros.format(cents / 100) }),
      td({ class: "stock" }, span({ class: [stock < 10 && "low"], text: stock })),
    );

  // Only the rows of one page are read and rendered, and only what differs is sent.
  const results = () => {
    const { rows, total, page, pages } = listProducts(query);
    return div(
      "results",
      { class: "card" },
      table(thead(tr(columns.map(heading))), tbody(rows.map(row))),
      total === 0 && p("empty", { class: "quiet", text: `No product matches “${query.search}”.` }),
      nav(
        { "aria-label": "Pages" },
        span("total", { class: "quiet", text: `${total.toLocaleString("en")} found` }),
        button("previous", { text: "Previous", disabled: page === 1 }).on("click", show({ page: page - 1 })),
        span("page", { text: `${page} of ${pages}` }),
        button("next", { text: "Next", disabled: page === pages }).on("click", show({ page: page + 1 })),
      ),
    );
  };

  return layout(
    c,
    { title: "Products", onChange: (cm) => cm.update(results()) },
    div(
      { class: "toolbar" },
      h1({ text: "Products" }),
      input("search", {
        type: "search",
        value: query.search,
        placeholder: "Search",
        "aria-label": "Search",
      }).on("input", (cm) => show({ search: cm.event.value, page: 1 })(cm), { debounce: 150 }),
      a("add", { class: "button primary", href: c.href("/products/new"), text: "New product" }),
    ),
    results(),
  );
});
