// Assets that were built ahead of time. A process that is told of such a folder serves from it and builds nothing.
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { messageOf, ToolipsError } from "../../base/error.ts";
import type { Kind, Source } from "./terms.ts";

/** The environment variable that names the folder. Workers inherit it. */
export const PREBUILT_VARIABLE = "TOOLIPS_ASSETS";
export const MANIFEST = "manifest.json";

export interface ManifestEntry {
  readonly kind: Kind;
  /** The path that the app will give to `asset` or `island`, from the manifest's folder. Nothing need be there. */
  readonly path: string;
  readonly standIn: string;
  readonly name: string;
  /** The media type of each file, by name. */
  readonly files: Readonly<Record<string, string>>;
}

let known: readonly Source[] | undefined;

/** All that was built ahead of time, or nothing if this process builds for itself. */
export function prebuiltSources(): readonly Source[] | undefined {
  const folder = process.env[PREBUILT_VARIABLE];
  if (folder) known ??= readManifest(resolve(folder));
  return known;
}

function readManifest(folder: string): Source[] {
  const place = join(folder, MANIFEST);
  try {
    const { entries } = JSON.parse(readFileSync(place, "utf8")) as { entries: ManifestEntry[] };
    return entries.map(({ kind, path, standIn, name, files: types }) => {
      const files = new Map(
        Object.entries(types).map(([file, type]) => [
          file,
          { type, read: () => readFile(join(folder, file)) },
        ]),
      );
      return { kind, path: resolve(folder, path), place, standIn, prebuilt: { name, files } };
    });
  } catch (cause) {
    const message = `The built assets that ${PREBUILT_VARIABLE} names cannot be read (${messageOf(cause)}). Build the app again.`;
    throw new ToolipsError("ASSET_MISSING", message, { cause });
  }
}

export function prebuiltFor(kind: Kind, path: string, place: () => string): Source | undefined {
  const all = prebuiltSources();
  const found = all?.find((source) => source.kind === kind && source.path === path);
  if (found || !all) return found;
  throw new ToolipsError(
    "ASSET_MISSING",
    `${place()}: The ${kind} ${path} was not built with the app. Call ${kind} for it at the top level of a module, and build again.`,
  );
}
