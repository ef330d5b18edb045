import type { Connection } from "../server/connection.ts";
import { hash, modules, source, whole } from "./client.generated.ts";
import { SESSION_PATH } from "./protocol.ts";

const PREFIX = `${SESSION_PATH}live-`;
const PATH = `${PREFIX}${hash}.js`;
const FILES = new Map([
  [PATH, source],
  ...Object.entries(modules).map(([name, code]) => [`${PREFIX}${hash}.${name}.js`, code] as const),
]);

/** Where a live page loads its client from: the core alone, or in one script with the extras. */
export function clientUrl(basePath: string, withExtras: boolean): string {
  return basePath + PATH + (withExtras ? "?all" : "");
}

/**
 * Answers a request for the client or one of its modules. During a deploy a page may ask for another
 * release's client, and gets this one. A module only works with its own client, so another's is not found.
 */
export function serveClient(c: Connection): void {
  if (!c.path.startsWith(PREFIX) || (c.method !== "GET" && c.method !== "HEAD")) return;
  const code = FILES.get(c.path);
  if (code === undefined && /\.\w+\.js$/.test(c.path)) return;
  const caching = code === undefined ? "no-store" : "public, max-age=31536000, immutable";
  c.respond(c.args.all === undefined ? (code ?? source) : whole, {
    headers: { "content-type": "text/javascript; charset=utf-8", "cache-control": caching },
  });
}
