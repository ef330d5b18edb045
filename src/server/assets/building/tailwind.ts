// Runs a style sheet through the project's own Tailwind 4. Only the package `tailwindcss` is needed.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import type { OnLoadResult, PluginBuild } from "esbuild";
import { messageOf } from "../../../base/error.ts";
import { projectOf, slashed } from "../project.ts";
import { type BuildSettings, ELSEWHERE } from "./products.ts";
import { type ClassSources, classesIn } from "./tailwind-classes.ts";

const DIRECTIVE =
  /@import\s+["']tailwindcss|@(tailwind|theme|apply|reference|plugin|utility|(custom-)?variant)\b/;
/** Tailwind's flags for a sheet that only imports others, and for one that asks for utility classes. */
const [ONLY_IMPORTS, UTILITIES] = [2, 16];

interface Loaded {
  readonly path: string;
  readonly base: string;
}

/** The little that is used of the package. */
interface Tailwind {
  compile?(
    css: string,
    options: {
      base: string;
      loadStylesheet(id: string, base: string): Promise<Loaded & { content: string }>;
      loadModule(id: string, base: string): Promise<Loaded & { module: unknown }>;
    },
  ): Promise<ClassSources & { features: number; build(classes: string[]): string }>;
}

function resolveModule(id: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(id);
  } catch {
    return undefined;
  }
}

function tailwindFor(path: string): Tailwind | undefined {
  const found = resolveModule("tailwindcss", path);
  return found === undefined ? undefined : createRequire(path)(found);
}

/** Tailwind puts an imported sheet in the place of its import, so its addresses must lead from there. */
function rebased(css: string, from: string, to: string): string {
  return css.replace(/\burl\(\s*(["']?)([^"')\n]+?)\1\s*\)/g, (token, _, address: string) =>
    ELSEWHERE.test(address) || from === to
      ? token
      : `url(${JSON.stringify(`./${slashed(relative(to, join(from, address)))}`)})`,
  );
}

/** Gives nothing for a sheet that makes no use of Tailwind, or in a project without it. */
export async function throughTailwind(
  path: string,
  build: PluginBuild,
  { onInput }: BuildSettings,
): Promise<OnLoadResult | undefined> {
  const css = await readFile(path, "utf8");
  const compile = DIRECTIVE.test(css) || css.includes("@import") ? tailwindFor(path)?.compile : undefined;
  if (compile === undefined) return undefined;
  const folder = dirname(path);
  const read = new Map([[path, css]]);
  const find = async (id: string, resolveDir: string, isSheet: boolean): Promise<Loaded> => {
    // A build that began at a script would take Tailwind's own code for its style sheet.
    const asked = id === "tailwindcss" ? "tailwindcss/index.css" : id;
    const found = isSheet
      ? (await build.resolve(asked, { kind: "import-rule", resolveDir })).path
      : resolveModule(id, join(resolveDir, "any"));
    if (!found) throw new Error(`Could not resolve "${id}"`);
    onInput(found);
    return { path: found, base: dirname(found) };
  };
  try {
    const compiled = await compile(css, {
      base: folder,
      async loadStylesheet(id, base) {
        const found = await find(id, base, true);
        const content = await readFile(found.path, "utf8");
        read.set(found.path, content);
        return { ...found, content: rebased(content, found.base, folder) };
      },
      async loadModule(id, base) {
        const found = await find(id, base, false);
        const module = await import(pathToFileURL(found.path).href);
        return { ...found, module: module.default ?? module };
      },
    });
    if ((compiled.features & ~ONLY_IMPORTS) === 0) return undefined;
    const classes = compiled.features & UTILITIES ? await classesIn(projectOf(path), compiled, onInput) : [];
    return { contents: compiled.build(classes), loader: path.endsWith(".module.css") ? "local-css" : "css" };
  } catch (error) {
    if (![...read.values()].some((text) => DIRECTIVE.test(text))) return undefined;
    return { errors: [{ text: messageOf(error), location: placeOf(messageOf(error), read) }] };
  }
}

/** Tailwind's errors have no line, but they quote what is wrong. */
function placeOf(message: string, read: ReadonlyMap<string, string>): { file: string; line: number } {
  const quoted = /[`"]([^`"]+)[`"]/.exec(message)?.[1] ?? /(?:: | at )(.+)/.exec(message)?.[1] ?? message;
  for (const [file, css] of read) {
    const index = css.split("\n").findIndex((line) => line.includes(quoted));
    if (index >= 0) return { file, line: index + 1 };
  }
  return { file: [...read.keys()][0] as string, line: 1 };
}
