// The Markdown files in a folder and below it.
import { channel } from "node:diagnostics_channel";
import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { codeOf, ToolipsError } from "../../base/error.ts";
import { stampOf, statsOf } from "../disk.ts";
import { MARKDOWN } from "./place.ts";

/** `toolips dev` listens here, since a folder changes when a file comes or goes. */
const listed = channel("toolips:folder");
/** A file this fresh could change again within one tick of its file system's clock. */
const FRESH_MS = 2500;

/** For each file's path in the folder, a text that changes when it does. A file that is too fresh to tell has none. */
export type Listing = Map<string, string | undefined>;

/** `above` holds the open folders, so that a link to one of them is not followed for ever. */
function add(listing: Listing, folder: string, prefix: string, above: readonly string[]): void {
  const real = realpathSync(folder);
  if (above.includes(real)) return;
  if (listed.hasSubscribers) listed.publish(folder);
  for (const found of readdirSync(folder, { withFileTypes: true })) {
    const { name } = found;
    if (/^(\.|~\$|node_modules$)/.test(name) || (found.isFile() && !MARKDOWN.test(name))) continue;
    const stats = statsOf(join(folder, name));
    if (stats?.isDirectory()) add(listing, join(folder, name), `${prefix}${name}/`, [...above, real]);
    else if (stats?.isFile() && MARKDOWN.test(name)) {
      const isFresh = Math.abs(Date.now() - stats.ctimeMs) < FRESH_MS;
      listing.set(prefix + name, isFresh ? undefined : `${stampOf(stats)} ${stats.ctimeMs}`);
    }
  }
}

export function listFolder(folder: string): Listing {
  const listing: Listing = new Map();
  try {
    add(listing, folder, "", []);
  } catch (cause) {
    const { path = folder } = cause as NodeJS.ErrnoException;
    throw new ToolipsError("FILE_UNREADABLE", `The folder ${path} cannot be read (${codeOf(cause)}).`, {
      cause,
    });
  }
  return listing;
}
