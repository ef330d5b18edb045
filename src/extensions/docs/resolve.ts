import { readFileSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { exports, Package } from "resolve.exports";
import { messageOf } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { ToolipsError } from "../../components/index.ts";
import { isFile } from "../disk.ts";

type Manifest = Package & { types?: string; typings?: string; main?: string };

const resolveExports = onFirstUse<Record<"exports" | "imports", typeof exports>>("resolve.exports");
const TYPED = [".ts", ".tsx", ".mts", ".cts", ".d.ts", ".d.mts", ".d.cts"];
const UNTYPED = [".js", ".mjs", ".cjs", ".jsx"];

/** The file that best describes what `specifier` means in `folder`: one with types, if there is one. */
export function resolveModule(specifier: string, folder: string): string | undefined {
  if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) return resolvePath(resolve(folder, specifier));
  if (specifier.startsWith("#")) return resolveImport(specifier, folder);
  const [, name, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
  if (!name) return undefined;
  const own = resolvePackage(name, subpath, folder);
  if (own && isTyped(own)) return own;
  return resolvePackage(`@types/${name.replace(/^@(.*)\//, "$1__")}`, subpath, folder) ?? own;
}

function isTyped(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

function resolvePath(path: string): string | undefined {
  const [, stem = path, flavour] = /^(.*)\.([cm]?)[jt]sx?$/.exec(path) ?? [];
  const twins = flavour === undefined ? [] : [`.${flavour}ts`, `.${flavour}tsx`, `.d.${flavour}ts`];
  const candidates = [
    ...(isTyped(path) ? [path] : []),
    ...twins.map((ending) => stem + ending),
    ...(flavour === undefined ? [] : [path]),
    ...[path, join(path, "index")].flatMap((base) => [...TYPED, ...UNTYPED].map((ending) => base + ending)),
  ];
  const found = candidates.find(isFile);
  return found && realpathSync(found);
}

function manifestOf(folder: string): Manifest | undefined {
  const path = join(folder, "package.json");
  try {
    return isFile(path) ? JSON.parse(readFileSync(path, "utf8").trimStart()) : undefined;
  } catch (cause) {
    throw new ToolipsError("DOCS_SYNTAX", `docRoute cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
}

function* upward(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* upward(dirname(folder));
}

/** The targets of an `exports` or `imports` entry, for ES modules and then for CommonJS. */
function targets(field: "exports" | "imports", manifest: Manifest, entry: string): string[] {
  const read: typeof exports = resolveExports()[field];
  return [{ conditions: ["types"] }, { conditions: ["types"], require: true }, {}].flatMap((options) => {
    try {
      return read(manifest, entry, options) || [];
    } catch {
      // The package has no such entry under these conditions.
      return [];
    }
  });
}

function best(files: (string | undefined)[]): string | undefined {
  return files.find((file) => file && isTyped(file)) ?? files.find(Boolean);
}

function resolveImport(specifier: string, from: string): string | undefined {
  for (const folder of upward(from)) {
    const manifest = manifestOf(folder);
    if (!manifest) continue;
    const found = targets("imports", manifest, specifier);
    return best(found.map((target) => (target.startsWith("#") ? undefined : resolveModule(target, folder))));
  }
  return undefined;
}

function resolvePackage(name: string, subpath: string, from: string): string | undefined {
  for (const folder of upward(from)) {
    // A package can name itself.
    const root = manifestOf(folder)?.name === name ? folder : join(folder, "node_modules", name);
    const manifest = manifestOf(root);
    if (!manifest) continue;
    const entries = manifest.exports ? targets("exports", manifest, `.${subpath}`) : [`.${subpath}`];
    if (!subpath) entries.splice(manifest.exports ? entries.length : 0, 0, ...mainEntries(manifest));
    return best(entries.map((entry) => resolvePath(join(root, entry))));
  }
  return undefined;
}

function mainEntries({ types, typings, main }: Manifest): string[] {
  return [types, typings, main].filter((entry) => typeof entry === "string");
}
