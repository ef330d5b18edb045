import { a, div, h1, route, span, view } from "toolips";
import { DataTable } from "toolips/ui";
import { layout } from "./layout.ts";
import { listProducts } from "./products.ts";
import { notices } from "./session.ts";

const euros = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

const Products = view("Products", (_, self) => [
  div(
    { class: "toolbar" },
    h1({ text: "Products" }),
    a("add", { class: "ui-button ui-primary", href: self.href("/products/new"), text: "New product" }),
  ),
  DataTable({
    label: "Products",
    rows: listProducts,
    columns: [
      { field: "sku", title: "SKU", class: "sku" },
      {
        field: "name",
        title: "Name",
        class: "name",
        cell: ({ id, name }) =>
          a({ href: self.href(`/products/${id}`), text: name, "data-toolips-navigate": true }),
      },
      { field: "category", title: "Category", class: "category" },
      {
        field: "price",
        title: "Price",
        class: "price",
        format: ({ price }) => euros.format(price),
        csv: ({ price }) => price,
      },
      {
        field: "stock",
        title: "Stock",
        cell: ({ stock }) => span({ class: [stock < 10 && "low"], text: stock }),
      },
    ],
    sort: { field: "sku" },
    // A reload, Back and a copied link all show the same rows.
    address: true,
    csv: true,
    // The rows are read again when anyone changes a product.
    refreshOn: notices,
  }),
]);

export const tablePage = route("GET /", (c) => layout(c, "Products", Products()));
