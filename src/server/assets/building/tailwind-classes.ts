// Finds the words in a project that may be Tailwind's classes. Tailwind ignores those that are not.
import { readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { filesBelow, globPattern, slashed } from "../project.ts";
import type { BuildSettings } from "./products.ts";

/** Data and logs are left out: they change while an app runs, and two processes must make the same sheet. */
const WRITTEN_BY_HAND = /\.([cm]?[jt]s|[jt]sx|html?|md|markdown|svg)$/i;
/** Three ways to cut a text, for classes between quotes, for those that hold quotes, and for those amid code. */
const WORDS = [
  /[^\s"'`]+/g,
  /(?:[^\s"'`<>{}[\]\\$]|\[(?:[^\s[\]]|\[[^\s[\]]*\])*\])+/g,
  /[\w@!*-](?:[\w@!*:./%-]*[\w%!])?/g,
];
const LONGEST_CLASS = 500;

interface Glob {
  readonly base: string;
  readonly pattern: string;
}

/** Where a sheet says that its classes are: by `source(…)` on its import, and by `@source`. */
export interface ClassSources {
  readonly root: Glob | "none" | null;
  readonly sources: readonly (Glob & { readonly negated: boolean })[];
}

const patternOf = ({ base, pattern }: Glob): RegExp => globPattern(slashed(resolve(base, pattern)));

async function filesOf(glob: Glob): Promise<string[]> {
  const whole = resolve(glob.base, glob.pattern);
  if ((await stat(whole).catch(() => undefined))?.isFile()) return [whole];
  const folder = resolve(glob.base, glob.pattern.replace(/[^/]*[*?{].*/s, ""));
  const wanted = patternOf(glob);
  const namesKind = folder !== whole && !whole.endsWith("*");
  return (await filesBelow(folder)).filter((path) =>
    folder === whole
      ? WRITTEN_BY_HAND.test(path)
      : wanted.test(slashed(path)) && (namesKind || WRITTEN_BY_HAND.test(path)),
  );
}

export async function classesIn(
  project: string,
  { root, sources }: ClassSources,
  onInput: BuildSettings["onInput"],
): Promise<string[]> {
  const globs = [
    ...(root === "none" ? [] : [root ?? { base: project, pattern: "." }]),
    ...sources.filter(({ negated }) => !negated),
  ];
  const refused = sources.filter(({ negated }) => negated).map(patternOf);
  const words = new Set<string>();
  for (const path of new Set((await Promise.all(globs.map(filesOf))).flat())) {
    if (refused.some((pattern) => pattern.test(slashed(path)))) continue;
    // Those that make a page are watched already, as its modules and templates.
    onInput(path, false);
    const text = await readFile(path, "utf8").catch(() => "");
    for (const pattern of WORDS)
      for (const word of text.match(pattern) ?? []) if (word.length <= LONGEST_CLASS) words.add(word);
  }
  return [...words];
}
