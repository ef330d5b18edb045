import type { StandardSchemaV1 } from "@standard-schema/spec";
import { badOption, refuseUnknown } from "../../base/options.ts";
import { guarded, ignore } from "../../base/promises.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Answer, type Connection, HttpError, route } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";
import { statsOf } from "../disk.ts";
import { locate } from "../mount/files.ts";
import { Catalog } from "./catalog.ts";
import { Place } from "./place.ts";
import type { Collection, CollectionOptions, DataOf } from "./types.ts";

function checkOptions(options: CollectionOptions): void {
  refuseUnknown(options, ["base", "schema", "filter", "sort", "markdown"]);
  const { base = "/", schema } = options;
  if (typeof base !== "string" || !/^(\/[^/\\:*(){}?#]+)*\/?$/.test(base)) {
    throw badOption("The base of collection", base, 'like "/posts", with no parameters');
  }
  for (const name of ["filter", "sort"] as const) {
    const given = options[name];
    if (given !== undefined && typeof given !== "function") throw badOption(name, given, "a function");
  }
  if (schema !== undefined && !schema?.["~standard"]) {
    throw new ToolipsError(
      "BAD_SCHEMA",
      "The schema of collection must be a Standard Schema, such as Zod's.",
    );
  }
}

function segmentsOf(c: Connection, { base }: Place): string[] {
  return c.path.replace(/\/$/, "").split("/").slice(base.split("/").length).map(decodeURIComponent);
}

async function servePicture(c: Connection, catalog: Catalog, place: Place): Promise<void> {
  const segments = segmentsOf(c, place);
  const found = await locate(place.folder, segments);
  if (!found || found.isFolder || !catalog.refersTo(segments.join("/"))) throw new HttpError(404);
  const { serveMounted } = await import("../mount/serve.ts");
  const cacheControl = "public, max-age=0";
  return serveMounted(c, {
    prefix: place.base,
    source: place.folder,
    isFolder: true,
    index: [],
    cacheControl,
  });
}

/**
 * Reads a folder of your own Markdown files, such as the posts of a blog. HTML in them is let through, so it is not
 * for visitors' text. It follows new, changed and deleted files.
 *
 * @example
 * const posts = collection(new URL("posts", import.meta.url), { base: "/posts", filter: ({ data }) => !data.draft });
 * export const pages = posts.routes((post) => article(post.content));
 */
export function collection<Schema extends StandardSchemaV1 | undefined = undefined>(
  folder: string | URL,
  options?: CollectionOptions<Schema>,
): Collection<DataOf<Schema>>;
export function collection(folder: string | URL, options: CollectionOptions = {}): Collection {
  checkOptions(options);
  const path = absolutePath("The folder of collection", folder);
  if (!statsOf(path)?.isDirectory()) {
    const advice = 'To name one beside the app, write new URL("posts", import.meta.url).';
    throw new ToolipsError("FILE_NOT_FOUND", `collection finds no folder at ${path}. ${advice}`);
  }
  const place = new Place(path, options.base ?? "/");
  const catalog = new Catalog(place, options);
  const ready = async (): Promise<void> => void (await catalog.settled());
  const exportPaths = async (basePath: string): Promise<string[]> => {
    place.basePath = basePath;
    const entries = await catalog.settled();
    // Rendering them all in a row makes an export a tenth quicker. One that fails does so again as its page.
    for (const entry of entries) guarded(() => entry.headings, ignore);
    return entries.map(({ url }) => url);
  };
  return {
    get entries() {
      return catalog.entries().slice();
    },
    get: (slug) => catalog.get(slug),
    ready,
    routes(handler) {
      if (typeof handler !== "function") {
        throw new ToolipsError(
          "BAD_HANDLER",
          "routes takes a function, as in routes((entry) => entry.content).",
        );
      }
      const serve = async (c: Connection): Promise<Answer> => {
        await ready();
        place.basePath = c.server.basePath;
        const segments = segmentsOf(c, place);
        const entry = segments.some((one) => one.includes("/")) ? undefined : catalog.get(segments.join("/"));
        return entry ? handler(entry, c) : servePicture(c, catalog, place);
      };
      return [route(`GET ${place.base}/*`, serve, { meta: { exportPaths } })];
    },
  };
}
