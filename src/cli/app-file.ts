import { register } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { defaultJsxTo, needsCompiler } from "../base/compiled-apps.ts";
import { ToolipsError } from "../base/error.ts";
import { isFile, statsOf } from "../extensions/disk.ts";
import type { App } from "../server/index.ts";

const DEFAULT_NAMES = ["app.ts", "app.js", "app.mts", "app.mjs", "app.tsx", "app.jsx"];

/** The app's module: the file given, or the `app.ts` of the folder given or of this one. */
export function findApp(given = "."): URL {
  const path = resolve(given);
  const found = isFile(path) ? path : DEFAULT_NAMES.map((name) => join(path, name)).find(isFile);
  if (found) return pathToFileURL(found);
  const what = statsOf(path) ? `app.ts or app.tsx in ${path}` : `file at ${path}`;
  throw new ToolipsError(
    "FILE_NOT_FOUND",
    `There is no ${what}. Name the app's file, or make an app with toolips new NAME.`,
  );
}

/** Lets this process import TypeScript and JSX, and the packages that once came with toolips. */
export async function allowTypeScript(): Promise<void> {
  await import("tsx" as string);
  register(`./spares-hook${import.meta.url.slice(-3)}`, import.meta.url);
  defaultJsxTo(await import("../components/jsx/create.ts"));
}

export async function importApp(url: URL): Promise<App> {
  if (needsCompiler(url.pathname)) await allowTypeScript();
  return import(url.href);
}
