// A sketch's files, and their way to and from a folder.
import { isUtf8 } from "node:buffer";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";

/** Texts by path, with `/` between folders. A picture, a font or the like is held as a `data:` URL. */
export type Files = Record<string, string>;

/** The files that a sketch can start at. Of two, the first counts. */
export const ENTRIES = ["app.ts", "app.tsx"] as const;

/** The file that a sketch starts at. */
export function entryOf(files: Files): string {
  return ENTRIES.find((path) => Object.hasOwn(files, path)) ?? ENTRIES[0];
}

/** Whether a sketch would still have a file to start at without this one. */
export function canRemove(files: Files, path: string): boolean {
  return ENTRIES.some((entry) => entry !== path && Object.hasOwn(files, entry));
}

const SEGMENT =
  /^(?!node_modules$|__proto__$)[\p{L}\p{N}_@+-](?:[\p{L}\p{N}_@+. -]{0,98}[\p{L}\p{N}_@+-])?$/iu;

/** Why a path cannot be added beside `others`, if it cannot. Case is ignored, as some disks ignore it. */
export function pathFault(path: string, others: readonly string[]): string | undefined {
  if (!path.split("/").every((segment) => SEGMENT.test(segment))) {
    return `${JSON.stringify(path)} cannot name a file. Use a name such as page.html or lib/data.ts.`;
  }
  const own = `${path.toLowerCase()}/`;
  const clash = others.find((other) => {
    const theirs = `${other.toLowerCase()}/`;
    return own.startsWith(theirs) || theirs.startsWith(own);
  });
  return clash && `The sketch already has ${clash}. Choose another name.`;
}

/** The media types of the files that are not text, by extension. */
export const BINARY_TYPES: Readonly<Record<string, string>> = {
  png: "image/png",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  avif: "image/avif",
  ico: "image/x-icon",
  woff: "font/woff",
  woff2: "font/woff2",
  ttf: "font/ttf",
  otf: "font/otf",
  mp3: "audio/mpeg",
  ogg: "audio/ogg",
  wav: "audio/wav",
  mp4: "video/mp4",
  webm: "video/webm",
  pdf: "application/pdf",
  wasm: "application/wasm",
};

/** How the text of a file begins, if its name says that it holds bytes. */
function dataPrefixOf(path: string): string | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return Object.hasOwn(BINARY_TYPES, extension) ? `data:${BINARY_TYPES[extension]};base64,` : undefined;
}

export function isBinary(path: string, text: string): boolean {
  const prefix = dataPrefixOf(path);
  return prefix !== undefined && text.startsWith(prefix);
}

/** A file as a sketch holds it, unless it is neither UTF-8 nor of a known kind. */
export function textOfFile(path: string, bytes: Buffer): string | undefined {
  const prefix = dataPrefixOf(path);
  if (prefix !== undefined) return prefix + bytes.toString("base64");
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

export function bytesOfFile(path: string, text: string): Buffer {
  return isBinary(path, text) ? Buffer.from(text.slice(text.indexOf(",") + 1), "base64") : Buffer.from(text);
}

export function writeFiles(folder: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytesOfFile(path, text));
  }
}

/** Every file below a folder whose name, and whose folders' names, `wanted` accepts. */
export function readFolder(folder: string, wanted: (name: string) => boolean): [string, Buffer][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, Buffer][] => {
    const path = join(folder, entry.name);
    if (!wanted(entry.name)) return [];
    if (!entry.isDirectory()) return [[entry.name, readFileSync(path)]];
    return readFolder(path, wanted).map(([below, bytes]) => [`${entry.name}/${below}`, bytes]);
  });
}
