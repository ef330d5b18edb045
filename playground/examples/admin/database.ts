import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";

const folder = process.env.DATA_DIR ?? ".toolips";
mkdirSync(folder, { recursive: true });

export const db = new Database(join(folder, "admin.sqlite"));

db.exec(`
  PRAGMA journal_mode = WAL;
  CREATE TABLE IF NOT EXISTS products (
    id INTEGER PRIMARY KEY,
    sku TEXT NOT NULL UNIQUE COLLATE NOCASE,
    name TEXT NOT NULL COLLATE NOCASE,
    category TEXT NOT NULL,
    cents INTEGER NOT NULL,
    stock INTEGER NOT NULL
  );
  CREATE TABLE IF NOT EXISTS photos (
    product INTEGER PRIMARY KEY REFERENCES products,
    type TEXT NOT NULL,
    bytes BLOB NOT NULL,
    version INTEGER NOT NULL DEFAULT 1
  );
  CREATE TABLE IF NOT EXISTS logouts (
    id TEXT PRIMARY KEY,
    expires INTEGER NOT NULL
  );
`);

const statements = new Map<string, unknown>();

/**
 * The statement for some SQL, prepared once and kept. That is quicker, and safer too: from Node 24.19,
 * better-sqlite3 12 can abort the process when a statement is garbage collected.
 */
export function sql<Values extends unknown[] = unknown[], Row = unknown>(
  text: string,
): Database.Statement<Values, Row> {
  if (!statements.has(text)) statements.set(text, db.prepare(text));
  return statements.get(text) as Database.Statement<Values, Row>;
}
