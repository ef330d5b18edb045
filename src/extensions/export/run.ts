import { createReadStream, existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { hostCloseness } from "../../base/hosts.ts";
import { badOption, wholeNumber } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { type App, type Route, Server } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";
import { list } from "../mount/files.ts";
import type { Mount } from "../mount/mount.ts";
import { Service } from "../sockets/service.ts";
import { isIgnored } from "./addresses.ts";
import { Crawler, type Problem } from "./crawler.ts";
import type { ExportOptions, ExportResult } from "./export-site.ts";
import { hiddenHostFiles } from "./host-files.ts";
import { Output } from "./output.ts";
import { sitemapFiles } from "./sitemap.ts";
import { Visitor } from "./visitor.ts";

const PROBLEMS_SHOWN = 20;

export async function runExport(app: App, options: ExportOptions): Promise<ExportResult> {
  const out = absolutePath("The out of exportSite", options?.out);
  const {
    basePath,
    origin = "http://localhost",
    ignore = [],
    timeout = 60_000,
    maxPages = 100_000,
  } = options;
  if (!URL.canParse(origin) || !/^https?:\/\/[^/?#]+\/?$/i.test(origin)) {
    throw badOption(
      "The origin of exportSite",
      origin,
      'like "https://example.com", with any path in basePath',
    );
  }
  if (options.sitemap && options.origin === undefined) {
    const why = 'A sitemap holds whole addresses, so it needs `origin`, such as "https://example.com".';
    throw new ToolipsError("BAD_OPTION", why);
  }
  wholeNumber("The maxPages of exportSite", maxPages, 1);
  const visitor = new Visitor(wholeNumber("The timeout of exportSite", timeout, 1));
  const server = new Server({ visitor, default: app }, { basePath });
  // An export opens no port.
  for (const extension of server.extensions)
    if (extension instanceof Service) server.extensions.delete(extension);

  let output: Output | undefined;
  try {
    await server.ready();
    const { hostname } = new URL(origin);
    const routes = [...server.routes].filter((route) => isExported(route, hostname));
    const mounted = await mountedPaths(routes, out);
    const fixed = routes
      .filter((route) => !route.hasParameters)
      .map(({ path }) => path.replace(/\\(.)/g, "$1"));
    const listed = await Promise.all(
      routes.map(({ meta }) =>
        typeof meta.exportPaths === "function" ? meta.exportPaths(server.basePath) : [],
      ),
    );
    const starts: string[] = [...fixed, ...listed.flat(), ...(options.paths ?? []), ...mounted];
    if (starts.length === 0) {
      const advice = "Export a GET route without parameters, or name the pages in `paths`.";
      throw new ToolipsError("EXPORT_FAILED", `The app has no page to start from. ${advice}`);
    }
    output = new Output(out);
    const crawler = new Crawler(server, visitor, output, { ...options, origin, ignore, maxPages });
    const problems = await crawler.crawl(starts);
    for (const problem of problems) if (problem.isAside) server.warn(`The export lacks ${lineOf(problem)}`);
    const faults = problems.filter(({ isAside }) => !isAside);
    if (faults.length > 0) throw failure(faults, out);
    for (const { prefix, source } of foldersOf(routes)) {
      for await (const [file, path] of prefix === "" ? hiddenHostFiles(source) : []) {
        const isLeftOut = isIgnored(new URL(file, origin), ignore, server.basePath);
        if (!isLeftOut && !output.files.has(file)) await crawler.addFile(file, createReadStream(path));
      }
    }
    const root = new URL(`${server.basePath}/`, origin);
    for (const [file, xml] of options.sitemap ? sitemapFiles([...crawler.listed.values()], root) : []) {
      if (output.files.has(file))
        throw failure(
          [{ path: `/${file}`, reason: "the app has it, and `sitemap` would write it too" }],
          out,
        );
      await crawler.addFile(file, xml);
    }
    output.commit();
    const files = [...output.files];
    return { out, files, pages: files.filter((file) => /\.html?$/i.test(file)).length, bytes: output.bytes };
  } finally {
    output?.close();
    await server.stop({ deadline: 0 });
  }
}

function isExported({ pattern, method = "GET", host }: Route, hostname: string): boolean {
  return pattern !== "404" && method === "GET" && hostCloseness(host, hostname) >= 0;
}

function foldersOf(routes: Route[]): Mount[] {
  return routes
    .flatMap(({ meta }) => (meta.mount as Mount | undefined) ?? [])
    .filter(({ isFolder }) => isFolder);
}

async function mountedPaths(routes: Route[], out: string): Promise<string[]> {
  const paths: string[] = [];
  for (const mounted of foldersOf(routes)) {
    const inside = relative(realpathSync(mounted.source), realPlace(out));
    // A hidden folder is not served, so there it does no harm. ".." starts with a dot too.
    if (!isAbsolute(inside) && !inside.split(sep).some((segment) => segment.startsWith("."))) {
      const message = `Cannot export to ${out}: it is inside the mounted folder ${mounted.source}, so each export would copy the last one.`;
      throw new ToolipsError("EXPORT_OUT", message);
    }
    for await (const segments of list(mounted.source)) {
      paths.push(`${mounted.prefix}/${segments.map(encodeURIComponent).join("/")}`);
    }
  }
  return paths;
}

/** Where a path leads once links are resolved, whether or not it exists yet. */
function realPlace(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realpathSync(path);
  return join(realPlace(dirname(path)), basename(path));
}

function lineOf({ path, from, reason }: Problem): string {
  return `${path}${from ? ` (linked from ${from})` : ""}: ${reason}`.replace(/\p{Cc}/gu, " ");
}

function failure(problems: Problem[], out: string): ToolipsError {
  const lines = problems.slice(0, PROBLEMS_SHOWN).map(lineOf);
  if (problems.length > PROBLEMS_SHOWN) lines.push(`and ${problems.length - PROBLEMS_SHOWN} more`);
  const cause = problems.find((problem) => problem.cause !== undefined)?.cause;
  const message = `The export failed, and ${out} is as it was.\n  ${lines.join("\n  ")}`;
  return new ToolipsError("EXPORT_FAILED", message, cause === undefined ? undefined : { cause });
}
