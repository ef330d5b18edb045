import { defaultJsxTo, needsCompiler } from "../../base/compiled-apps.ts";
import type { App } from "./app.ts";

/** Loads the module of an app, in a process that can already read its language. */
export async function importModule(url: string): Promise<App> {
  if (needsCompiler(url)) defaultJsxTo(await import("../../components/jsx/create.ts"));
  return import(url);
}
