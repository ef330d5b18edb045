// The terms that declaring, building and serving share.
import { createHash } from "node:crypto";

/** Where built files are served, below `basePath`. They lie side by side, so they find each other by name. */
export const ASSETS_PATH = "/_toolips/assets/";
/** Matches a stand-in. No built file has a `~` in its name. */
export const STAND_IN = /\/_toolips\/assets\/[\w-]+~[\da-f]{12}/g;

export type Kind = "asset" | "island";

/** A file that the program has named in a call of `asset` or `island`. */
export interface Source {
  readonly kind: Kind;
  /** Empty for an island that was given as built code. */
  readonly path: string;
  /** The file and line of that call. */
  readonly place: string;
  /** What stands for its address until a text leaves the server. */
  readonly standIn: string;
  /** Set in an app that was built ahead of time, and for such an island. */
  readonly prebuilt?: Built;
}

/** A file as the browser gets it. */
export interface BuiltFile {
  readonly type: string;
  read(): Uint8Array | Promise<Uint8Array>;
}

/** What a Source has become. */
export interface Built {
  /** The name of the file that a page refers to. */
  readonly name: string;
  /** That file and all that it loads, by name. */
  readonly files: ReadonlyMap<string, BuiltFile>;
}

/** A file's name without its extension, in characters that need no escaping in a URL, HTML, CSS or JSON. */
export function stemOf(name: string): string {
  return name.replace(/[^\w-]+/g, "-").slice(0, 40) || "file";
}

/** The name that only this content has. `extension` begins with its dot. */
export function contentName(stem: string, content: Uint8Array, extension: string): string {
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 16);
  return `${stemOf(stem)}.${hash}${extension.toLowerCase().replace(/[^\w.]/g, "")}`;
}

/** The stand-ins in a text that is about to leave the server. */
export interface Mentions {
  readonly hasIslands: boolean;
  /** Set if some are still being built, and resolves when none is. */
  readonly pending: Promise<unknown> | undefined;
  readonly sources: readonly Source[];
}
