import { a, button, type ComponentModifier, div, h1, input, nav, p, route, span, view } from "toolips";
import { layout } from "./layout.ts";
import { columns, listProducts, type Query } from "./products.ts";
import { notices } from "./session.ts";
import { Table } from "./table.ts";

const Products = view("Products", ({ first }: { first: Query }, self) => {
  const query = self.state(first);
  // The rows of one page are read again when the query changes, and when anyone changes a product.
  const found = self.load("rows", [query], () => listProducts(query), { refreshOn: notices });
  // A route does not wait for a load. SQLite is quick, so the first render reads for itself and the HTML has rows.
  const { rows, total, page, pages } = found.value ?? listProducts(query);

  const show = (cm: ComponentModifier, change: Partial<Query>) => {
    Object.assign(query, change);
    // With the query in the address, a reload, Back and a copied link all show the same rows.
    cm.setArgs({ ...query, search: query.search || null, descending: query.descending || null });
  };
  const search = (cm: ComponentModifier) => show(cm, { search: cm.event.value, page: 1 });
  const turnTo = (page: number) => (cm: ComponentModifier) => show(cm, { page });

  const field = {
    type: "search",
    value: query.search,
    placeholder: "Search",
    "aria-label": "Search",
  } as const;
  return [
    div(
      { class: "toolbar" },
      h1({ text: "Products" }),
      input("search", field).on("input", search, { debounce: 150 }),
      a("add", { class: "button primary", href: self.href("/products/new"), text: "New product" }),
    ),
    div(
      "results",
      { class: "card" },
      found.error &&
        p({ class: "problem", role: "alert", text: "These rows could not be brought up to date." }),
      Table({ rows, query, onSort: show }),
      total === 0 && p("empty", { class: "quiet", text: `No product matches “${query.search}”.` }),
      nav(
        { "aria-label": "Pages" },
        span("total", { class: "quiet", text: `${total.toLocaleString("en")} found` }),
        button("previous", { text: "Previous", disabled: page === 1 }).on("click", turnTo(page - 1)),
        span("page", { text: `${page} of ${pages}` }),
        button("next", { text: "Next", disabled: page === pages }).on("click", turnTo(page + 1)),
      ),
    ),
  ];
});

export const tablePage = route("GET /", (c) => {
  const first = {
    search: c.args.search ?? "",
    sort: columns.find((column) => column === c.args.sort) ?? "sku",
    descending: c.args.descending === "true",
    page: Number(c.args.page?.match(/^\d{1,9}$/)?.[0] ?? 1),
  };
  return layout(c, "Products", Products({ first }));
});
