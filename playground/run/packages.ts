// Sketches run in a temporary folder. Links in its node_modules let them, and any worker or process that
// they start, import this very toolips and the packages installed where the playground was started.
import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { examples } from "../gallery.ts";
import { packageFolder } from "../places.ts";
import { SPARES, sparePackage } from "./spares.ts";

const IMPORTED = /\b(?:from|import)\s*\(?\s*["']((?:@[\w.-]+\/)?\w[\w.-]*)(?=[/"'])/g;
const PLAIN_SPEC = /^"(?:@[\w.-]+\/)?\w[\w.-]*@[\w.^~-]+"$/;

/** The packages that some code imports, also for their types alone. It need not compile. */
export function importedBy(texts: string[]): string[] {
  const names = texts.flatMap((text) => [...text.matchAll(IMPORTED)].map(([, name = ""]) => name));
  return [...new Set(names)].filter((name) => !isBuiltin(name));
}

/** Whether a sketch must wait until the user has installed this package. */
export function isMissing(name: string): boolean {
  return !SPARES.includes(name) && installed(name) === undefined;
}

/** The folder of a package that is installed for sketches, if there is one. */
export function installed(name: string): string | undefined {
  if (name === "toolips") return packageFolder;
  // In a checkout, an example may have installed packages of its own.
  const own = examples().map(({ id }) => join(packageFolder, "playground", "examples", id));
  return [process.cwd(), packageFolder, ...own]
    .flatMap((from) => createRequire(join(from, "index.js")).resolve.paths(name) ?? [])
    .map((modules) => join(modules, name))
    .find((folder) => existsSync(join(folder, "package.json")));
}

/** The packages of a package.json with their versions, but for those that are not safe to paste into a shell. */
function listedIn(manifest: string): Map<string, string> {
  try {
    const { dependencies, devDependencies } = JSON.parse(manifest);
    const all = Object.entries({ ...dependencies, ...devDependencies });
    const specs = all.map(([name, range]) => [name, `"${name}@${range}"`] as const);
    return new Map(specs.filter(([, spec]) => PLAIN_SPEC.test(spec)));
  } catch {
    // A package.json that is half typed lists nothing.
    return new Map();
  }
}

/** What to do about a package that is missing. The command also installs the rest of a sketch's own package.json. */
export function installAdvice(name: string, manifest = "{}"): string {
  const listed = listedIn(manifest);
  const others = [...listed.keys()].filter((other) => other !== name && isMissing(other));
  const wanted = [name, ...others].map((each) => listed.get(each) ?? each).join(" ");
  return `The package "${name}" is not installed. Run npm install ${wanted} in ${process.cwd()}, then Restart.`;
}

/** Makes a package importable below `root`, and gives its version, or nothing if it is not installed. */
export function linkPackage(name: string, root: string): string | undefined {
  const link = join(root, "node_modules", name);
  if (!existsSync(link)) {
    const found = installed(name) ?? sparePackage(name, root);
    if (found === undefined) return undefined;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(found), link, "junction");
  }
  return JSON.parse(readFileSync(join(link, "package.json"), "utf8")).version ?? "0.0.0";
}

/** For a sketch that makes a `require` of its own, as the notebook does: what it will ask for cannot be known. */
export function linkSpares(root: string): void {
  for (const name of SPARES) linkPackage(name, root);
}
