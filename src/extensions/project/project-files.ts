import { badOption } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Manifest, ownFolder, readManifest, toolipsDependency } from "./dependency.ts";

/**
 * Settings of {@link projectFiles}.
 *
 * @example
 * projectFiles({ name: "shop", files: { "app.ts": "…" }, dependencies: { zod: "^4" } });
 */
export interface ProjectOptions {
  /** Any name. The package's name is made from it. */
  name: string;
  /** The project's own files, by path. They win over the generated ones; a package.json is merged. */
  files: Readonly<Record<string, string>>;
  /** More for package.json. */
  dependencies?: Readonly<Record<string, string>> | undefined;
  devDependencies?: Readonly<Record<string, string>> | undefined;
  scripts?: Readonly<Record<string, string>> | undefined;
}

const TSCONFIG = {
  compilerOptions: {
    target: "es2022",
    lib: ["es2023", "dom", "dom.iterable"],
    module: "nodenext",
    types: ["node"],
    strict: true,
    allowImportingTsExtensions: true,
    verbatimModuleSyntax: true,
    // An island may import a style sheet.
    noUncheckedSideEffectImports: false,
    jsx: "react-jsx",
    jsxImportSource: "toolips",
    skipLibCheck: true,
    noEmit: true,
  },
};

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

const FILE_IMPORT = /^import \w+ from ["']\.[^"'\n]*\.(?!(?:[cm]?[jt]sx?|json|css)["'])(\w+)["']/gm;

/** An island that imports a picture gets its address, which TypeScript must be told for each kind of file. */
function declarationsFor(files: ProjectOptions["files"]): Record<string, string> {
  const code = Object.keys(files).flatMap((path) => (/\.[cm]?tsx?$/.test(path) ? `${files[path]}` : []));
  const kinds = new Set(Array.from(code.join("\n").matchAll(FILE_IMPORT), ([, kind]) => kind));
  const lines = [...kinds].map(
    (kind) => `declare module "*.${kind}" { const url: string; export default url; }\n`,
  );
  return lines.length > 0 ? { "imports.d.ts": lines.join("") } : {};
}

function packageName(name: string): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const made = plain.replace(/[^a-z\d._-]+/g, "-").replace(/^[._-]+|-+$/g, "");
  // A package named toolips would import itself.
  return /^(|toolips|node_modules)$/.test(made) ? "toolips-app" : made.slice(0, 214);
}

function givenManifest(text = "{}"): Manifest {
  try {
    const manifest: unknown = JSON.parse(text.replace(/^\ufeff/, ""));
    if (typeof manifest === "object" && manifest !== null && !Array.isArray(manifest)) return manifest;
    throw new Error("it holds another kind of value");
  } catch (cause) {
    const message = `The project's package.json must be a JSON object: ${(cause as Error).message}.`;
    throw new ToolipsError("BAD_PROJECT", message, { cause });
  }
}

function readme(name: string, entry: string, scripts: Record<string, string>): string {
  const rows = Object.entries(scripts).map(([script, does]) => `| \`npm run ${script}\` | \`${does}\` |\n`);
  const start = "```sh\nnpm install\nnpm run dev\n```";
  return `# ${name}\n\nA toolips app. It starts in \`${entry}\`.\n\n${start}\n\n| Command | Runs |\n|---|---|\n${rows.join("")}`;
}

/**
 * Makes a project of an app's files, which start at `app.ts` or `app.tsx`: adds package.json, tsconfig.json,
 * .gitignore and README.md. It writes nothing to disk.
 *
 * @example
 * const all = projectFiles({ name: "shop", files: { "app.ts": "…" } });
 */
export function projectFiles(options: ProjectOptions): Record<string, string> {
  const { name, files } = options;
  if (typeof name !== "string") throw badOption("The name of projectFiles", name, "a string");
  if (typeof files !== "object" || files === null) {
    throw badOption("The files of projectFiles", files, "an object of texts by path");
  }
  const own = readManifest(ownFolder(), "package.json");
  const given = givenManifest(files["package.json"]);
  const entry = "app.tsx" in files && !("app.ts" in files) ? "app.tsx" : "app.ts";
  const usual = { dev: `toolips dev ${entry}`, start: `toolips start ${entry}`, typecheck: "tsc" };
  const scripts = { ...usual, ...given.scripts, ...options.scripts };
  const head = { name: packageName(name), private: true, type: "module", engines: own.engines };
  const manifest = {
    ...head,
    ...given,
    name: head.name,
    scripts,
    dependencies: { ...options.dependencies, ...given.dependencies, toolips: toolipsDependency() },
    devDependencies: {
      "@types/node": own.dependencies?.["@types/node"],
      typescript: own.devDependencies?.typescript,
      ...options.devDependencies,
      ...given.devDependencies,
    },
  };
  return {
    ".gitignore": "node_modules/\n.toolips/\ndist/\nsite/\n.env\n",
    "README.md": readme(head.name, entry, scripts),
    "tsconfig.json": json(TSCONFIG),
    ...declarationsFor(files),
    ...files,
    "package.json": json(manifest),
  };
}
