// Turns an error into what its author needs: the message, and the line of their own code that caused it.

import { readFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../base/error.ts";
import type { Problem } from "../browser/dev/status.ts";
import { ownFolder } from "../extensions/project/dependency.ts";

const PLACE = /(?:^|[(\s])((?:file:\/\/|\/|[A-Z]:\\)[^\n]*?)(?:\?[^:\n]*)?(?::|, line )(\d+)/gm;
/** A message may quote a visitor, who could so name any file. Only these kinds are shown. */
const SOURCE = /\.([cm]?[jt]sx?|html?|md|markdown|css|svg|xml|atom|rss)$/i;
const OWN_CODE = ["src", "dist"].map((folder) => join(ownFolder(), folder) + sep);

/** Whether a file is toolips' own or a dependency's, and so not the author's to mend. */
export function isLibrary(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`) || OWN_CODE.some((folder) => path.startsWith(folder));
}

function linesOf(path: string): string[] | undefined {
  if (isLibrary(path) || !SOURCE.test(path)) return undefined;
  try {
    return readFileSync(path, "utf8")
      .replace(/^\ufeff/, "")
      .split(/\r\n?|\n/);
  } catch {
    return undefined;
  }
}

function pathOf(file: string): string {
  try {
    return file.startsWith("file:") ? fileURLToPath(file) : file;
  } catch {
    return "";
  }
}

/** Every file and line that an error or its causes name, the innermost cause first. */
function* placesIn(error: unknown, depth = 0): Generator<[path: string, line: number]> {
  if (!(error instanceof Error) || depth > 8) return;
  yield* placesIn(error.cause, depth + 1);
  const [, wanted = "", importer] = /^Cannot find \w+ '(.*)' imported from (.*)/.exec(error.message) ?? [];
  if (importer)
    yield [importer, (linesOf(importer) ?? []).findIndex((line) => line.includes(basename(wanted))) + 1];
  for (const [, file = "", line] of `${error.message}\n${error.stack}`.matchAll(PLACE)) {
    yield [pathOf(file), Number(line)];
  }
}

export function problemOf(error: unknown): Problem {
  const text = messageOf(error);
  const message = text.replace(/^Transform failed[^\n]*\n[^\n]*?: ERROR: ([^\n]*).*/s, "$1");
  for (const [path, line] of placesIn(error)) {
    const lines = linesOf(path);
    if (lines?.[line - 1] === undefined) continue;
    const first = Math.max(1, line - 2);
    const numbered = lines.slice(first - 1, line + 2).map((source, at) => {
      const number = `${first + at}`.padStart(`${line + 2}`.length);
      return `${first + at === line ? ">" : " "} ${number} | ${source.slice(0, 200)}`.trimEnd();
    });
    const own = message.startsWith(`${path}:${line}: `) ? message.slice(`${path}:${line}: `.length) : message;
    return { message: own, place: `${relative(".", path)}:${line}`, excerpt: numbered.join("\n") };
  }
  return { message };
}

/** A problem as text for a terminal. */
export function showProblem({ message, place, excerpt }: Problem): string {
  return place ? `${place}: ${message}\n${excerpt}` : message;
}
