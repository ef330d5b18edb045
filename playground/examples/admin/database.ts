import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";

const folder = process.env.DATA_DIR ?? ".toolips";
mkdirSync(folder, { recursive: true });

export const db = new Database(join(folder, "admin.sqlite"));

db.pragma("journal_mode = WAL");
db.exec(`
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
  CREATE TABLE IF NOT EXISTS logins (
    ticket_hash BLOB PRIMARY KEY,
    user TEXT NOT NULL,
    expires INTEGER NOT NULL
  );
`);
