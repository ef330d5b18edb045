import { hash, source } from "../../components/client.generated.ts";
import type { Connection } from "../connection.ts";

/** Where the script that runs client callbacks is served, below `basePath`. */
export const clientPath = `/_toolips/client-${hash}.js`;

export function serveClientScript(c: Connection): void {
  c.setHeader("cache-control", "public, max-age=31536000, immutable");
  c.reply.send("text/javascript; charset=utf-8", source);
}
