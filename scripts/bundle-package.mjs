// Bundles the source into a few files, which Node loads in half the time that it takes over two hundred.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { build } from "rolldown";
import { bundleDependency, isBuiltIn, noteLicences } from "./built-in-packages.mjs";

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
/** Vite 7 puts an empty object in place of ws's optional addon, which ws then calls. Only Node gives a `filename`. */
const WS_IN_A_BUNDLE = 'if (!module.filename) process.env.WS_NO_BUFFER_UTIL ??= "1";\n';
const IN_DIST = "toolips-dist:";

const pathBetween = (from, to) => relative(from, to).replaceAll(sep, "/");

function nodesIn(code, isWanted) {
  const nodes = [];
  traverseFast(parse(code, { sourceType: "module", plugins: ["typescript"] }), (node) => {
    if (isWanted(node)) nodes.push(node);
  });
  return nodes;
}

/** Keeps `import.meta.url` what it would be if each module had its own file, whichever file it lands in. */
const ownUrls = {
  name: "own-urls",
  transform(code, path) {
    if (!code.includes("import.meta.url")) return undefined;
    const uses = nodesIn(
      code,
      (node) => node.object?.type === "MetaProperty" && node.property.name === "url",
    );
    const own = IN_DIST + pathBetween(source, path).replace(/\.ts$/, ".js");
    const url = `(new URL(${JSON.stringify(own)}, import.meta.url).href)`;
    return uses.reduceRight((text, { start, end }) => text.slice(0, start) + url + text.slice(end), code);
  },
  renderChunk: (code, { fileName }) =>
    code.replaceAll(IN_DIST, `${pathBetween(dirname(fileName), ".") || "."}/`),
};

/**
 * Gives each `onFirstUse("name")` a loader from a CommonJS file, where `require` is both lazy and visible to a
 * bundler. Each top folder has one such file, since Node pays for every file that it imports. A peer has its own,
 * so that an app which does not use it can be bundled without it.
 */
function firstUseLoaders(folder, peers) {
  const files = new Map();
  return {
    name: "first-use-loaders",
    transform(code, path) {
      if (!code.includes("onFirstUse")) return undefined;
      const calls = nodesIn(code, (node) => node.callee?.name === "onFirstUse");
      return calls.reduceRight((text, { arguments: [{ type, value: name, end }] }, at) => {
        if (type !== "StringLiteral") throw new Error(`${path}: onFirstUse needs the name as a literal.`);
        const file = `packages/${name in peers ? name : pathBetween(source, path).split("/")[0]}.cjs`;
        files.set(file, new Set(files.get(file)).add(name));
        const load = `, loaders${at}[${JSON.stringify(name)}]`;
        return `${text.slice(0, end)}${load}${text.slice(end)}\nimport loaders${at} from "${IN_DIST}${file}";`;
      }, code);
    },
    async writeBundle() {
      mkdirSync(resolve(folder, "packages"), { recursive: true });
      for (const [file, names] of files) {
        let code = names.has("ws") ? WS_IN_A_BUNDLE : "";
        for (const name of [...names].sort()) {
          const from = isBuiltIn(name)
            ? `../vendor/${name.replace(/\W+/g, "-").replace(/^-/, "")}.cjs`
            : name;
          if (from !== name)
            await bundleDependency(`module.exports = require("${name}");`, resolve(folder, "packages", from));
          code += `exports["${name}"] = () => require("${from}");\n`;
        }
        writeFileSync(resolve(folder, file), code);
      }
    },
  };
}

/** Writes the package's JavaScript into a folder. */
export async function bundlePackage(folder) {
  const { exports, bin, peerDependencies } = JSON.parse(readFileSync(resolve(root, "package.json"), "utf8"));
  const named = [...Object.values(exports).flatMap((entry) => entry.default ?? []), bin.toolips];
  const entries = [...named.map((file) => /dist\/(.*)\.js$/.exec(file)[1]), ...STARTED_BY_URL];
  const { output } = await build({
    cwd: root,
    input: Object.fromEntries(entries.map((entry) => [entry, resolve(source, `${entry}.ts`)])),
    platform: "node",
    external: (name, importer, isResolved) =>
      importer !== undefined && !isResolved && !name.startsWith(".") && !isBuiltIn(name),
    preserveEntrySignatures: "strict",
    plugins: [firstUseLoaders(folder, peerDependencies), ownUrls],
    output: { dir: folder, chunkFileNames: "chunks/[name].js", keepNames: true, comments: false },
  });
  noteLicences(output.flatMap(({ moduleIds = [] }) => moduleIds));
}
