// Sketches run in a temporary folder. Links in its node_modules let them, and any worker or process that
// they start, import this very toolips and the packages installed where the playground was started.
import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packageFolder } from "../places.ts";

function installed(name: string): string | undefined {
  if (name === "toolips") return packageFolder;
  return [process.cwd(), packageFolder]
    .flatMap((from) => createRequire(join(from, "index.js")).resolve.paths(name) ?? [])
    .map((modules) => join(modules, name))
    .find((folder) => existsSync(join(folder, "package.json")));
}

/** Makes a package importable below `root`, and gives its version, or nothing if it is not installed. */
export function linkPackage(name: string, root: string): string | undefined {
  const link = join(root, "node_modules", name);
  if (!existsSync(link)) {
    const found = installed(name);
    if (found === undefined) return undefined;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(found), link, "junction");
  }
  return JSON.parse(readFileSync(join(link, "package.json"), "utf8")).version ?? "0.0.0";
}
