// Chooses the files that a built server takes along beside its code: templates, mounted folders and the like.
import { readdirSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { isFile, statsOf } from "../../extensions/disk.ts";
import { locate } from "../../extensions/mount/files.ts";
import { ANY, type Mention } from "./mentions.ts";
import { isInside, pathBetween } from "./places.ts";
import { reasonToWithhold } from "./secrets.ts";

/** A word with no slash is taken for a folder only in one of these calls. */
const TAKES_PATH = /^(URL|File|join|resolve|mount|collection|download|(read|open|glob|createRead)\w*)$/;

/** Each place that a mention may name: from its module, and from the working folder. */
export function placesOf({ text, module, calls }: Mention): string[] {
  if (text === "" || text.length > 1000 || isAbsolute(text) || /[\n:]/.test(text)) return [];
  const path = calls[0] === "URL" ? decoded(text.replace(/[?#].*/, "")) : text;
  return [...new Set([resolve(dirname(module), path), resolve(path)])];
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export class AppFiles {
  readonly files = new Set<string>();
  /** The folders that were taken whole. They are made even if they are empty. */
  readonly folders = new Set<string>();
  /** Why each file that was left out was. */
  readonly withheld = new Map<string, string>();
  readonly #out: string;

  constructor(out: string) {
    this.#out = out;
  }

  /** Takes a file, unless there is a reason not to. */
  addFile(path: string): void {
    if (this.files.has(path) || isInside(path, this.#out)) return;
    const reason = reasonToWithhold(path);
    if (reason) this.withheld.set(path, reason);
    else this.files.add(path);
  }

  /** Takes a file, whatever it holds. */
  force(path: string): void {
    this.withheld.delete(path);
    this.files.add(path);
  }

  /** Takes what a mount of the folder would serve. */
  async addFolder(folder: string): Promise<void> {
    if (this.folders.has(folder) || isInside(folder, this.#out)) return;
    this.folders.add(folder);
    for await (const path of this.#below(folder)) this.addFile(path);
  }

  /** Takes what a text in the code names, if that exists. */
  async addMentioned(mention: Mention): Promise<void> {
    const isPath = mention.text.includes("/") || mention.calls.some((name) => TAKES_PATH.test(name));
    // `new URL(".", import.meta.url)` is only a start for other paths.
    const isAround = (folder: string): boolean =>
      [mention.module, resolve()].some((own) => isInside(own, folder));
    for (const place of placesOf(mention)) {
      const [start = "", ...rest] = place.split(ANY);
      if (rest.length === 0 && isFile(place)) this.addFile(place);
      else if (!isPath) continue;
      else if (rest.length === 0) {
        if (statsOf(place)?.isDirectory() && !isAround(place)) await this.addFolder(place);
      } else {
        const folder = dirname(`${start}x`);
        // Beside the code, only an ending tells what is meant.
        if (isAround(folder) && !/\.\w+$/.test(place)) continue;
        const escaped = pathBetween(folder, place).replace(/[^\w\0]/g, "\\$&");
        const pattern = new RegExp(`^${escaped.replaceAll(ANY, isAround(folder) ? "[^/]*" : ".*")}$`);
        const depth = isAround(folder) ? pathBetween(folder, place).split("/").length : Infinity;
        for await (const path of this.#below(folder, depth))
          if (pattern.test(pathBetween(folder, path))) this.addFile(path);
      }
    }
  }

  /** The files below a folder, without hidden ones, links that lead outside, packages and the built folder. */
  async *#below(
    root: string,
    depth = Infinity,
    at: string[] = [],
    above: string[] = [],
  ): AsyncGenerator<string> {
    const path = join(root, ...at);
    const found = await locate(root, at);
    if (!found || above.includes(found.path) || relative(path, this.#out) === "") return;
    if (!found.isFolder) yield path;
    else if (at.length < depth && at.at(-1) !== "node_modules") {
      for (const name of readdirSync(path).sort())
        yield* this.#below(root, depth, [...at, name], [...above, found.path]);
    }
  }
}
