import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectFiles } from "toolips";
import { BINARY_TYPES, type Files, writeFiles } from "../files.ts";
import { importedBy, isMissing, linkPackage } from "../run/packages.ts";
import { LanguageServer } from "./language-server.ts";
import { isCode } from "./questions.ts";
import type { TypeScript } from "./typescript.ts";

/** The playground writes its own of these, as it reads none of a sketch's when it compiles. */
const SETTINGS = /(^|\/)(package|[jt]sconfig)\.json$/i;
const LANGUAGES: Record<string, string> = {
  ".tsx": "typescriptreact",
  ".jsx": "javascriptreact",
  ".js": "javascript",
  ".mjs": "javascript",
  ".cjs": "javascript",
  ".json": "json",
};

/** An island may import a style sheet, and gets the address of any other file. */
const ASSET_MODULES = [
  'declare module "*.css" {}',
  ...["svg", ...Object.keys(BINARY_TYPES)].map(
    (extension) => `declare module "*.${extension}" { const url: string; export default url; }`,
  ),
].join("\n");

function sourcesOf(files: Files): [path: string, text: string][] {
  return Object.entries(files).filter(
    ([path]) => isCode(path) || (path.endsWith(".json") && !SETTINGS.test(path)),
  );
}

/** Links what the sources import, with its types, and gives the names of all that are installed. */
function linkImports(files: Files, root: string): string[] {
  const imported = importedBy(sourcesOf(files).map(([, text]) => text));
  const types = ["node", ...imported].map((name) => `@types/${name.replace(/^@(.*)\//, "$1__")}`);
  const names = new Set(["toolips", ...imported, ...types.filter((name) => !isMissing(name))]);
  return [...names].filter((name) => linkPackage(name, root));
}

/** A sketch is checked as it would be in its exported project. */
function settingsOf(paths: string[], packages: string[]): Files {
  const { compilerOptions } = JSON.parse(
    projectFiles({ name: "sketch", files: {} })["tsconfig.json"] as string,
  );
  const types = packages.includes("@types/node") ? ["node"] : [];
  const dependencies = Object.fromEntries(packages.map((name) => [name, "*"]));
  return {
    ".assets.d.ts": ASSET_MODULES,
    "package.json": JSON.stringify({ type: "module", dependencies }),
    "tsconfig.json": JSON.stringify({
      compilerOptions: { ...compilerOptions, types, allowJs: true, resolveJsonModule: true },
      files: [".assets.d.ts", ...paths],
    }),
  };
}

/** A sketch in a folder of its own, with a language server on it. Texts may change, but not files or packages. */
export class Project {
  readonly version: string;
  readonly server: LanguageServer;
  /** Settles once the process and the folder are gone. */
  readonly ended: Promise<void>;
  readonly #folder: string;
  readonly #packages: string[];
  /** What the server has been told. */
  readonly #texts: Map<string, string>;
  #changes = 1;

  /** `root` is the folder in whose node_modules packages are linked. */
  constructor({ version, command }: TypeScript, files: Files, root: string) {
    this.version = version;
    this.#texts = new Map(sourcesOf(files));
    this.#packages = linkImports(files, root);
    // Tailwind looks for classes in all of `root` that is not hidden.
    this.#folder = mkdtempSync(join(root, ".types-"));
    const settings = settingsOf([...this.#texts.keys()], this.#packages);
    writeFiles(this.#folder, { ...Object.fromEntries(this.#texts), ...settings });
    this.server = new LanguageServer(command, this.#folder);
    this.ended = this.server.ended.then(() =>
      rm(this.#folder, { recursive: true, force: true }).catch(() => {}),
    );
    for (const [path, text] of this.#texts) {
      const languageId = LANGUAGES[extname(path)] ?? "typescript";
      const textDocument = { ...this.document(path), languageId, version: this.#changes, text };
      this.server.notify("textDocument/didOpen", { textDocument });
    }
  }

  document(path: string): { uri: string } {
    return { uri: pathToFileURL(join(this.#folder, path)).href };
  }

  /** Tells the server of the texts that have changed. It gives false if these files need a new project. */
  update(files: Files): boolean {
    const sources = sourcesOf(files);
    const fits =
      !this.server.hasEnded &&
      sources.length === this.#texts.size &&
      sources.every(([path]) => this.#texts.has(path)) &&
      linkImports(files, dirname(this.#folder)).every((name) => this.#packages.includes(name));
    for (const [path, text] of fits ? sources : []) {
      if (this.#texts.get(path) === text) continue;
      this.#texts.set(path, text);
      const textDocument = { ...this.document(path), version: ++this.#changes };
      this.server.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    }
    return fits;
  }

  /** Rewrites a message so that it names the sketch's files as the user does. */
  readable(text: string): string {
    return text.replaceAll(`${this.#folder.replaceAll("\\", "/")}/`, "");
  }
}
