import { basename, dirname, isAbsolute, resolve } from "node:path";
import { badOption } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Route, route } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";
import type { DocPage } from "./page.ts";
import { resolveModule } from "./resolve.ts";

/**
 * Settings of {@link docRoute}.
 *
 * @example
 * docRoute("toolips", { path: "/reference" });
 */
export interface DocRouteOptions {
  /** The title, and the end of the path. Default: the package's name, or the file's. */
  name?: string;
  /** Where it is served. Default: `/docs/<name>`. */
  path?: string;
}

/**
 * A searchable page at `/docs/<name>` with the exports, signatures and doc comments of a module: a file,
 * or an installed package. The module is read and never run, and the page follows edits to it.
 *
 * @example
 * export const docs = [docRoute("toolips"), docRoute(new URL("./shop.ts", import.meta.url))];
 */
export function docRoute(module: string | URL, options: DocRouteOptions = {}): Route {
  const { file, name: ownName } = locate(module);
  const { name = ownName } = options;
  if (typeof name !== "string" || !name) throw badOption("The name of docRoute", name, "some text");
  let page: Promise<DocPage> | undefined;
  return route(`GET ${options.path ?? `/docs/${name.replace(/[^\w@./-]+/g, "-")}`}`, async (c) => {
    page ??= import("./page.ts").then(({ DocPage }) => new DocPage(name, file));
    return (await page).render(c.url.searchParams.get("q") ?? "");
  });
}

function locate(module: string | URL): { file: string; name: string } {
  const path = absolutePath("The module of docRoute", module);
  if (typeof module === "string" && !/^(\.|file:)/.test(module) && !isAbsolute(module)) {
    // The app's own folder counts too, for a server that was started from somewhere else.
    const folders = [process.cwd(), dirname(resolve(process.argv[1] ?? "."))];
    const file = folders.map((folder) => resolveModule(module, folder)).find(Boolean);
    if (file) return { file, name: module };
  }
  const file = resolveModule(path, process.cwd());
  if (file) return { file, name: nameOfFile(file) };
  const advice =
    "Give the name of an installed package, or the path or URL of a TypeScript or JavaScript file.";
  throw new ToolipsError(
    "DOCS_NOT_FOUND",
    `docRoute cannot find "${module}" from ${process.cwd()}. ${advice}`,
  );
}

function nameOfFile(path: string): string {
  const name = basename(path).replace(/(\.d)?\.[cm]?[jt]sx?$/, "");
  return /^(index|src|dist|lib)$/.test(name) ? nameOfFile(dirname(path)) || name : name;
}
