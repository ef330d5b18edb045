import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ToolipsError } from "../base/error.ts";
import { isFile, statsOf } from "../extensions/disk.ts";
import type { App } from "../server/index.ts";

const DEFAULT_NAMES = ["app.ts", "app.js", "app.mts", "app.mjs"];

/** The app's module: the file given, or the `app.ts` of the folder given or of this one. */
export function findApp(given = "."): URL {
  const path = resolve(given);
  const found = isFile(path) ? path : DEFAULT_NAMES.map((name) => join(path, name)).find(isFile);
  if (found) return pathToFileURL(found);
  const what = statsOf(path) ? `app.ts in ${path}` : `file at ${path}`;
  throw new ToolipsError(
    "FILE_NOT_FOUND",
    `There is no ${what}. Name the app's file, or make an app with toolips new NAME.`,
  );
}

/** Lets this process import TypeScript. */
export async function allowTypeScript(): Promise<void> {
  await import("tsx" as string);
}

export async function importApp(url: URL): Promise<App> {
  if (/\.[cm]?tsx?$/.test(url.pathname)) await allowTypeScript();
  return import(url.href);
}
