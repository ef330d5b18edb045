// Bundles the source into a few files, which Node loads in half the time that it takes over two hundred.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { transformSync } from "esbuild";
import { build } from "rolldown";
import { bundleDependency, COMPACT, isBuiltIn, noteLicences } from "./built-in-packages.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = resolve(root, "src");

/** The modules that are started by their URL, in another thread or process, and so must keep their paths. */
const STARTED_BY_URL = [
  "cli/dev/import-hook",
  "cli/dev/runner",
  "cli/spares-hook",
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

/** An app's bundler looks past `export … from`, and would leave out the script that this module puts in place. */
const pinnedComponent = {
  name: "pinned-component",
  transform(code, path) {
    if (path !== resolve(source, "components/render/whole-documents.ts")) return undefined;
    const own = "import { Component as Plain } from $1; export const Component = Plain;";
    return code.replace(/export \{ Component \} from (".*");/, own);
  },
};

/**
 * Each chunk has the modules that match, and all that they import and no earlier chunk has. Node pays for every
 * file, so there are few. A bundler drops those of which an app uses nothing, so the first is just what builds
 * and renders.
 */
const CHUNKS = {
  builders: "components/(element/tags|render/render)",
  components: "components/(?!jsx/(dev-)?runtime).*",
  base: "base/.*",
  interpolate: "interpolate/index",
  server: "server/index",
  session: "session/index",
  extensions: "extensions/index",
};

const ORDERING_IMPORT = new RegExp(
  `^import "\\.[^"]*/(rolldown-runtime|${Object.keys(CHUNKS).join("|")})\\.js";\n`,
  "gm",
);

const asEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

const lastTouches = {
  name: "last-touches",
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      // Rolldown imports chunks just to keep their order. They have no side effects, so esbuild would warn of each.
      file.code = file.code.replace(ORDERING_IMPORT, "");
      const isForeign = file.moduleIds.length > 0 && file.moduleIds.every((path) => !path.startsWith(source));
      if (isForeign) file.code = transformSync(file.code, COMPACT).code;
      // With one character beyond ASCII, Node decodes a file more slowly, and holds it at two bytes for each.
      file.code = file.code.replace(/[\u0080-\uffff]/g, asEscape);
    }
  },
};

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
    plugins: [firstUseLoaders(folder, peerDependencies), ownUrls, pinnedComponent, lastTouches],
    output: {
      dir: folder,
      chunkFileNames: "chunks/[name].js",
      keepNames: true,
      codeSplitting: {
        groups: Object.entries(CHUNKS).map(([name, modules]) => ({
          name,
          test: (path) => new RegExp(`^${modules}\\.ts$`).test(pathBetween(source, path)),
        })),
      },
      comments: false,
    },
  });
  noteLicences(output.flatMap(({ moduleIds = [] }) => moduleIds));
}
