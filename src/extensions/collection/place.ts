// Where a collection lies on disk and in the site, and so where the links in its files lead.
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { unescape as decode } from "node:querystring";
import { isFile } from "../disk.ts";

export const MARKDOWN = /\.(md|markdown)$/i;

/** The latest collection of each folder, so that a link from one collection finds its page in another. */
const places = new Map<string, Place>();

/** Where a link leads in the site. `file` is the path in the folder that it may name, other than an entry's. */
export interface Target {
  readonly url: string;
  readonly file?: string | undefined;
}

function encode(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

/** The slug of a file, by its path in the folder. */
export function slugOf(name: string): string {
  return name
    .replace(MARKDOWN, "")
    .replace(/(^|\/)index$/, "")
    .normalize();
}

export class Place {
  readonly folder: string;
  /** Encoded, and with no slash at its end. */
  readonly base: string;
  /** That of the server that last asked for an entry. Rendering for it first saves a second rendering. */
  basePath = "";

  constructor(folder: string, base: string) {
    this.folder = folder;
    this.base = new URL(base, "http://localhost").pathname.replace(/\/$/, "");
    places.set(folder, this);
  }

  urlOf(slug: string): string {
    return slug === "" ? this.base || "/" : `${this.base}/${encode(slug)}`;
  }

  /** Follows a link of the file `name`. It gives nothing for one that stays within the page or leaves the site. */
  follow(name: string, link: string): Target | undefined {
    const [, path = "", rest = ""] = /^([^?#]*)(.*)$/s.exec(link.trim().toWellFormed()) ?? [];
    if (path === "" || /^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(path)) return undefined;
    const plain = decode(path).replaceAll("\\", "/");
    const page = this.#pageAt(name, plain);
    if (page !== undefined) return { url: page + rest };
    const from = `http://localhost${this.base}/${encode(name)}`;
    const { pathname } = new URL(path.replace(/%5c/gi, "/").replace(/^[/\\]+/, "/"), from);
    const inside = pathname.startsWith(`${this.base}/`) && !MARKDOWN.test(pathname);
    const file = inside ? decode(pathname.slice(this.base.length + 1)) : undefined;
    return { url: pathname.replace(/^\/+/, "/") + rest, file };
  }

  #nameOf(path: string): string | undefined {
    const name = relative(this.folder, path);
    return isAbsolute(name) || name.split(sep)[0] === ".." ? undefined : name.split(sep).join("/");
  }

  /** The address of the Markdown file that a link means, if it means one. */
  #pageAt(name: string, link: string): string | undefined {
    const own = join(this.folder, name);
    const under = `${decode(this.base)}/`;
    let path = join(dirname(own), link);
    if (link.startsWith("/"))
      path = join(this.folder, link.startsWith(under) ? link.slice(under.length) : link);
    if (!MARKDOWN.test(link)) {
      // Other tools serve `soup.md` as a folder, so their authors write `../bread/` for the file beside it.
      if (!link.startsWith("../")) return undefined;
      const exists = (at: string): boolean =>
        isFile(`${at.replace(/[/\\]$/, "")}.md`) || isFile(join(at, "index.md"));
      const beside = join(own.replace(MARKDOWN, ""), link);
      const found = exists(path) || !exists(beside) ? undefined : this.#nameOf(beside);
      return found ? this.urlOf(found.normalize()) : undefined;
    }
    if (link.startsWith("/") && !isFile(path)) return undefined;
    for (const place of [this, ...places.values()]) {
      const found = place.#nameOf(path);
      if (found !== undefined) return place.urlOf(slugOf(found));
    }
    return undefined;
  }
}
