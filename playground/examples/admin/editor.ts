import type { Callback, Component } from "toolips";
import { button, div, form, label, options, p, select, textbox, view } from "toolips";
import { z } from "zod";
import { showNotice, tellOthers } from "./layout.ts";
import { categories, type Product, saveProduct, skuOwner } from "./products.ts";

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

type Props = { product?: Product; onSaved(product: Product): void };

export const Editor = view("Editor", ({ product, onSaved }: Props, self) => {
  const state = self.state({ problems: {} as Partial<Record<Field, string[]>> });

  const save: Callback = (cm) => {
    const checked = schema(product?.id).safeParse(cm.event.form);
    state.problems = checked.success ? {} : z.flattenError(checked.error).fieldErrors;
    if (!checked.success) return cm.focus(String(checked.error.issues[0]?.path[0]));

    const { price, ...fields } = checked.data;
    const saved = saveProduct({ ...fields, cents: price }, product?.id);
    tellOthers(cm, `${product ? "changed" : "added"} ${saved.name}`);
    if (!product) return cm.navigate(`/products/${saved.id}`, { replace: true });
    onSaved(saved);
    showNotice(cm, "Saved.");
    return cm.setTitle(`${saved.name} · Shop admin`);
  };

  const field = (name: Field, caption: string, control: Component) =>
    div(
      { class: `field ${name}` },
      label({ for: name, text: caption }),
      control.set({ "aria-invalid": name in state.problems, "aria-describedby": `${name}-problem` }),
      p(`${name}-problem`, { class: "problem", text: state.problems[name]?.[0] }),
    );

  // Running again keeps what the user has typed, so only the errors change.
  const choices = options({ value: "", label: "Choose…" }, categories);
  const price = product && (product.cents / 100).toFixed(2);
  return form(
    "editor",
    { class: "card" },
    field("name", "Name", textbox("name", { value: product?.name })),
    field("sku", "SKU", textbox("sku", { value: product?.sku })),
    field("category", "Category", select("category", { value: product?.category ?? "" }, choices)),
    field("price", "Price in €", textbox("price", { inputmode: "decimal", value: price })),
    field("stock", "In stock", textbox("stock", { inputmode: "numeric", value: product?.stock })),
    button("save", { class: "primary", text: "Save" }),
  ).on("submit", save);
});
