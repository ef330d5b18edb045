// Sorts the test files into tiers by what they import, so that no list of files has to be kept.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export type Tier = "quick" | "browser" | "process" | "package";

export const root = resolve(import.meta.dirname, "../..");

/** The tests in these folders reach the build, or browsers of their own, in ways that no import shows. */
const BY_FOLDER: Record<string, Tier> = { compat: "package", engines: "process" };
/** Whatever imports from these needs the build. */
const BUILT = ["dist", "scripts", "test/support/built.ts"];
/** A line for a file whose imports do not show that it starts a process. */
export const MARK = "// Tier: process";
/** A line for a file that is to run a second time, with no WebSockets. */
const BOTH = "// Transports: both";
const BROWSER = /^(playwright|puppeteer)/;
const PROCESS = /^(node:)?(child_process|cluster)$/;
const IMPORT = /^(?:import|export)\s(?!type\s)(?:[^;"]*?\sfrom\s)?"([^"]+)"|\bimport\("([^"]+)"\)/gm;

/** The files below a folder, named from `base`, without installed packages and hidden folders. */
export function filesIn(folder: string, base = root): string[] {
  return readdirSync(join(base, folder), { withFileTypes: true })
    .filter(({ name }) => !/^(\.|node_modules$)/.test(name))
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return entry.isDirectory() ? filesIn(path, base) : path;
    });
}

/** All that a file imports, itself or through other files in `test`: paths, and the names of packages. */
export function importsOf(file: string, base = root): string[] {
  const found = new Set([resolve(base, file)]);
  for (const path of found) {
    if (!path.startsWith(join(base, "test")) || !existsSync(path)) continue;
    for (const [, fixed, name = fixed] of readFileSync(path, "utf8").matchAll(IMPORT)) {
      found.add(name.startsWith(".") ? resolve(dirname(path), name) : name);
    }
  }
  return [...found];
}

export function tierOf(file: string, base = root): Tier {
  const imports = importsOf(file, base);
  if (imports.some((name) => BUILT.some((path) => name.startsWith(join(base, path))))) return "package";
  const byFolder = BY_FOLDER[file.split("/")[1]];
  if (byFolder) return byFolder;
  if (readFileSync(join(base, file), "utf8").split(/\r?\n/).includes(MARK)) return "process";
  if (imports.some((name) => BROWSER.test(name))) return "browser";
  return imports.some((name) => PROCESS.test(name)) ? "process" : "quick";
}

export function runsOverBoth(file: string): boolean {
  return readFileSync(join(root, file), "utf8").split(/\r?\n/).includes(BOTH);
}

export function testsOf(tier: Tier): string[] {
  return filesIn("test").filter((file) => /\.test\.tsx?$/.test(file) && tierOf(file) === tier);
}
