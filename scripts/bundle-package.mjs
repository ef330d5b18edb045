// Bundles the source into a few files, which Node loads in half the time that it takes over two hundred.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { build } from "rolldown";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = resolve(root, "src");

/** The modules that are started by their URL, in another thread or process, and so must keep their paths. */
const STARTED_BY_URL = [
  "cli/dev/import-hook",
  "cli/dev/runner",
  "extensions/jobs/worker",
  "server/workers/entry",
  "session/workers/directory-service",
  "session/workers/store-service",
];
const IN_DIST = "toolips-dist:";

const pathBetween = (from, to) => relative(from, to).replaceAll(sep, "/");

/** Keeps `import.meta.url` what it would be if each module had its own file, whichever file it lands in. */
const ownUrls = {
  name: "own-urls",
  transform(code, path) {
    if (!code.includes("import.meta.url")) return undefined;
    const uses = [];
    traverseFast(parse(code, { sourceType: "module", plugins: ["typescript"] }), (node) => {
      if (node.object?.type === "MetaProperty" && node.property.name === "url") uses.push(node);
    });
    const own = IN_DIST + pathBetween(source, path).replace(/\.ts$/, ".js");
    const url = `(new URL(${JSON.stringify(own)}, import.meta.url).href)`;
    return uses.reduceRight((text, { start, end }) => text.slice(0, start) + url + text.slice(end), code);
  },
  renderChunk: (code, { fileName }) =>
    code.replaceAll(IN_DIST, `${pathBetween(dirname(fileName), ".") || "."}/`),
};

/** Writes the package's JavaScript into a folder. */
export async function bundlePackage(folder) {
  const { exports, bin } = JSON.parse(readFileSync(resolve(root, "package.json"), "utf8"));
  const named = [...Object.values(exports).flatMap((entry) => entry.default ?? []), bin.toolips];
  const entries = [...named.map((file) => /dist\/(.*)\.js$/.exec(file)[1]), ...STARTED_BY_URL];
  await build({
    cwd: root,
    input: Object.fromEntries(entries.map((entry) => [entry, resolve(source, `${entry}.ts`)])),
    platform: "node",
    external: (name, importer, isResolved) => importer !== undefined && !isResolved && !name.startsWith("."),
    preserveEntrySignatures: "strict",
    plugins: [ownUrls],
    output: { dir: folder, chunkFileNames: "chunks/[name].js", keepNames: true, comments: false },
  });
}
