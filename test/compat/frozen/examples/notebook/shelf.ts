// Notebooks on disk, one JSON file each, in `notebooks` below DATA_DIR or the working folder.
import { hash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

export interface SavedCell {
  kind: "markdown" | "code";
  source: string;
}

const VERSION = 1;
const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} _.,()'-]{0,59}$/u;

const folder = (): string => resolve(process.env.DATA_DIR ?? ".", "notebooks");

function pathOf(name: string): string {
  if (NAME.test(name)) return resolve(folder(), `${name}.json`);
  throw new Error(`"${name}" cannot name a notebook. Use up to 60 letters, digits, spaces and _ . , ( ) ' -`);
}

/** An editor may have saved the file with a byte-order mark, or as UTF-16. */
function parse(bytes: Buffer): { version?: unknown; cells?: unknown } | null {
  const [first, second] = bytes;
  const encoding =
    first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
}

function isCell(cell: Partial<SavedCell> | null): cell is SavedCell {
  return (cell?.kind === "markdown" || cell?.kind === "code") && typeof cell.source === "string";
}

export function savedNames(): string[] {
  const files = existsSync(folder()) ? readdirSync(folder()) : [];
  return files.flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []).filter((name) => NAME.test(name));
}

export function load(name: string): SavedCell[] {
  const path = pathOf(name);
  if (!existsSync(path)) throw new Error(`There is no notebook "${name}".`);
  let data: ReturnType<typeof parse>;
  try {
    data = parse(readFileSync(path));
  } catch (error) {
    throw new Error(`${path} is not JSON in UTF-8 or UTF-16: ${(error as Error).message}`);
  }
  if (data?.version !== VERSION) {
    const found = JSON.stringify(data?.version) ?? "none";
    throw new Error(
      `${path} has format version ${found}, and only ${VERSION} is known. It is left as it is.`,
    );
  }
  if (Array.isArray(data.cells) && data.cells.every(isCell)) return data.cells;
  throw new Error(`${path} needs "cells", each with a "kind" (markdown or code) and a "source".`);
}

/** `expected` is what the caller last loaded or saved under this name. Anything else there is left alone. */
export function save(name: string, cells: SavedCell[], expected: string | null): string {
  const path = pathOf(name);
  if (existsSync(path) && fingerprint(load(name)) !== expected) {
    throw new Error(`Another version of "${name}" is on disk. Give this one another name.`);
  }
  const saved = { version: VERSION, cells: cells.map(({ kind, source }) => ({ kind, source })) };
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(folder(), { recursive: true });
  writeFileSync(temporary, `${JSON.stringify(saved, null, 2)}\n`, { flush: true });
  renameSync(temporary, path);
  return fingerprint(cells);
}

/** The same for the same cells. */
export function fingerprint(cells: readonly SavedCell[]): string {
  return hash("sha256", JSON.stringify(cells.map(({ kind, source }) => [kind, source])));
}
