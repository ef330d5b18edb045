import { existsSync, mkdtempSync, readFileSync, rm, writeFileSync } from "node:fs";
import { isBuiltin, SourceMap } from "node:module";
import { dirname, join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type BuildFailure, build, type Plugin, transform } from "esbuild";
import { entryOf, type Files, writeFiles } from "../files.ts";
import type { Problem } from "./messages.ts";
import { installAdvice, linkPackage, linkSpares } from "./packages.ts";

const BUNDLE = ".sketch.mjs";
const IN_BUNDLE = /\.sketch\.mjs:(\d+):(\d+)/g;
const BROWSER_FILE = /\b(?:asset|island)\b[^(;]*\(\s*new URL\(\s*["']([^"':]+\.(?:css|m?[jt]sx?))["']/g;
const PACKAGE_FILE = /\bimport\.meta\.resolve\(\s*["']((?:@[\w.-]+\/)?\w[\w.-]*)[/"']/g;
const TSCONFIG = { compilerOptions: { strict: true, jsx: "react-jsx", jsxImportSource: "toolips" } } as const;

/** One version of a sketch: its files in a folder of their own, and its code as one module. */
export class Build {
  readonly folder: string;
  readonly bundle: string;
  /** The packages that it imports, but for toolips, as package.json lists them. */
  readonly dependencies: Record<string, string> = {};
  /** Why it does not compile. */
  problem: Problem | undefined;
  readonly #files: Files;
  #map: SourceMap | undefined;

  private constructor(files: Files, root: string) {
    this.#files = { ...files };
    this.folder = mkdtempSync(join(root, "sketch-"));
    this.bundle = join(this.folder, BUNDLE);
  }

  static async of(files: Files, root: string): Promise<Build> {
    const made = new Build(files, root);
    await made.#compile().catch((error: BuildFailure) => {
      const { text = error.message, location } = error.errors?.[0] ?? {};
      made.problem = made.#at(
        text,
        location?.file,
        location?.line,
        location ? location.column + 1 : undefined,
      );
    });
    return made;
  }

  /** Rewrites a stack or a log line, so that it speaks of the sketch's files and not of the bundle. */
  readable(text: string): string {
    return text
      .replaceAll(`${pathToFileURL(this.folder).href}/`, "")
      .replaceAll(this.folder + sep, "")
      .replace(IN_BUNDLE, (all, line, column) => {
        const entry = this.#map?.findEntry(line - 1, column - 1);
        if (!entry || !("originalSource" in entry)) return all;
        return `${decodeURI(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
      });
  }

  /** Finds the place of an error: the line that its message names, or else the sketch's innermost call. */
  locate(message: string, stack: string): Problem {
    const said = this.readable(message);
    const text = `${said}\n${this.readable(stack)}`;
    const [first] = [...text.matchAll(/(?::|, line )(\d+)(?::(\d+))?/g)].flatMap(
      ({ 1: line, 2: column, index }) => {
        const before = text.slice(0, index);
        const file = Object.keys(this.#files).find(
          (path) => before.endsWith(path) && /^[\s("']?$/.test(before.charAt(index - path.length - 1)),
        );
        return file ? this.#at(said, file, Number(line), column ? Number(column) : undefined) : [];
      },
    );
    return first ?? { message: said };
  }

  remove(): void {
    rm(this.folder, { recursive: true, force: true, maxRetries: 3 }, () => {});
  }

  #at(message: string, file?: string, line?: number, column?: number): Problem {
    const source = file && line ? this.#files[file]?.split("\n")[line - 1] : undefined;
    return source === undefined ? { message } : { message, file, line, column, source };
  }

  async #compile(): Promise<void> {
    writeFiles(this.folder, this.#files);
    const { outputFiles } = await build({
      absWorkingDir: this.folder,
      entryPoints: [entryOf(this.#files)],
      outfile: BUNDLE,
      bundle: true,
      format: "esm",
      platform: "node",
      target: `node${process.versions.node}`,
      tsconfigRaw: TSCONFIG,
      keepNames: true,
      sourcemap: "external",
      sourcesContent: false,
      logLevel: "silent",
      write: false,
      plugins: [this.#plugin()],
    });
    for (const { path, text } of outputFiles) {
      if (path.endsWith(".map")) this.#map = new SourceMap(JSON.parse(text));
      else writeFileSync(path, text);
    }
    await this.#linkForBrowser();
  }

  /** The sketch bundles its own islands and assets, but the packages that those import must be linked first. */
  async #linkForBrowser(): Promise<void> {
    for (const [, name = ""] of Object.values(this.#files).join("\n").matchAll(PACKAGE_FILE))
      this.#link(name);
    const entryPoints = Object.entries(this.#files).flatMap(([path, text]) =>
      [...text.matchAll(BROWSER_FILE)].map(([, file = ""]) => join(this.folder, dirname(path), file)),
    );
    if (entryPoints.length === 0) return;
    const options = {
      absWorkingDir: this.folder,
      outdir: ".",
      bundle: true,
      write: false,
      format: "esm",
    } as const;
    await build({ ...options, entryPoints, logLevel: "silent", plugins: [this.#plugin()] }).catch(
      (failure: BuildFailure) => {
        // The sketch reports any other mistake itself, and only if a page needs the file.
        const errors = failure.errors.filter(({ pluginName }) => pluginName === "sketch");
        if (errors.length > 0) throw Object.assign(new Error(failure.message), { errors });
      },
    );
  }

  /** Notes a package that the sketch needs, and gives whether it is there. */
  #link(name: string): boolean {
    const version = linkPackage(name, dirname(this.folder));
    if (name !== "toolips") this.dependencies[name] = version ? `^${version}` : "latest";
    return version !== undefined;
  }

  #plugin(): Plugin {
    return {
      name: "sketch",
      setup: ({ onResolve, onLoad }) => {
        onResolve({ filter: /^[\w@]/ }, ({ path, kind, resolveDir }) => {
          // In CSS, a file beside the sheet needs no "./".
          const isOwn =
            kind === "url-token" || (kind === "import-rule" && existsSync(join(resolveDir, path)));
          if (kind === "entry-point" || isOwn) return undefined;
          if (/^(node:)?module$/.test(path)) linkSpares(dirname(this.folder));
          if (isBuiltin(path) || path.includes(":")) return { external: true };
          const name = path.split("/", path.startsWith("@") ? 2 : 1).join("/");
          if (this.#link(name)) return { external: true };
          return { errors: [{ text: installAdvice(name, this.#files["package.json"]) }] };
        });
        // The bundle lies beside the entry, so only a file in another folder needs its own address kept.
        onLoad({ filter: /\.m?[jt]sx?$/ }, async ({ path }) => {
          const text = dirname(path) === this.folder ? "" : readFileSync(path, "utf8");
          if (!text.includes("import.meta")) return undefined;
          const define = {
            "import.meta.url": JSON.stringify(pathToFileURL(path).href),
            "import.meta.filename": JSON.stringify(path),
            "import.meta.dirname": JSON.stringify(dirname(path)),
          };
          const loader = path.endsWith("x") ? "tsx" : "ts";
          return transform(text, {
            loader,
            tsconfigRaw: TSCONFIG,
            define,
            sourcemap: "inline",
            sourcefile: path,
          }).then(
            ({ code }) => ({ contents: code }),
            // The bundler then meets the same error, and reports it with its place.
            () => undefined,
          );
        });
      },
    };
  }
}
