// A package that the source loads, and that package.json lists only for development, is built into `dist`.
// That leaves behind its other builds, its source maps and whatever toolips does not use.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const { devDependencies, peerDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const folders = new Set();

/** esbuild's options for other people's code. It keeps its names and short lines, so a stack trace can be read. */
export const COMPACT = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };

export function isBuiltIn(specifier) {
  const [name] = /^(@[^/]+\/)?[^/]*/.exec(specifier);
  return name in devDependencies && !(name in peerDependencies);
}

/** Notes the packages that these files of a bundle come from. */
export function noteLicences(files) {
  for (const file of files) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll("\\", "/")) ?? [];
    if (folder) folders.add(resolve(root, folder).replaceAll("\\", "/"));
  }
}

export function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is built into toolips, but has no licence file.`);
  return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, file), "utf8")}`;
}

export function writeLicences(file) {
  writeFileSync(file, [...folders].sort().map(licenceOf).join("\n\n"));
}

/** Writes a line of code, with the package that it loads, to one file. */
export async function bundleDependency(contents, outfile) {
  const { metafile } = await build({
    absWorkingDir: root,
    stdin: { contents, resolveDir: root },
    outfile: resolve(outfile),
    format: outfile.endsWith(".cjs") ? "cjs" : "esm",
    platform: "node",
    bundle: true,
    ...COMPACT,
    metafile: true,
  });
  noteLicences(Object.keys(metafile.inputs));
}
