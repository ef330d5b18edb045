// Files that a static host reads by their names. They are written as they are, though they look like pages or secrets.
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { list } from "../mount/files.ts";

const HIDDEN = [".nojekyll", ".domains", ".well-known"];
const NAMED = ["CNAME", "_redirects", "_headers"];

export function isHostFile(file: string): boolean {
  return NAMED.includes(file) || HIDDEN.includes(file.split("/")[0] as string);
}

/** Those that `mount` would not serve from a folder, each with its place on disk. A link could lead to a secret. */
export async function* hiddenHostFiles(folder: string): AsyncGenerator<[file: string, path: string]> {
  for (const name of HIDDEN) {
    const root = join(folder, name);
    if (lstatSync(root, { throwIfNoEntry: false })?.isSymbolicLink() !== false) continue;
    for await (const segments of list(root)) yield [[name, ...segments].join("/"), join(root, ...segments)];
  }
}
