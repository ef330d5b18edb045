// Bundles each browser client into a module that exports it as a string, so that the package
// reads no file to serve it and `toolips/components` needs nothing from Node.
//
// Each file in src/browser/live/modules becomes a script of its own, which the live client loads when it
// needs it. Such a module imports the client's files as usual; those that are in the core are handed to it
// at load instead of being copied, so that both see the same state.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { minifySync } from "rolldown/utils";

const root = fileURLToPath(new URL("..", import.meta.url));
const live = resolve(root, "src/browser/live");
// The oldest browsers that the manual names.
const target = ["chrome119", "firefox125", "safari16"];
const common = { absWorkingDir: root, bundle: true, target, write: false };
const quote = JSON.stringify;

/**
 * Properties that the live client and its modules have to themselves, and so may be renamed. A name here must never
 * be the DOM's, be in a message, be a module's export, or be looked up by a string.
 */
const PRIVATE =
  `applyOther arrive attachRoots beforeAttribute beforeFieldAttribute behaviours channel dearest describeOrigin extras
  formValues holds ignores impure isDropped isPressed isReturn keepChoices lead lent markBusy mergeStyle morphField moveOthers
  noteChoice noteSource onUpload paced provide readCustom recallEntries released releasedAddress rememberRaised
  reportSoon stay swipes tail takeReport uploading whenVisible`.split(/\s+/);
const LETTERS = "etnrioaslcudfhpmgvbwkETNRIOASLCUDFHPMGVBWK";
const shortName = (index) => LETTERS[index % LETTERS.length].repeat(1 + index / LETTERS.length);
const renamed = {
  mangleProps: new RegExp(`^(${PRIVATE.join("|")})$`),
  mangleCache: Object.fromEntries(PRIVATE.map((name, index) => [name, shortName(index)])),
};

/** A second minifier picks names that compress better, which saves a fortieth. */
async function bundle(options) {
  const { outputFiles } = await build({ ...common, minify: true, format: "iife", ...options });
  const { code, errors } = minifySync("client.js", outputFiles[0].text, { compress: { target } });
  if (errors.length > 0) throw new Error(errors[0].message);
  return code.trim();
}

/** The core's files that may hold state. Constants and pure functions from elsewhere are cheaper to copy. */
async function coreFiles() {
  const { metafile } = await build({ ...common, entryPoints: [resolve(live, "main.ts")], metafile: true });
  const files = Object.keys(metafile.inputs).filter((path) => path.startsWith("src/browser/"));
  return files.map((path) => resolve(root, path));
}

/** What a module imports from the core, as pairs of a file and a name. */
async function borrowedBy(entry, core) {
  const setup = ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const index = core.indexOf(resolve(resolveDir, path));
      return index < 0 ? undefined : { path: `core:${index}`, external: true };
    });
  const plugins = [{ name: "find-core", setup }];
  const [{ text }] = (await build({ ...common, entryPoints: [entry], format: "esm", plugins })).outputFiles;
  return [...text.matchAll(/^import \{([^}]*)\} from "core:(\d+)"/gm)].flatMap(([, names, index]) =>
    names.split(",").map((name) => [core[index], name.trim().split(" ")[0]]),
  );
}

/** `lent` lists what the core hands over: a module finds each name by its position. */
function bundleModule(entry, core, lent) {
  const setup = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!core.includes(path)) return undefined;
      const lines = lent.map(([file, name], index) =>
        file === path ? `export const ${name} = /* @__PURE__ */ (() => CORE.lent[${index}])();` : "",
      );
      return { contents: lines.join("\n") };
    });
  const contents = `import * as all from ${quote(entry)}; CORE.provide(${quote(basename(entry, ".ts"))}, all);`;
  return bundle({
    ...renamed,
    stdin: { contents, resolveDir: live },
    define: { CORE: "toolipsCore" },
    plugins: [{ name: "borrow-core", setup }],
  });
}

async function bundleLive() {
  const core = await coreFiles();
  const entries = readdirSync(resolve(live, "modules")).map((file) => resolve(live, "modules", file));
  const borrowed = await Promise.all(entries.sort().map((entry) => borrowedBy(entry, core)));
  const lent = [...new Map(borrowed.flat().map((pair) => [quote(pair), pair])).values()];
  const modules = {};
  for (const entry of entries) modules[basename(entry, ".ts")] = await bundleModule(entry, core, lent);
  const contents = `import "./main.ts";
import { core } from "./on-demand.ts";
${lent.map(([file, name], index) => `import { ${name} as lent${index} } from ${quote(file)};`).join("\n")}
core.lent.push(${lent.map((_, index) => `lent${index}`)});`;
  const withCore = (first) => bundle({ ...renamed, stdin: { contents: first + contents, resolveDir: live } });
  return { source: await withCore(""), whole: await withCore('import "./modules/extras.ts";'), modules };
}

/** One hash names a client with its modules, since they only work together. */
function save(folder, { source, whole, modules }) {
  const hash = createHash("sha256")
    .update(quote([source, modules]))
    .digest("hex");
  let code = `export const source: string = ${quote(source)};
export const hash: string = ${quote(hash.slice(0, 16))};
`;
  if (whole) code += `export const whole: string = ${quote(whole)};\n`;
  if (modules) code += `export const modules: Readonly<Record<string, string>> = ${quote(modules)};\n`;
  write(resolve(root, folder, "client.generated.ts"), code);
}

function write(file, code) {
  if (!existsSync(file) || readFileSync(file, "utf8") !== code) writeFileSync(file, code);
}

/** Each file directly in src/browser/widgets is an island of toolips/ui: `data-table.ts` is exported as `dataTable`. */
async function saveWidgets() {
  const folder = resolve(root, "src/browser/widgets");
  const files = readdirSync(folder).filter((file) => file.endsWith(".ts"));
  const entryPoints = files.sort().map((file) => resolve(folder, file));
  const { outputFiles } = await build({
    ...common,
    entryPoints,
    outdir: folder,
    minify: true,
    format: "esm",
  });
  const lines = outputFiles.map(({ path, text }) => {
    const name = basename(path, ".js").replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
    const file = { name: `ui-${basename(path, ".js")}`, code: text.trim() };
    return `export const ${name}: { name: string; code: string } = ${quote(file)};\n`;
  });
  write(resolve(root, "src/ui/islands.generated.ts"), lines.join(""));
}

export async function bundleClients() {
  const [source, dev, islands, parts, session] = await Promise.all([
    bundle({ entryPoints: ["src/browser/runtime/main.ts"] }),
    bundle({ entryPoints: ["src/browser/dev/main.ts"] }),
    bundle({ entryPoints: ["src/browser/islands/main.ts"] }),
    bundle({ entryPoints: ["src/browser/parts/main.ts"] }),
    bundleLive(),
    saveWidgets(),
  ]);
  save("src/components", { source });
  save("src/cli/dev", { source: dev });
  save("src/server/assets", { source: islands });
  save("src/server/response", { source: parts });
  save("src/session", session);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleClients();
