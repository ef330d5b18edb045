import { realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ToolipsError } from "../../base/error.ts";
import { longestTimer } from "../../base/limits.ts";
import { statsOf } from "../../extensions/disk.ts";
import { type ExportOptions, exportSite } from "../../extensions/index.ts";
import { findApp, importApp } from "../app-file.ts";
import { type Command, type Given, readNumber, usageError } from "../command.ts";

function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function itemsOf(list = ""): string[] {
  return list.split(",").filter(Boolean);
}

function existing(flag: string, path: string): string {
  if (statsOf(path)) return resolve(path);
  throw new ToolipsError("FILE_NOT_FOUND", `--${flag} names ${resolve(path)}, but nothing is there.`);
}

async function writeServer({ argument, flags }: Given): Promise<void> {
  const { buildServer } = await import("../ship/build-server.ts");
  const out = resolve(flags.out ?? "dist");
  const { compiled, copied, warnings, files, bytes } = await buildServer({
    // A module knows itself by its real path.
    app: pathToFileURL(realpathSync(findApp(argument))),
    out,
    main: flags.main && realpathSync(existing("main", flags.main)),
    include: itemsOf(flags.include).map((path) => existing("include", path)),
  });
  for (const path of compiled) console.log(`Compiled ${path}`);
  for (const path of copied) console.log(`Copied ${path}`);
  for (const warning of warnings) console.warn(`toolips: ${warning}`);
  const folder = relative(".", out);
  console.log(
    `Wrote ${counted(files, "file")}, ${size(bytes)}, to ${folder}. Run: node ${join(folder, "server.mjs")}`,
  );
}

async function writeSite({ argument, flags }: Given): Promise<void> {
  const options: ExportOptions = {
    out: flags.out ?? "site",
    basePath: flags["base-path"],
    origin: flags.origin,
    paths: itemsOf(flags.paths),
    ignore: itemsOf(flags.ignore),
    sitemap: flags.sitemap !== undefined,
    timeout: readNumber("--timeout", flags.timeout, 1, longestTimer),
    maxPages: readNumber("--max-pages", flags["max-pages"], 1, Number.MAX_SAFE_INTEGER),
    onProgress: ({ done, total, file, bytes }) =>
      flags.quiet || console.log(`[${done}/${total}] ${file} (${size(bytes)})`),
  };
  if (flags.sitemap && !flags.origin)
    throw usageError("--sitemap needs --origin, such as https://example.com.");
  const { out, files, pages, bytes } = await exportSite(await importApp(findApp(argument)), options);
  const others = counted(files.length - pages, "other file");
  console.log(
    `Wrote ${counted(pages, "page")} and ${others}, ${size(bytes)}, to ${relative(".", out) || "."}`,
  );
}

const SITE_FLAGS: Command["flags"] = {
  "base-path": ["PATH", "The path under which the site will be hosted."],
  origin: ["URL", "Where the site will be hosted, as routes see it in c.url."],
  paths: ["PATH,...", "Pages that nothing links to."],
  ignore: ["PATH,...", "Paths to neither write nor check. '/shop/*' covers all below /shop."],
  sitemap: ["", "Write sitemap.xml. It needs --origin."],
  timeout: ["MS", "How long one page may take. Default: 60000."],
  "max-pages": ["N", "How many addresses links may lead to. Default: 100000."],
  quiet: ["", "Print no line for each file."],
};

const SERVER_FLAGS: Command["flags"] = {
  include: ["PATH,...", "With --server: more files and folders to copy."],
  main: ["FILE", "With --server: a program of your own that calls start."],
};

export const build: Command = {
  summary: "Write an app as a static site, or as a server that Node alone runs.",
  argument: "[app.ts]",
  flags: {
    out: ["DIR", "The folder to write. Default: site, or dist with --server."],
    ...SITE_FLAGS,
    server: ["", "Write a server, with its packages, files and assets."],
    ...SERVER_FLAGS,
  },
  async run(given) {
    const { flags } = given;
    const stray = Object.keys(flags.server ? SITE_FLAGS : SERVER_FLAGS).find((flag) => flags[flag]);
    if (stray && !flags.server) throw usageError(`--${stray} goes with --server.`);
    if (stray)
      throw usageError(
        `--${stray} is for a static site. A built server takes the flags of toolips start as it runs.`,
      );
    return flags.server ? writeServer(given) : writeSite(given);
  },
};
