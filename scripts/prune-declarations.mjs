// `tsc` writes declarations for every module. Most are of use to no program, and each takes a block of the disk.
import { readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

const RELATIVE_IMPORT = /(?:from |import\(?|declare module ) ?"(\.[^"]*)\.[jt]s"/g;

/** Removes the declarations that no entry point leads to. */
export function pruneDeclarations(folder) {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const reached = new Set(Object.values(exports).flatMap(({ types }) => (types ? resolve(types) : [])));
  for (const file of reached) {
    const code = readFileSync(file, "utf8").replace(/\/\*\*.*?\*\//gs, "");
    for (const [, path] of code.matchAll(RELATIVE_IMPORT))
      reached.add(resolve(dirname(file), `${path}.d.ts`));
  }
  prune(resolve(folder), reached);
}

function prune(folder, reached) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) prune(path, reached);
    else if (path.endsWith(".d.ts") && !reached.has(path)) rmSync(path);
  }
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}
