// A project's own files, for Tailwind's classes and for declarations that have not run yet.
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";

/** Bounds a walk that began somewhere far larger than a project. */
const MOST_FOLDERS = 5000;

/** The nearest folder, from this one up, that has a package.json. */
export function packageAround(folder: string): string | undefined {
  if (existsSync(join(folder, "package.json"))) return folder;
  return dirname(folder) === folder ? undefined : packageAround(dirname(folder));
}

/** The folder of the project that a file belongs to. */
export function projectOf(path: string): string {
  return (
    packageAround(dirname(path)) ?? (path.startsWith(process.cwd() + sep) ? process.cwd() : dirname(path))
  );
}

/** Matches the paths, with `/` between their steps, that a glob picks, and all below them. */
export function globPattern(glob: string): RegExp {
  const signs: Record<string, string> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  const translate = (part: string): string =>
    part.replace(/\*\*\/?|[*?]|\{([^{}]*)\}|[^\w/]/g, (sign, choices?: string) =>
      choices === undefined
        ? (signs[sign] ?? `\\${sign}`)
        : `(?:${choices.split(",").map(translate).join("|")})`,
    );
  return new RegExp(`^${translate(glob.replace(/\/$/, ""))}(?:/|$)`);
}

export const slashed = (path: string): string => path.replaceAll(sep, "/");

/** Whether a folder's .gitignore leaves a path out. The last rule that matches decides. */
async function ignoredIn(folder: string): Promise<(path: string) => boolean> {
  const text = await readFile(join(folder, ".gitignore"), "utf8").catch(() => "");
  const rules = (text.match(/^[^#\s].*/gm) ?? []).map((line) => {
    const glob = line.trim().replace(/^!/, "");
    return {
      ignores: line[0] !== "!",
      pattern: globPattern(/\/./.test(glob) ? glob.replace(/^\//, "") : `**/${glob}`),
    };
  });
  return (path) =>
    rules.findLast(({ pattern }) => pattern.test(slashed(relative(folder, path))))?.ignores === true;
}

/** The files below a folder, in order, without packages, hidden files, static exports and what git ignores. */
export async function filesBelow(root: string): Promise<string[]> {
  const files: string[] = [];
  const waiting = [{ folder: root, rules: [] as ((path: string) => boolean)[] }];
  for (const [index, { folder, rules: outer }] of waiting.entries()) {
    if (index === MOST_FOLDERS) break;
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (folder !== root && has(".toolips-export.json")) continue;
    const rules = has(".gitignore") ? [...outer, await ignoredIn(folder)] : outer;
    for (const entry of entries) {
      const path = join(folder, entry.name);
      if (/^(\.|node_modules$)/.test(entry.name) || rules.some((ignores) => ignores(path))) continue;
      if (entry.isDirectory()) waiting.push({ folder: path, rules });
      else if (entry.isFile()) files.push(path);
    }
  }
  return files.sort();
}
