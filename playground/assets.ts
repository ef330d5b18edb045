// The browser's side of the playground. The build bundles it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { packageFolder, playgroundFolder } from "./places.ts";

const NAMES = ["main.js", "frame.js", "look.css"] as const;

export type Assets = Record<(typeof NAMES)[number], string>;

/** Bundles the source. It also gives the folders of the packages that went in, for their licences. */
export async function bundleAssets(): Promise<{ assets: Assets; packages: string[] }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: packageFolder,
    entryPoints: ["main.ts", "frame.ts", "look.css"].map((name) => `playground/client/${name}`),
    outdir: "assets",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    metafile: true,
    write: false,
  });
  const textOf = (name: string) => outputFiles.find(({ path }) => path.endsWith(name))?.text;
  const folders = Object.keys(metafile.inputs).flatMap(
    (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  return {
    assets: Object.fromEntries(NAMES.map((name) => [name, textOf(name)])) as Assets,
    packages: [...new Set(folders)],
  };
}

export function loadAssets(): Assets {
  const read = (name: string): string => readFileSync(join(playgroundFolder, "assets", name), "utf8");
  return Object.fromEntries(NAMES.map((name) => [name, read(name)])) as Assets;
}
