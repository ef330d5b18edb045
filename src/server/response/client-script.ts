import { hash, source } from "../../components/client.generated.ts";
import type { Connection } from "../connection.ts";
import { hash as partsHash, source as partsSource } from "./client.generated.ts";
import { scriptType } from "./media-types.ts";

/** Where the script that runs client callbacks is served, below `basePath`. */
export const clientPath = `/_toolips/client-${hash}.js`;
/** The same for the script that places deferred parts. */
export const partsPath = `/_toolips/parts-${partsHash}.js`;

export function serveClientScript(c: Connection): void {
  c.setHeader("cache-control", "public, max-age=31536000, immutable");
  c.reply.send(scriptType, c.path === partsPath ? partsSource : source);
}
