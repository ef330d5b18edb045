// A call of `asset` or `island` inside a function declares its file only once it has run. These find such
// calls in the source, for a build ahead of time and for a process that is asked for what another has linked to.
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import jsTokens from "js-tokens";
import { Build } from "../builds.ts";
import { filesBelow, packageAround, projectOf } from "../project.ts";
import { sourceOf, sources } from "../sources.ts";
import type { Kind, Source } from "../terms.ts";
import { SCRIPT } from "./products.ts";

const CALL =
  /\b(asset|island)\s*(?:<[^()]*?>)?\(\s*new\s+URL\(\s*(["'`])([^"'`$\\:\n]+)\2\s*,\s*import\.meta\.url/g;

/** The code with its comments blanked, and its lines where they were. */
function withoutComments(code: string): string {
  const blank = ({ type, value }: { type: string; value: string }): string =>
    type.endsWith("Comment") ? value.replace(/[^\n]/g, " ") : value;
  return Array.from(jsTokens(code), blank).join("");
}

/** The files that some modules name in full in such calls, and that are not declared yet. */
export async function findUnrun(modules: Iterable<string>): Promise<Source[]> {
  const known = new Set([...sources.values()].map(({ kind, path }) => `${kind} ${path}`));
  const found: Source[] = [];
  for (const module of modules) {
    const text = SCRIPT.test(module) ? await readFile(module, "utf8").catch(() => "") : "";
    const code = text.search(CALL) < 0 ? "" : withoutComments(text);
    for (const { 1: kind, 3: address = "", index } of code.matchAll(CALL)) {
      const path = fileURLToPath(new URL(address, pathToFileURL(module)));
      if (known.has(`${kind} ${path}`)) continue;
      known.add(`${kind} ${path}`);
      found.push(sourceOf(kind as Kind, path, `${module}:${code.slice(0, index).split("\n").length}`));
    }
  }
  return found;
}

let building: Promise<void> | undefined;

/**
 * Builds, once, all that the project's source names. They do not become declared, so they can be had only by the
 * name of their content, which no one knows who has not been sent it.
 */
export function buildUnrun(): Promise<void> {
  building ??= (async () => {
    const starts = [process.cwd(), dirname(process.argv[1] ?? ".")].flatMap(
      (folder) => packageAround(folder) ?? [],
    );
    const projects = new Set([
      ...starts,
      ...[...sources.values()].flatMap(({ path }) => (path ? projectOf(path) : [])),
    ]);
    const modules = await Promise.all([...projects].map(filesBelow));
    for (const source of await findUnrun(modules.flat())) await new Build(source).settled;
  })();
  return building;
}
