import { createHash } from "node:crypto";
import { unescape as decode } from "node:querystring";
import { messageOf } from "../../base/error.ts";
import { a, htmlDocument, meta, pre, render } from "../../components/index.ts";
import type { Server } from "../../server/index.ts";
import { folderOf, isIgnored, segmentsOf } from "./addresses.ts";
import type { ExportOptions } from "./export-site.ts";
import { isHostFile } from "./host-files.ts";
import { encodingOf, type MappedPage, manifestLinks, mapCssLinks, mapHtmlLinks } from "./links.ts";
import type { Output } from "./output.ts";
import type { Listed } from "./sitemap.ts";
import { type Answer, bytesOf, type Visitor } from "./visitor.ts";
import { wholePage } from "./whole-page.ts";

export interface Problem {
  path: string;
  /** The first page that links to it. */
  from?: string | undefined;
  reason: string;
  cause?: unknown;
  /** Only links that the site is whole without lead to it. */
  isAside?: boolean;
}

type Settings = Pick<ExportOptions, "onProgress"> & {
  origin: string;
  ignore: readonly string[];
  maxPages: number;
};
type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

const NOT_FOUND_FILE = "404.html";
/** An address that no app has, and that is too deep for a pattern such as `/:slug`. */
const NOWHERE = "/_toolips/no/such/page/is/here";

async function textOf(answer: Answer): Promise<string> {
  return new TextDecoder().decode(await bytesOf(answer));
}

/** Walks a site from link to link, and hands each page to the Output. */
export class Crawler {
  /** The pages for a sitemap, by their files. */
  readonly listed = new Map<string, Listed>();
  readonly #server: Server;
  readonly #visitor: Visitor;
  readonly #output: Output;
  readonly #settings: Settings;
  readonly #root: URL;
  readonly #problems: Problem[] = [];
  /** Every address met, by path and query, and whether all links to it were asides. */
  readonly #known = new Map<string, boolean>();
  readonly #waiting: { url: URL; from: string | undefined }[] = [];
  readonly #redirects = new Map<string, string>();
  /** For each file, the address that it was made from. */
  readonly #sources = new Map<string, URL>();
  #done = 0;
  /** 1 once the 404 page is begun, which has no place among the waiting addresses. */
  #notFoundDone = 0;
  #unlinkedDone = 0;
  #linked = 0;

  constructor(server: Server, visitor: Visitor, output: Output, settings: Settings) {
    this.#server = server;
    this.#visitor = visitor;
    this.#output = output;
    this.#settings = settings;
    this.#root = new URL(`${server.basePath}/`, settings.origin);
  }

  async crawl(paths: string[]): Promise<Problem[]> {
    for (const path of paths) this.#add(this.#address(path), undefined);
    await this.#drain();
    if (!this.#sources.has(NOT_FOUND_FILE)) {
      this.#notFoundDone = 1;
      await this.#attempt("the 404 page", undefined, () => this.#notFound());
    }
    await this.#drain();
    for (const path of this.#redirects.keys()) {
      if (this.#circles(path)) this.#problems.push({ path, reason: "its redirects go round in a circle" });
    }
    return this.#problems.map((problem) => ({ ...problem, isAside: this.#known.get(problem.path) === true }));
  }

  /** Writes a file that no route gives. */
  addFile(file: string, content: Content): Promise<void> {
    const url = this.#address(file.split("/").map(encodeURIComponent).join("/"));
    this.#unlinkedDone++;
    return this.#write(url, file, content);
  }

  #address(path: string): URL {
    return new URL(`${this.#root.href}${path.replace(/^\//, "")}`);
  }

