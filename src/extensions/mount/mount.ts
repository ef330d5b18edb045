import { statSync } from "node:fs";
import { badOption, wholeNumber } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Route, route } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";

/**
 * Settings of {@link mount}.
 *
 * @example
 * mount("/fonts", "fonts", { maxAge: 365 * 24 * 60 * 60, immutable: true });
 */
export interface MountOptions {
  /** The file that stands for a folder, or `false` for none. Default: `"index.html"`. */
  index?: string | readonly string[] | false;
  /** Seconds for which a browser may reuse a file without asking. Default: 0. */
  maxAge?: number;
  /** Says that a file never changes under its name, as when the name holds a hash. Default: `false`. */
  immutable?: boolean;
}

/** What a mounted route serves. It is the route's `meta.mount`. */
export interface Mount {
  /** The route's path, without a trailing slash. */
  readonly prefix: string;
  readonly source: string;
  readonly isFolder: boolean;
  readonly index: readonly string[];
  readonly cacheControl: string;
}

/**
 * A route that serves a file, or the files of a folder, with media types, ETags and ranges. It never
 * serves a dotfile or anything outside the folder. A relative `source` is read from the working folder.
 *
 * @example
 * export const files = mount("/public", new URL("./public", import.meta.url));
 */
export function mount(path: string, source: string | URL, options: MountOptions = {}): Route {
  const [, host, place] = /^([^\s/]*)(\/[^:*(){}?#]*)$/.exec(path) ?? [];
  if (place === undefined) throw badOption("The path of mount", path, 'like "/public", with no parameters');
  const { index = "index.html", maxAge = 0, immutable = false } = options;
  const absolute = absolutePath("The source of mount", source);
  const mounted: Mount = {
    prefix: place.replace(/\/+$/, ""),
    source: absolute,
    isFolder: isFolder(absolute),
    index: index === false ? [] : [index].flat(),
    cacheControl: `public, max-age=${wholeNumber("The maxAge of mount", maxAge, 0)}${immutable ? ", immutable" : ""}`,
  };
  let serving: Promise<typeof import("./serve.ts")> | undefined;
  return route(
    `GET ${host}${mounted.isFolder ? `${mounted.prefix}/*` : place}`,
    async (c) => {
      serving ??= import("./serve.ts");
      await (await serving).serveMounted(c, mounted);
    },
    { meta: { mount: mounted } },
  );
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (cause) {
    const advice =
      'If the app fills it later, make the folder first, with mkdirSync. To name a place beside the app, write new URL("./public", import.meta.url).';
    throw new ToolipsError("MOUNT_MISSING", `mount cannot find ${path}. ${advice}`, { cause });
  }
}
