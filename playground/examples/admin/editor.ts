import { type ComponentModifier, view } from "toolips";
import { Button, Field, Form, toast } from "toolips/ui";
import { z } from "zod";
import { tellOthers } from "./layout.ts";
import { categories, type Product, saveProduct, skuOwner } from "./products.ts";

const price = "Give a price such as 12.50.";
const stock = "Give a whole number from 0 to 999999.";

const schema = z.object({
  name: z.string().trim().min(1, "Give the product a name.").max(80, "Use at most 80 characters."),
  sku: z
    .string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z]{2}-\d{4}$/, "Write it as in SK-0042."),
  category: z.enum(categories, "Choose a category."),
  price: z.number(price).min(0, price).max(999_999, price).multipleOf(0.01, price),
  stock: z.int(stock).min(0, stock).max(999_999, stock),
});

type Props = { product?: Product; onSaved(product: Product): void };

export const Editor = view("Editor", ({ product, onSaved }: Props) => {
  const save = ({ price, ...fields }: z.output<typeof schema>, cm: ComponentModifier) => {
    const owner = skuOwner(fields.sku);
    if (owner && owner.id !== product?.id) return { errors: { sku: "Another product has this SKU." } };
    const saved = saveProduct({ ...fields, cents: Math.round(price * 100) }, product?.id);
    tellOthers(cm, `${product ? "changed" : "added"} ${saved.name}`);
    if (!product) return cm.flash("Added.", "success").navigate(`/products/${saved.id}`, { replace: true });
    onSaved(saved);
    toast(cm, "Saved.", { kind: "success" });
    return cm.setTitle(`${saved.name} · Shop admin`);
  };
  const initial = product && { ...product, price: product.cents / 100 };
  return Form(
    { id: "editor", class: "card", schema, initial, onSubmit: save },
    Field({ name: "name", label: "Name", class: "wide" }),
    Field({ name: "sku", label: "SKU" }),
    Field({ name: "category", label: "Category", options: categories }),
    Field({ name: "price", label: "Price in €", type: "number" }),
    Field({ name: "stock", label: "In stock", type: "number" }),
    Button({ id: "save", type: "submit", text: "Save" }),
  );
});
