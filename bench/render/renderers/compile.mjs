// Loads pages that need a compiler. What it writes goes under node_modules, from where its imports are found.
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, stop } from "esbuild";
import { data } from "../data.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function load(name, entry, options) {
  const outfile = here(`../../node_modules/.cache/pages/${name.replaceAll("/", "-")}.mjs`);
  await build({ stdin: entry, outfile, bundle: true, packages: "external", format: "esm", ...options });
  await stop();
  return import(pathToFileURL(outfile));
}

/** The pages in JSX, compiled for the runtime of a package. `adapt` changes the source to that package's spelling. */
export async function jsxViews(name, adapt = (source) => source.replace(/\ssafe(?=\s*>)/g, "")) {
  const entry = {
    contents: adapt(readFileSync(here("pages.jsx"), "utf8")),
    loader: "jsx",
    resolveDir: here("."),
  };
  return (await load(name, entry, { jsx: "automatic", jsxImportSource: name })).views;
}

/** The default exports of the files `../kind/page.kind`, by page. `compile` gives the JavaScript of a file. */
export function compiledPages(kind, compile) {
  const lines = Object.keys(data).map((page) => `export { default as ${page} } from "./${page}.${kind}";`);
  const filter = new RegExp(`\\.${kind}$`);
  const setup = ({ onLoad }) =>
    onLoad({ filter }, ({ path }) => ({ contents: compile(readFileSync(path, "utf8"), path) }));
  return load(
    kind,
    { contents: lines.join("\n"), resolveDir: here(`../${kind}`) },
    { plugins: [{ name: kind, setup }] },
  );
}
