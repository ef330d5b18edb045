// The build packs a few packages into one compressed file, for sketches whose project does not have them.
import { existsSync, readFileSync } from "node:fs";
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
  const modules = join(root, "spares", "node_modules");
  if (!existsSync(modules) && existsSync(SPARES_FILE))
    writeFiles(modules, JSON.parse(brotliDecompressSync(readFileSync(SPARES_FILE)).toString()));
  return existsSync(join(modules, name, "package.json")) ? join(modules, name) : undefined;
}
