import type { App } from "../../server/index.ts";

/**
 * Settings of {@link exportSite}.
 *
 * @example
 * await exportSite(app, { out: "site", origin: "https://example.com", sitemap: true });
 */
export interface ExportOptions {
  /** The folder to write. Files in it that no export wrote are left alone. */
  out: string | URL;
  /** The path under which the site will be hosted, such as `"/blog"`. `out` stands for that path. */
  basePath?: string | undefined;
  /** Where the site will be hosted. Routes see it in `c.url`. Default: `"http://localhost"`. */
  origin?: string | undefined;
  /** Paths of pages that nothing links to, without `basePath`. */
  paths?: Iterable<string> | undefined;
  /** Paths to neither write nor check, with or without `basePath`. `"/shop/*"` covers all below `/shop`. */
  ignore?: readonly string[] | undefined;
  /** Writes `sitemap.xml`, which lists the pages for search engines. It needs `origin`. Default: `false`. */
  sitemap?: boolean | undefined;
  /** Milliseconds that one page may take. Default: 60 s. */
  timeout?: number | undefined;
  /** How many addresses may be found by links, which could otherwise go on for ever. Default: 100,000. */
  maxPages?: number | undefined;
  /** Called after each file is made. */
  onProgress?: ((progress: ExportProgress) => void) | undefined;
}

/**
 * One file of an export.
 *
 * @example
 * await exportSite(app, { out: "site", onProgress: ({ done, total }) => console.log(done, total) });
 */
export interface ExportProgress {
  /** Its address, with `basePath`. */
  path: string;
  /** Its place in `out`, such as `"posts/1/index.html"`. */
  file: string;
  bytes: number;
  /** How many addresses are finished, and how many are known so far. */
  done: number;
  total: number;
}

/**
 * What an export wrote.
 *
 * @example
 * const { files, bytes } = await exportSite(app, { out: "site" });
 */
export interface ExportResult {
  /** The folder, as an absolute path. */
  out: string;
  /** Every file, relative to `out`. */
  files: string[];
  /** How many of them are HTML. */
  pages: number;
  bytes: number;
}

/**
 * Writes an app as a static site: each GET route without parameters, all that those link to, mounted
 * files and `404.html`. A broken link, a failing route or a page with server callbacks fails the
 * export by name, and leaves the previous output whole.
 *
 * @example
 * const { pages } = await exportSite(await import("./app.ts"), { out: "site", basePath: "/blog" });
 */
export async function exportSite(app: App | URL, options: ExportOptions): Promise<ExportResult> {
  const { runExport } = await import("./run.ts");
  return runExport(app instanceof URL ? await import(app.href) : await app, options);
}
