// What has been read from disk. Every File of one path shares an entry, so `new File(path)` in a handler
// costs no more than one kept at module level.
import { readFileSync, type Stats, statSync } from "node:fs";
import { ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";

// The global is a getter, and node:perf_hooks is missing on workerd.
const { performance } = globalThis;

const RECHECK_MS = 250;
/** A file this fresh could change again within one tick of its file system's clock, so its bytes are compared. */
const FRESH_MS = 2500;
const KEPT_BYTES = 64 * 1024 * 1024;
const KEPT_FILES = 5000;

/** One version of a file. The object is replaced when the bytes change, so it can key what is made of them. */
export interface Contents {
  readonly bytes: Buffer;
  /** Until when, by `performance.now`, this counts as what the file holds. */
  trustedUntil: number;
}

interface Entry {
  readonly contents: Contents;
  readonly stamp: string | undefined;
}

const entries = new Map<string, Entry>();
const listeners = new Set<(path: string) => void>();
let keptBytes = 0;

/** Tells a listener, such as a development server, the path of each file read so far and from now on. */
export function onFileRead(listener: (path: string) => void): () => void {
  listeners.add(listener);
  for (const path of entries.keys()) listener(path);
  return () => listeners.delete(listener);
}

/** Has the next use of a file look at the disk, for a caller that knows it has changed. */
export function forgetFile(path: string): void {
  const contents = entries.get(path)?.contents;
  if (contents === undefined) return;
  contents.trustedUntil = -Infinity;
  keptBytes -= contents.bytes.length;
  entries.delete(path);
}

function stampOf(stats: Stats): string | undefined {
  if (Date.now() - stats.ctimeMs < FRESH_MS) return undefined;
  return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

function unreadable(path: string, cause: unknown): ToolipsError {
  if (cause instanceof ToolipsError) return cause;
  const { code } = cause as NodeJS.ErrnoException;
  if (code !== "ENOENT" && code !== "ENOTDIR") {
    return new ToolipsError("FILE_UNREADABLE", `${path} cannot be read (${code}).`, { cause });
  }
  const advice =
    'A relative path starts at the working directory; for one beside a module, use new URL("name", import.meta.url).';
  return new ToolipsError("FILE_NOT_FOUND", `There is no file at ${path}. ${advice}`, { cause });
}

function refresh(path: string, old: Entry | undefined, isSource: boolean): Entry {
  const stats = statSync(path);
  if (!stats.isFile()) {
    throw new ToolipsError("FILE_UNREADABLE", `${path} is not a file. To serve a folder, use mount.`);
  }
  if (isSource) checkSourceLength(stats.size, path);
  const stamp = stampOf(stats);
  const bytes = stamp !== undefined && stamp === old?.stamp ? old.contents.bytes : readFileSync(path);
  const same = old !== undefined && (bytes === old.contents.bytes || bytes.equals(old.contents.bytes));
  const contents = same ? old.contents : { bytes, trustedUntil: 0 };
  contents.trustedUntil = performance.now() + RECHECK_MS;
  return { contents, stamp };
}

/** Whether `contentsOf` would give these same contents without a look at the disk. */
export function isCurrent(contents: Contents): boolean {
  return performance.now() < contents.trustedUntil;
}

/** A file's contents, as they were at most a moment ago. A source is held to `limits.source`. */
export function contentsOf(path: string, isSource: boolean): Contents {
  const old = entries.get(path);
  if (old !== undefined && isCurrent(old.contents)) return old.contents;
  forgetFile(path);
  // Listeners hear of a missing file too, since creating it changes the page.
  if (old === undefined) for (const listener of listeners) listener(path);
  let entry: Entry;
  try {
    entry = refresh(path, old, isSource);
  } catch (error) {
    throw unreadable(path, error);
  }
  entries.set(path, entry);
  keptBytes += entry.contents.bytes.length;
  for (const oldest of entries.keys()) {
    if (keptBytes <= KEPT_BYTES && entries.size <= KEPT_FILES) break;
    forgetFile(oldest);
  }
  return entry.contents;
}
