import { createHash } from "node:crypto";
import { messageOf } from "../../base/error.ts";
import { a, htmlDocument, meta, pre, render } from "../../components/index.ts";
import type { Server } from "../../server/index.ts";
import { folderOf, isIgnored, segmentsOf } from "./addresses.ts";
import type { ExportOptions } from "./export-site.ts";
import { encodingOf, mapCssLinks, mapHtmlLinks } from "./links.ts";
import type { Output } from "./output.ts";
import type { Visitor } from "./visitor.ts";

export interface Problem {
  path: string;
  /** The first page that links to it. */
  from?: string | undefined;
  reason: string;
  cause?: unknown;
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

/** Walks a site from link to link, and hands each page to the Output. */
export class Crawler {
  readonly #server: Server;
  readonly #visitor: Visitor;
  readonly #output: Output;
  readonly #settings: Settings;
  readonly #root: URL;
  readonly #problems: Problem[] = [];
  /** Every address met, by path and query. */
  readonly #known = new Set<string>();
  readonly #waiting: { url: URL; from: string | undefined }[] = [];
  readonly #redirects = new Map<string, string>();
  /** For each file, the address that it was made from. */
  readonly #sources = new Map<string, URL>();
  #done = 0;
  /** 1 once the 404 page is begun, which has no place among the waiting addresses. */
  #notFoundDone = 0;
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
    return this.#problems;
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

  #add(url: URL, from: string | undefined): void {
    const key = url.pathname + url.search;
    if (url.origin !== this.#root.origin || this.#known.has(key)) return;
    if (isIgnored(url, this.#settings.ignore, this.#server.basePath)) return;
    if (url.search) this.#add(new URL(url.pathname, url.origin), from);
    this.#known.add(key);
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
    return this.#visitor.visit(this.#server, url, async (response) => {
      const location = response.headers.get("location");
      if (location && response.status >= 300 && response.status < 400)
        return this.#redirect(url, location, pageFile);
      if (!response.ok) throw new Error(`it answers ${response.status} ${response.statusText}`);
      const type = response.headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "text/plain";
      if (type === "text/html") {
        return this.#save(url, pageFile, await this.#html(response, url, named && pageFile !== ownFile));
      }
      if (type === "text/plain" && !(named && segments.at(-1)?.includes("."))) {
        return this.#save(
          url,
          pageFile,
          render(htmlDocument({ title: url.pathname }, pre({ text: await response.text() }))),
        );
      }
      if (!named) throw new Error(`it answers with ${type}, which needs a file name such as /feed.json`);
      if (type !== "text/css") return this.#save(url, ownFile, response.body ?? "");
      const bytes = Buffer.from(await response.arrayBuffer());
      mapCssLinks(bytes.toString(encodingOf(bytes)), (link) => this.#follow(link, url, url, false));
      return this.#save(url, ownFile, bytes);
    });
  }

  /** `moves` says that the page will be served from another folder than the one its links start from. */
  async #html(response: Response, url: URL, moves: boolean): Promise<Content> {
    const bytes = Buffer.from(await response.arrayBuffer());
    const encoding = encodingOf(bytes);
    const text = bytes.toString(encoding);
    // A streamed page does not wait for an asset that one of its views is the first to declare.
    const { assets } = this.#server;
    await assets.mentionsIn(text)?.pending;
    const mapped = mapHtmlLinks(assets.place(text), (link, base) =>
      base && URL.canParse(base, url.href)
        ? this.#follow(link, new URL(base, url), url, false)
        : this.#follow(link, url, url, moves),
    );
    return mapped === text ? bytes : Buffer.from(mapped, encoding);
  }

  /** Notes a link, and gives it as it must be written. */
  #follow(link: string, base: URL, page: URL, moves: boolean): string {
    if (/^\s*(#|$)/.test(link) || !URL.canParse(link, base.href)) return link;
    const url = new URL(link, base);
    this.#add(url, page.pathname);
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
    return this.#visitor.visit(this.#server, this.#address(NOWHERE), async (response) => {
      const isPage = response.headers.get("content-type")?.startsWith("text/html");
      const shown = response.status === 404 ? await response.clone().text() : "Not Found";
      const content =
        isPage && (response.ok || response.status === 404)
          ? await this.#html(response, this.#address(NOT_FOUND_FILE), true)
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
    const digest = async ({ body }: Response) => {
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
    this.#sources.set(file, url);
    const bytes = await this.#output.write(file, content);
    this.#settings.onProgress?.({
      path: url.pathname,
      file,
      bytes,
      done: this.#done + this.#notFoundDone,
      total: this.#waiting.length + (this.#notFoundDone || Number(!this.#sources.has(NOT_FOUND_FILE))),
    });
  }
}
