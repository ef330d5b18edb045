import type { Connection } from "../server/connection.ts";
import { hash, source } from "./client.generated.ts";
import { SESSION_PATH } from "./protocol.ts";

const PREFIX = `${SESSION_PATH}live-`;
const PATH = `${PREFIX}${hash}.js`;

/** Where a live page loads its client from. */
export function clientUrl(basePath: string): string {
  return basePath + PATH;
}

/** Answers a request for the client. During a deploy a page may ask for another release's, and gets this one. */
export function serveClient(c: Connection): void {
  if (!c.path.startsWith(PREFIX) || (c.method !== "GET" && c.method !== "HEAD")) return;
  const caching = c.path === PATH ? "public, max-age=31536000, immutable" : "no-store";
  c.respond(source, {
    headers: { "content-type": "text/javascript; charset=utf-8", "cache-control": caching },
  });
}
