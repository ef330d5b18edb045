// The files that the program has declared for the browser. Nothing else is ever built or served.

import { createHash } from "node:crypto";
import { basename, extname, relative } from "node:path";
import { scriptType } from "../response/media-types.ts";
import { prebuiltFor } from "./prebuilt.ts";
import { projectOf, slashed } from "./project.ts";
import { ASSETS_PATH, contentName, type Kind, type Source, stemOf } from "./terms.ts";

const byPath = new Map<string, Source>();

/** Every declared file, by its stand-in. */
export const sources = new Map<string, Source>();

/** Describes a file without declaring it. `place` is the file and line that name it. */
export function sourceOf(kind: Kind, path: string, place: string): Source {
  // The stand-in may reach another machine in a broadcast, or a later version in a page's state.
  const inProject = slashed(relative(projectOf(path), path));
  const id = createHash("sha256").update(`${kind} ${inProject}`).digest("hex").slice(0, 12);
  return { kind, path, place, standIn: `${ASSETS_PATH}${stemOf(basename(path, extname(path)))}~${id}` };
}

/** Declares a file, once. Finding the `place` is slow, so that is left until it is needed. */
export function declare(kind: Kind, path: string, place: () => string): Source {
  const key = `${kind} ${path}`;
  let source = byPath.get(key);
  if (source === undefined) {
    const own = prebuiltFor(kind, path, place) ?? sourceOf(kind, path, place());
    // Two packages may each have a file at the same path.
    let { standIn } = own;
    if (sources.has(standIn))
      standIn = standIn.slice(0, -12) + createHash("sha256").update(key).digest("hex").slice(0, 12);
    source = { ...own, standIn };
    byPath.set(key, source);
    sources.set(standIn, source);
  }
  return source;
}

/** Declares an island that is built already. */
export function declareBuilt(stem: string, code: string): Source {
  const content = Buffer.from(code);
  const name = contentName(stem, content, ".js");
  const standIn = `${ASSETS_PATH}${stemOf(stem)}~${name.slice(-15, -3)}`;
  const prebuilt = { name, files: new Map([[name, { type: scriptType, read: () => content }]]) };
  const source = sources.get(standIn) ?? { kind: "island", path: "", place: stem, standIn, prebuilt };
  sources.set(standIn, source);
  return source;
}
