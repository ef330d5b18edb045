import { a, div, HttpError, h1, route, view } from "toolips";
import { Editor } from "./editor.ts";
import { layout } from "./layout.ts";
import { Photo } from "./photo.ts";
import { findProduct, type Product } from "./products.ts";

const ProductPage = view("ProductPage", ({ found }: { found?: Product }, self) => {
  const local = self.local({ product: found });
  const { product } = local;
  const editor = Editor({ product, onSaved: (saved) => (local.product = saved) });
  return [
    a("back", { href: self.href("/"), text: "← Products", "data-toolips-navigate": true }),
    h1("title", { text: product?.name ?? "New product" }),
    div({ class: "columns" }, editor, product && Photo({ product })),
  ];
});

export const productPages = [
  route("GET /products/new", (c) => layout(c, "New product", ProductPage())),
  route("GET /products/:id(\\d+)", (c) => {
    const found = findProduct(Number(c.params.id));
    if (!found) throw new HttpError(404, "There is no such product.");
    return layout(c, found.name, ProductPage({ found }));
  }),
];
