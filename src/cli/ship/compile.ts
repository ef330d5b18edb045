// Compiles one module of the app, with all of the app's own code that it imports, to a file that Node runs as it is.
import { realpathSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { isBuiltin } from "node:module";
import { dirname, extname, relative, resolve, sep } from "node:path";
import { type BuildFailure, build, type Loader, type Plugin } from "esbuild";
import { messageOf, ToolipsError } from "../../base/error.ts";
import { type Mention, readModule } from "./mentions.ts";
import { findPackage, type Packages, packageNameOf } from "./packages.ts";
import { isInside, urlBetween } from "./places.ts";

/** What the compiling of an app has learnt so far. */
export interface Findings {
  /** The paths of all files that went into the code. */
  readonly modules: Set<string>;
  readonly mentions: Mention[];
  readonly warnings: Set<string>;
  readonly packages: Packages;
}

const DEFAULT_JSX = "toolips:default-jsx";
const LOADERS: Record<string, Loader> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
  ".jsx": "jsx",
};

/**
 * The built folder mirrors the project, so each module is told the place that its source would have there. The
 * globals are spelt out since the app's own top-level names share this scope.
 */
const PRELUDE = `const require = globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url);
function __toolipsMeta(place) {
  const url = new globalThis.URL(place, import.meta.url).href;
  const filename = require("node:url").fileURLToPath(url);
  const resolve = (name) => (name.startsWith(".") ? new globalThis.URL(name, url).href : import.meta.resolve(name));
  return { url, filename, dirname: require("node:path").dirname(filename), resolve };
}`;

/** Gives the code of a module that is to lie where `entry` does. */
export async function compile(entry: string, findings: Findings): Promise<string> {
  const folder = dirname(entry);
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    absWorkingDir: folder,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20.19",
    keepNames: true,
    // As under tsx. A package must resolve to the file that Node will load.
    conditions: [],
    inject: [DEFAULT_JSX],
    banner: { js: PRELUDE },
    plugins: [ownPlaces(folder, findings), installedPackages(findings.packages)],
    write: false,
    metafile: true,
    logLevel: "silent",
  }).catch((error) => {
    throw failureOf(error, folder);
  });
  for (const input of Object.keys(metafile.inputs))
    if (!input.includes(DEFAULT_JSX)) findings.modules.add(resolve(folder, input));
  return (outputFiles[0]?.text ?? "").replace(/^#!.*\n/, "");
}

function failureOf(error: unknown, folder: string): ToolipsError {
  const { text, location } = (error as Partial<BuildFailure>).errors?.[0] ?? { text: messageOf(error) };
  const place = location ? `${resolve(folder, location.file)}:${location.line}: ` : "";
  const advice = text.includes('".node" files')
    ? "A native addon cannot be compiled into the app. Put it in a package of its own, which is copied whole."
    : text;
  return new ToolipsError("BUILD_FAILED", place + advice);
}

/** Reads each module for the files that it names, and keeps its `import.meta` and `__dirname` its own. */
function ownPlaces(folder: string, { mentions, warnings }: Findings): Plugin {
  return {
    name: "own-places",
    setup({ onLoad }) {
      onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path }) => {
        const code = await readFile(path, "utf8");
        const reading = readOrExplain(path, code);
        if ("errors" in reading) return reading;
        for (const mention of reading.mentions) mentions.push(mention);
        for (const line of reading.computedImports) {
          warnings.add(
            `${relative(".", path)}:${line} imports a module that is chosen at run time, which the build cannot follow. Import it by its name.`,
          );
        }
        const meta = `__toolipsMeta(${JSON.stringify(urlBetween(folder, path))})`;
        let contents = reading.metas.reduceRight(
          (text, [start, end]) => text.slice(0, start) + meta + text.slice(end),
          code,
        );
        if (reading.usesCommonPaths) {
          const declared = `var { dirname: __dirname, filename: __filename } = ${meta};`;
          contents = contents.replace(
            /^(#!.*\n)?(\s*["']use strict["'];?)?/,
            (start) => `${start};${declared}`,
          );
        }
        return { contents, loader: LOADERS[extname(path)] ?? "js" };
      });
    },
  };
}

function readOrExplain(path: string, code: string) {
  try {
    return readModule(path, code);
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line ?? 1;
    return { errors: [{ text: messageOf(error), location: { file: path, line } }] };
  }
}

/** Leaves installed packages out of the code, and notes them. A linked one, as in a workspace, is the app's own code. */
function installedPackages(packages: Packages): Plugin {
  return {
    name: "installed-packages",
    setup({ onResolve, onLoad, resolve: resolveAsUsual }) {
      // JSX that no tsconfig covers becomes calls of `React.createElement`.
      onResolve({ filter: /^toolips:default-jsx$/ }, ({ path }) => ({
        path,
        namespace: "jsx",
        sideEffects: false,
      }));
      onLoad({ filter: /./, namespace: "jsx" }, () => ({
        contents: `import { createElement, Fragment } from "toolips/components";
          export const React = { createElement, Fragment };`,
      }));
      onResolve({ filter: /^[^.]/ }, async ({ path, kind, resolveDir, importer, namespace, pluginData }) => {
        if (pluginData === packages || kind === "entry-point" || isBuiltin(path)) return undefined;
        if (packageNameOf(path) === "toolips")
          return { path, external: true, sideEffects: namespace !== "jsx" };
        const found = await resolveAsUsual(path, { kind, resolveDir, importer, pluginData: packages });
        if (found.errors.length > 0 || found.external) return undefined;
        const name = packageNameOf(path);
        const folder = findPackage(name, resolveDir);
        if (!folder?.includes(`${sep}node_modules${sep}`) || !isInside(realpathSync(found.path), folder))
          return undefined;
        return { path: packages.specifierFor(path, folder, found.path), external: true };
      });
    },
  };
}
