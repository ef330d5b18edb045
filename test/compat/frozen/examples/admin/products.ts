import { sql } from "./database.ts";

export const categories = ["Garden", "Kitchen", "Lighting", "Office", "Textiles"] as const;
export const columns = ["sku", "name", "category", "cents", "stock"] as const;
export const pageSize = 20;

export type Column = (typeof columns)[number];
export type Product = {
  id: number;
  sku: string;
  name: string;
  category: string;
  cents: number;
  stock: number;
};
export type Query = { search: string; sort: Column; descending: boolean; page: number };

/** One page of the products that have every word of the search. A page past the end gives the last one. */
export function listProducts(query: Query): { rows: Product[]; total: number; page: number; pages: number } {
  const words = query.search.split(/\s+/).filter(Boolean).slice(0, 10);
  const where =
    words.map(() => "instr(lower(sku || ' ' || name || ' ' || category), lower(?))").join(" AND ") || "1";
  const total = Number(sql(`SELECT count(*) FROM products WHERE ${where}`).pluck().get(words));
  const pages = Math.max(1, Math.ceil(total / pageSize));
  const page = Math.min(Math.max(1, query.page), pages);
  // A column cannot be a parameter, so its name is taken from our own list.
  const column = columns.find((known) => known === query.sort) ?? "sku";
  const order = `${column} ${query.descending ? "DESC" : "ASC"}, id`;
  const rows = sql<unknown[], Product>(
    `SELECT * FROM products WHERE ${where} ORDER BY ${order} LIMIT ? OFFSET ?`,
  ).all(words, pageSize, (page - 1) * pageSize);
  return { rows, total, page, pages };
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
