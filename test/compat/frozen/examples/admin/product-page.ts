import {
  a,
  button,
  type Callback,
  type Component,
  type Connection,
  div,
  form,
  HttpError,
  h1,
  label,
  options,
  p,
  route,
  select,
  textbox,
} from "toolips";
import { z } from "zod";
import { layout, showNotice, tellOthers } from "./layout.ts";
import { photoCard } from "./photo.ts";
import { categories, findProduct, type Product, saveProduct, skuOwner } from "./products.ts";

const text = z.string("Fill this in.").trim();

/** What a product's form must hold. The browser's own checks stop only browsers, so they are made here. */
const schema = (id?: number) =>
  z.object({
    name: text.min(1, "Give the product a name.").max(80, "Use at most 80 characters."),
    sku: text
      .toUpperCase()
      .regex(/^[A-Z]{2}-\d{4}$/, "Use two letters and four digits, as in SK-0042.")
      .refine((sku) => (skuOwner(sku)?.id ?? id) === id, "Another product has this SKU."),
    category: z.enum(categories, "Choose a category."),
    price: text
      .regex(/^\d{1,6}([.,]\d\d?)?$/, "Give a price such as 12.50.")
      .transform((price) => Math.round(Number(price.replace(",", ".")) * 100)),
    stock: text.regex(/^\d{1,6}$/, "Give a whole number from 0 to 999999.").transform(Number),
  });

type Field = keyof z.input<ReturnType<typeof schema>>;

function productPage(c: Connection, product?: Product) {
  let problems: Partial<Record<Field, string[]>> = {};

  const save: Callback = (cm) => {
    const checked = schema(product?.id).safeParse(cm.event.form);
    problems = checked.success ? {} : z.flattenError(checked.error).fieldErrors;
    if (!checked.success) return cm.update(editor()).focus(String(checked.error.issues[0]?.path[0]));

    const { price, ...fields } = checked.data;
    const saved = saveProduct({ ...fields, cents: price }, product?.id);
    tellOthers(cm, `${product ? "changed" : "added"} ${saved.name}`);
    if (!product) return cm.navigate(`/products/${saved.id}`, { replace: true });
    product = saved;
    showNotice(cm, "Saved.");
    return cm.update(editor()).setText("title", saved.name).setTitle(`${saved.name} · Shop admin`);
  };

  const field = (name: Field, caption: string, control: Component) =>
    div(
      { class: `field ${name}` },
      label({ for: name, text: caption }),
      control.set({ "aria-invalid": name in problems, "aria-describedby": `${name}-problem` }),
      p(`${name}-problem`, { class: "problem", text: problems[name]?.[0] }),
    );

  // Rendering again keeps what the user has typed, so only the errors change.
  const editor = () =>
    form(
      "editor",
      { class: "card" },
      field("name", "Name", textbox("name", { value: product?.name })),
      field("sku", "SKU", textbox("sku", { value: product?.sku })),
      field(
        "category",
        "Category",
        select(
          "category",
          { value: product?.category ?? "" },
          options({ value: "", label: "Choose…" }, categories),
        ),
      ),
      field(
        "price",
        "Price in €",
        textbox("price", { inputmode: "decimal", value: product && (product.cents / 100).toFixed(2) }),
      ),
      field("stock", "In stock", textbox("stock", { inputmode: "numeric", value: product?.stock })),
      button("save", { class: "primary", text: "Save" }),
    ).on("submit", save);

  const title = product?.name ?? "New product";
  return layout(
    c,
    { title },
    a("back", { href: c.href("/"), text: "← Products", "data-toolips-navigate": true }),
    h1("title", { text: title }),
    div({ class: "columns" }, editor(), product && photoCard(c, product)),
  );
}

export const productPages = [
  route("GET /products/new", (c) => productPage(c)),
  route("GET /products/:id(\\d+)", (c) => {
    const product = findProduct(Number(c.params.id));
    if (!product) throw new HttpError(404, "There is no such product.");
    return productPage(c, product);
  }),
];
