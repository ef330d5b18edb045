import type { TableQuery, TableRows } from "toolips/ui";
import { sql } from "./database.ts";

export const categories = ["Garden", "Kitchen", "Lighting", "Office", "Textiles"] as const;

export type Product = {
  id: number;
  sku: string;
  name: string;
  category: (typeof categories)[number];
  cents: number;
  stock: number;
};
type Listed = Product & { price: number };

/** One page of the products that have every word of the filter. */
export function listProducts({ filter, sort, pageSize, offset }: TableQuery<Listed>): TableRows<Listed> {
  const words = filter.split(/\s+/).filter(Boolean).slice(0, 10);
  const where =
    words.map(() => "instr(lower(sku || ' ' || name || ' ' || category), lower(?))").join(" AND ") || "1";
  const total = Number(sql(`SELECT count(*) FROM products WHERE ${where}`).pluck().get(words));
  // A column cannot be a parameter. The table gives only the field of one of its columns.
  const order = `${sort?.field ?? "sku"} ${sort?.descending ? "DESC" : "ASC"}, id`;
  const rows = sql<unknown[], Listed>(
    `SELECT *, cents / 100.0 AS price FROM products WHERE ${where} ORDER BY ${order} LIMIT ? OFFSET ?`,
  ).all(words, pageSize, offset);
  return { rows, total };
}

export function findProduct(id: number): Product | undefined {
  return sql<[number], Product>("SELECT * FROM products WHERE id = ?").get(id);
}

export function skuOwner(sku: string): Product | undefined {
  return sql<[string], Product>("SELECT * FROM products WHERE sku = ?").get(sku);
}

const upsert = sql<[Omit<Product, "id"> & { id: number | null }], Product>(`
  INSERT INTO products VALUES (:id, :sku, :name, :category, :cents, :stock)
  ON CONFLICT (id) DO UPDATE SET sku = :sku, name = :name, category = :category, cents = :cents, stock = :stock
  RETURNING *
`);

/** Changes the product with that id, or with no id adds one. */
export function saveProduct(fields: Omit<Product, "id">, id?: number): Product {
  return upsert.get({ ...fields, id: id ?? null }) as Product;
}
