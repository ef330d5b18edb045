import type { Connection } from "../server/connection.ts";
import { hash, modules, source, whole } from "./client.generated.ts";
import { SESSION_PATH } from "./protocol.ts";
import { releasedHash, releasedModules } from "./released-client.ts";

const PREFIX = `${SESSION_PATH}live-`;
const PATH = `${PREFIX}${hash}.js`;
const FILES = new Map([
  [PATH, source],
  ...moduleFiles(hash, modules),
  ...moduleFiles(releasedHash, releasedModules),
]);

function moduleFiles(client: string, byName: Readonly<Record<string, string>>): [string, string][] {
  return Object.entries(byName).map(([name, code]) => [`${PREFIX}${client}.${name}.js`, code]);
}

/** Where a live page loads its client from: the core alone, or in one script with the extras. */
export function clientUrl(basePath: string, withExtras: boolean): string {
  return basePath + PATH + (withExtras ? "?all" : "");
}

/**
 * Answers a request for the client or one of its modules. During a deploy a page may ask for another
 * release's client, and gets this one. A module only works with its own client, so those of the released
 * client are kept, and any other's is not found.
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
