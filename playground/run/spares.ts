// The build packs a few packages into one compressed file, for sketches and apps whose project does not have them.
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { writeFiles } from "../files.ts";
import { playgroundFolder } from "../places.ts";

/** These were once installed with toolips, so stored sketches may import them. The examples import zod. */
export const SPARES = [
  "@babel/parser",
  "@babel/types",
  "@fastify/busboy",
  "entities",
  "fflate",
  "htm",
  "js-tokens",
  "markdown-it",
  "parse5",
  "zod",
];

/** Holds the text of each file by its path below node_modules, as JSON. */
export const SPARES_FILE: string = join(playgroundFolder, "spares.br");

/** The folder of a spare package, or of one that those depend on. All are unpacked below `root` on first use. */
export function sparePackage(name: string, root: string): string | undefined {
  const folder = join(root, "spares");
  if (!existsSync(folder) && existsSync(SPARES_FILE)) unpack(folder);
  const found = join(folder, "node_modules", name);
  return existsSync(join(found, "package.json")) ? found : undefined;
}

/** Another process may be doing the same, and must never see half of the files. */
function unpack(folder: string): void {
  const draft = mkdtempSync(`${folder}-`);
  try {
    const texts = JSON.parse(brotliDecompressSync(readFileSync(SPARES_FILE)).toString());
    writeFiles(join(draft, "node_modules"), texts);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}
