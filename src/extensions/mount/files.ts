import { readdir, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { codeOf } from "../../base/error.ts";

export interface Found {
  /** With every link resolved. */
  path: string;
  isFolder: boolean;
}

const ABSENT = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "EINVAL"]);
/** On Windows a colon would name a drive, or a file's hidden stream. */
const SEPARATOR = process.platform === "win32" ? /[/\\\0:]/ : /[/\\\0]/;

function isPublic(segment: string): boolean {
  return segment !== "" && !segment.startsWith(".") && !SEPARATOR.test(segment);
}

/** The file or folder that `segments` lead to in `root`, unless it is hidden or, by a link, outside. */
export async function locate(root: string, segments: readonly string[]): Promise<Found | undefined> {
  if (!segments.every(isPublic)) return undefined;
  try {
    // The root is resolved each time, since a deployment may point it at a new release.
    const [top, path] = await Promise.all([realpath(root), realpath(join(root, ...segments))]);
    const inside = relative(top, path);
    if (inside !== "" && (isAbsolute(inside) || !inside.split(sep).every(isPublic))) return undefined;
    const stats = await stat(path);
    // Opening a pipe or a device could block for ever.
    return stats.isFile() || stats.isDirectory() ? { path, isFolder: stats.isDirectory() } : undefined;
  } catch (error) {
    if (ABSENT.has(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** The segments of every file that `locate` would find. `above` holds the open folders, to stop at a loop. */
export async function* list(root: string, at: string[] = [], above: string[] = []): AsyncGenerator<string[]> {
  const found = await locate(root, at);
  if (!found || above.includes(found.path)) return;
  if (!found.isFolder) return yield at;
  for (const name of (await readdir(found.path)).sort())
    yield* list(root, [...at, name], [...above, found.path]);
}
