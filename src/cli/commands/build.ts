import { relative } from "node:path";
import { exportSite } from "../../extensions/index.ts";
import { findApp, importApp } from "../app-file.ts";
import type { Command } from "../command.ts";

function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export const build: Command = {
  summary: "Write an app as a static site.",
  argument: "[app.ts]",
  flags: {
    out: ["DIR", "The folder to write. Default: site."],
    "base-path": ["PATH", "The path under which the site will be hosted."],
    origin: ["URL", "Where the site will be hosted, as routes see it in c.url."],
  },
  async run({ argument, flags }) {
    const { out, files, pages, bytes } = await exportSite(await importApp(findApp(argument)), {
      out: flags.out ?? "site",
      basePath: flags["base-path"],
      origin: flags.origin,
      onProgress: ({ done, total, file, bytes }) =>
        console.log(`[${done}/${total}] ${file} (${size(bytes)})`),
    });
    const others = counted(files.length - pages, "other file");
    console.log(
      `Wrote ${counted(pages, "page")} and ${others}, ${size(bytes)}, to ${relative(".", out) || "."}`,
    );
  },
};
