// Bundles an island, a script or a style sheet with esbuild. Each is bundled alone, so that its name does not
// depend on what else a process has declared.
import { readFile } from "node:fs/promises";
import { basename, dirname, extname } from "node:path";
import type { BuildOptions, Metafile, OutputFile } from "esbuild";
import { ToolipsError } from "../../../base/error.ts";
import { importTool } from "../../../base/first-use.ts";
import { ASSETS_PATH, type Source } from "../terms.ts";
import { failureOf } from "./failure.ts";
import { browserPlugin } from "./plugin.ts";
import { type BuildSettings, type Products, SCRIPT } from "./products.ts";

/** The oldest browsers that the manual names. */
const TARGET = ["chrome119", "firefox125", "safari16"];
/** A classic script has no `import.meta`. Any of these addresses leads to the folder of the built files. */
const OWN_URL = `globalThis.document?(document.currentScript??document.querySelector('script[src*="${ASSETS_PATH}"]')).src:location.href`;

const esbuild = (): Promise<typeof import("esbuild")> => importTool("esbuild");

interface Bundled {
  readonly entry: OutputFile;
  readonly sheet: OutputFile | undefined;
  readonly chunks: readonly OutputFile[];
  readonly exports: readonly string[];
  readonly inputs: Metafile["inputs"];
}

/** Adds the bundle and all that it loads to `products`, and gives its name. */
export async function bundle(source: Source, settings: BuildSettings, products: Products): Promise<string> {
  const { kind, path } = source;
  const run = async (options: BuildOptions): Promise<Bundled> => {
    const bundled = await runEsbuild(path, settings, products, options);
    // Shortened, the class names of two bundles' CSS modules would clash.
    const hasLocalNames = Object.keys(bundled.inputs).some((input) => input.endsWith(".module.css"));
    return hasLocalNames
      ? runEsbuild(path, settings, products, { ...options, minifyIdentifiers: false })
      : bundled;
  };
  const asModule = await run({ format: "esm", splitting: true }).catch((error) => {
    throw failureOf(error, source, settings);
  });
  if (!SCRIPT.test(path)) return products.add(path, asModule.entry.contents);
  if (kind === "island" && !asModule.exports.includes("default")) {
    const message = `${path}:1: An island needs a default export: export default function (element, { data, send, signal }) { … }`;
    throw new ToolipsError("ASSET_BROKEN", message);
  }
  const [only, other] = Object.values(asModule.inputs);
  // A library that looks for `module.exports` counts as CommonJS, and sets a global if it finds none.
  const isPlain = only?.imports.length === 0 && (only.format === "cjs" || asModule.exports.length === 0);
  const standsAlone = isPlain && !other && extname(path) === ".js";
  if (kind === "asset" && standsAlone) return products.add(path, await unwrapped(path, settings));
  // A script that exports nothing works with and without type="module", unless it awaits at its top level.
  const asClassic =
    kind === "asset" && asModule.exports.length === 0
      ? await run({ format: "iife", define: { "import.meta.url": "toolipsUrl" } }).catch(() => undefined)
      : undefined;
  const { entry, sheet, chunks } = asClassic ?? asModule;
  for (const chunk of chunks) products.addNamed(basename(chunk.path), chunk.contents);
  const sheetName = sheet && JSON.stringify(products.add(path, sheet.contents, ".css"));
  const sheetUrl = `new URL(${sheetName},${asClassic ? "toolipsUrl" : "import.meta.url"}).href`;
  // The source map counts lines from the start, and its comment must stay last.
  const map = (settings.readable && /\/\/# sourceMappingURL=\S+\n$/.exec(entry.text)?.[0]) || "";
  let text = entry.text.slice(0, entry.text.length - map.length);
  if (sheet && kind === "island") text += `export const toolipsSheet=${sheetUrl};\n`;
  else if (sheet)
    text += `globalThis.document?.head.append(Object.assign(document.createElement("link"),{rel:"stylesheet",href:${sheetUrl}}));\n`;
  if (asClassic && text.includes("toolipsUrl")) text = `(toolipsUrl=>{${text}})(${OWN_URL});\n`;
  return products.add(path, Buffer.from(text + map), ".js");
}

/** A plain script with no imports keeps its globals, which a bundle would hide. */
async function unwrapped(path: string, { readable }: BuildSettings): Promise<Uint8Array> {
  const content = await readFile(path);
  const { transform } = await esbuild();
  return readable ? content : Buffer.from((await transform(content, { minify: true, target: TARGET })).code);
}

async function runEsbuild(
  path: string,
  settings: BuildSettings,
  products: Products,
  options: BuildOptions,
): Promise<Bundled> {
  const folder = dirname(path);
  const { build } = await esbuild();
  const { outputFiles = [], metafile } = await build({
    entryPoints: [{ in: path, out: "entry" }],
    absWorkingDir: folder,
    outdir: folder,
    chunkNames: "chunk.[hash]",
    bundle: true,
    write: false,
    metafile: true,
    platform: "browser",
    target: TARGET,
    // These are the names under which a package offers its style sheet.
    ...(SCRIPT.test(path) ? {} : { conditions: ["style"], mainFields: ["style", "main"] }),
    minifyWhitespace: !settings.readable,
    minifySyntax: !settings.readable,
    minifyIdentifiers: !settings.readable,
    sourcemap: settings.readable && SCRIPT.test(path) && "inline",
    logLevel: "silent",
    plugins: [browserPlugin(settings, products)],
    ...options,
    define: {
      "process.env.NODE_ENV": settings.readable ? '"development"' : '"production"',
      ...options.define,
    },
  });
  const named = (name: string) => outputFiles.find((file) => basename(file.path) === name);
  const script = named("entry.js");
  return {
    entry: (script ?? named("entry.css")) as OutputFile,
    sheet: script && named("entry.css"),
    // The entry's style sheet holds that of each chunk too.
    chunks: outputFiles.filter((file) => file !== script && file.path.endsWith(".js")),
    exports: metafile?.outputs["entry.js"]?.exports ?? [],
    inputs: metafile?.inputs ?? {},
  };
}