  /** Scripts load files that no link names, so the server is asked what its answers have needed. */
  #next(): { url: URL; from: string | undefined } | undefined {
    if (this.#done === this.#waiting.length)
      for (const path of this.#server.assets.usedPaths) this.#add(this.#address(path), undefined);
    return this.#waiting[this.#done];
  }

  async #drain(): Promise<void> {
    for (let next = this.#next(); next; next = this.#next()) {
      const { url, from } = next;
      this.#done++;
      await this.#attempt(url.pathname + url.search, from, () =>
        url.search ? this.#checkQuery(url) : this.#page(url),
      );
    }
  }

  async #attempt(path: string, from: string | undefined, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#problems.push({ path, from, reason: messageOf(error), cause: (error as Error).cause });
    }
  }

  #add(url: URL, from: string | undefined, isAside = false): void {
    const key = url.pathname + url.search;
    const wasAside = this.#known.get(key);
    if (url.origin !== this.#root.origin || wasAside === false) return;
    if (isIgnored(url, this.#settings.ignore, this.#server.basePath)) return;
    if (url.search) this.#add(new URL(url.pathname, url.origin), from, isAside);
    this.#known.set(key, isAside);
    if (wasAside) return;
    const { maxPages } = this.#settings;
    if (from === undefined || ++this.#linked <= maxPages) this.#waiting.push({ url, from });
    else if (this.#linked === maxPages + 1) {
      this.#problems.push({
        path: key,
        from,
        reason: `links lead to more than ${maxPages} addresses (maxPages)`,
      });
    }
  }

  #page(url: URL): Promise<void> {
    const segments = segmentsOf(url, this.#server.basePath);
    const named = !url.pathname.endsWith("/") && segments.length > 0;
    const ownFile = segments.join("/");
    const pageFile = named && /\.html?$/i.test(ownFile) ? ownFile : [...segments, "index.html"].join("/");
    return this.#visitor.visit(this.#server, url, async (response, isMounted) => {
      const location = response.headers.get("location");
      if (location && response.status >= 300 && response.status < 400)
        return this.#redirect(url, location, pageFile);
      if (response.status >= 300) throw new Error(`it answers ${response.status} ${response.statusText}`);
      const type = response.headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "text/plain";
      if (named && isHostFile(ownFile) && type !== "text/html")
        return this.#save(url, ownFile, response.body ?? "");
      if (type === "text/html") {
        const { content, ...page } = await this.#html(
          response,
          url,
          named && pageFile !== ownFile,
          isMounted,
        );
        this.#list(pageFile, page, isMounted ? undefined : response.headers);
        return this.#save(url, pageFile, content);
      }
      if (type === "text/plain" && !(named && segments.at(-1)?.includes("."))) {
        return this.#save(
          url,
          pageFile,
          render(htmlDocument({ title: url.pathname }, pre({ text: await textOf(response) }))),
        );
      }
      if (!named) throw new Error(`it answers with ${type}, which needs a file name such as /feed.json`);
      const isManifest = type === "application/manifest+json" || segments.at(-1) === "manifest.json";
      if (type !== "text/css" && !isManifest) return this.#save(url, ownFile, response.body ?? "");
      const bytes = await bytesOf(response);
      const text = bytes.toString(encodingOf(bytes));
      const follow = (link: string): string => this.#follow(link, url, url, false, isManifest);
      if (isManifest) manifestLinks(text).forEach(follow);
      else mapCssLinks(text, follow);
      return this.#save(url, ownFile, bytes);
    });
  }

  /** A page is listed under the address that hosts serve it at, unless it names itself otherwise or is to be left out. */
  #list(
    file: string,
    { robots, canonical = "" }: Omit<MappedPage, "html">,
    headers?: Answer["headers"],
  ): void {
    const served = this.#address(
      file
        .replace(/(^|\/)index\.html$/, "$1")
        .split("/")
        .map(encodeURIComponent)
        .join("/"),
    );
    const url =
      canonical !== "" && URL.canParse(canonical, served.href) ? new URL(canonical, served) : served;
    const isCopy =
      url !== served && (url.origin !== served.origin || decode(folderOf(url)) !== decode(folderOf(served)));
    if (
      isCopy ||
      file === NOT_FOUND_FILE ||
      /\b(noindex|none)\b/i.test(`${robots},${headers?.get("x-robots-tag")}`)
    )
      return;
    this.listed.set(file, { url: url.href, modified: headers?.get("last-modified") ?? null });
  }

  /** `moves` says that the page will be served from another folder than the one its links start from. */
  async #html(
    response: Answer,
    url: URL,
    moves: boolean,
    isMounted: boolean,
  ): Promise<MappedPage & { content: Content }> {
    const bytes = await bytesOf(response);
    const encoding = encodingOf(bytes);
    const text = bytes.toString(encoding);
    // A streamed page does not wait for an asset that one of its views is the first to declare.
    const { assets } = this.#server;
    await assets.mentionsIn(text)?.pending;
    const page = mapHtmlLinks(assets.place(text), (link, base, isAside) =>
      base && URL.canParse(base, url.href)
        ? this.#follow(link, new URL(base, url), url, false, isAside)
        : this.#follow(link, url, url, moves, isAside),
    );
    const html = isMounted || encoding !== "utf8" ? page.html : wholePage(page.html);
    return { ...page, content: html === text ? bytes : Buffer.from(html, encoding) };
  }

  /** Notes a link, and gives it as it must be written. */
  #follow(link: string, base: URL, page: URL, moves: boolean, isAside: boolean): string {
    if (/^\s*(#|$)/.test(link) || !URL.canParse(link, base.href)) return link;
    const url = new URL(link, base);
    this.#add(url, page.pathname, isAside);
    const isRelative = !/^\s*([a-z][a-z\d+.-]*:|[/\\])/i.test(link);
    return moves && isRelative ? url.pathname + url.search + url.hash : link;
  }

  async #redirect(url: URL, location: string, file: string): Promise<void> {
    const target = new URL(location, url);
    const internal = target.origin === url.origin;
    this.#add(target, url.pathname);
    if (internal) this.#redirects.set(url.pathname, target.pathname);
    if (internal && folderOf(target) === folderOf(url)) return;
    const href = internal ? target.pathname + target.search + target.hash : target.href;
    const head = meta({ "http-equiv": "refresh", content: `0; url=${href}` });
    await this.#save(url, file, render(htmlDocument({ title: "Moved", head }, a({ href, text: href }))));
  }

  #circles(start: string): boolean {
    let path = this.#redirects.get(start);
    for (let hops = 0; path !== undefined && path !== start && hops < 50; hops++)
      path = this.#redirects.get(path);
    return path === start;
  }

  #notFound(): Promise<void> {
    return this.#visitor.visit(this.#server, this.#address(NOWHERE), async (response, isMounted) => {
      const isPage = response.headers.get("content-type")?.startsWith("text/html");
      const shown = response.status === 404 && !isPage ? await textOf(response) : "Not Found";
      const content =
        isPage && (response.status < 300 || response.status === 404)
          ? (await this.#html(response, this.#address(NOT_FOUND_FILE), true, isMounted)).content
          : render(htmlDocument({ title: "Not Found" }, pre({ text: shown })));
      await this.#save(this.#address(NOT_FOUND_FILE), NOT_FOUND_FILE, content);
    });
  }

  /** A static host ignores the query, which is harmless only where the app does too, as with `?v=2`. */
  async #checkQuery(url: URL): Promise<void> {
    const plain = new URL(url.pathname, url.origin);
    if (this.#redirects.has(url.pathname) || this.#problems.some(({ path }) => path === url.pathname)) return;
    if (await this.#same(url, plain)) return;
    throw new Error("it changes with its query, which a static host ignores. Put the value in the path");
  }

  async #same(one: URL, other: URL): Promise<boolean> {
    const digest = async ({ body }: Answer) => {
      const hash = createHash("sha256");
      for await (const chunk of body ?? []) hash.update(chunk);
      return hash.digest("hex");
    };
    const first = await this.#visitor.visit(this.#server, one, digest);
    return first === (await this.#visitor.visit(this.#server, other, digest));
  }

  async #save(url: URL, file: string, content: Content): Promise<void> {
    const earlier = this.#sources.get(file);
    if (earlier) {
      const [one, other] = [earlier, url].map(({ pathname }) =>
        decodeURIComponent(pathname).replace(/\/$/, ""),
      );
      if (one === other || (await this.#same(earlier, url))) return;
      throw new Error(`its file ${file} clashes with that of ${earlier.pathname}`);
    }
    return this.#write(url, file, content);
  }

  async #write(url: URL, file: string, content: Content): Promise<void> {
    this.#sources.set(file, url);
    const bytes = await this.#output.write(file, content);
    this.#settings.onProgress?.({
      path: url.pathname,
      file,
      bytes,
      done: this.#done + this.#unlinkedDone + this.#notFoundDone,
      total:
        this.#waiting.length +
        this.#unlinkedDone +
        (this.#notFoundDone || Number(!this.#sources.has(NOT_FOUND_FILE))),
    });
  }
}
