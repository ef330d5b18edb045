// Between the addresses that the visitor sees and the upstream's own.
import { unescape as decoded } from "node:querystring";
import { type Connection, HttpError } from "../../server/index.ts";
import type { Settings } from "./proxy.ts";

function areAlike(steps: readonly string[], others: readonly string[]): boolean {
  return (
    steps.length === others.length && steps.every((step, at) => decoded(step) === decoded(others[at] ?? ""))
  );
}

/** The part of `path` below `prefix`, however each is escaped, or undefined if it is not below it. */
function below(prefix: string, path: string): string | undefined {
  const steps = prefix.split("/");
  const start = path.split("/", steps.length);
  return areAlike(steps, start) ? path.slice(start.join("/").length) : undefined;
}

/** What the visitor's path starts with, and the upstream's does not. */
export function publicPrefix(c: Connection, { strip }: Settings): string {
  return c.server.basePath + (below(strip, c.path) === undefined ? "" : strip);
}

function ownPath(upstream: URL): string {
  return upstream.pathname.replace(/\/+$/, "");
}

/** The path and query to ask `upstream` for. It always lies below the upstream's own path. */
export function requestPath(c: Connection, upstream: URL, { strip, rewrite }: Settings): string {
  const kept = `${below(strip, c.path) ?? c.path}${c.url.search}`.replace(/^\/?/, "/");
  const wanted = rewrite ? rewrite(kept, c) : kept;
  const { pathname, search } = new URL(`http://host${wanted.replace(/^\/?/, "/")}`);
  // Plain dot segments are resolved by now; these are the ones that only some servers would resolve.
  if (/(\/|%2f|%5c)(\.|%2e){2}(\/|%2f|%5c|;|%3b|$)/i.test(pathname)) {
    throw new HttpError(400, 'The path holds a disguised ".." step.', { code: "BAD_URL" });
  }
  // What has not changed keeps the visitor's spelling, which a signature may cover.
  const [, sentPath = "", sentQuery = ""] = /^([^?#]*)(\?[^#]*)?/.exec(c.request.url ?? "") ?? [];
  const steps = pathname.split("/").slice(1);
  const sent = sentPath.split("/").slice(1).slice(-steps.length);
  const unchanged = wanted.split("?", 1)[0] === kept.split("?", 1)[0] && areAlike(steps, sent);
  const path = unchanged && !sentPath.includes("\\") ? `/${sent.join("/")}` : pathname;
  return ownPath(upstream) + path + (search === c.url.search ? sentQuery : search);
}

/** The value of an upstream's header, with any address in it as the visitor must follow it. */
export function publicHeader(
  c: Connection,
  name: string,
  value: string,
  upstream: URL,
  settings: Settings,
): string {
  const rewrite = (address: string): string => publicAddress(c, address, upstream, settings);
  if (name === "location" || name === "content-location") return rewrite(value);
  return name === "refresh"
    ? value.replace(/(?<=^[\d.]+ ?[;,] ?url=['"]?)[^'"].*?(?=['"]?$)/i, rewrite)
    : value;
}

/** An address of the upstream itself leads back through the proxy. Others stay as they are. */
function publicAddress(c: Connection, address: string, upstream: URL, settings: Settings): string {
  if (!/^(\/|https?:)/i.test(address) || !URL.canParse(address, upstream.href)) return address;
  const url = new URL(address, upstream);
  const own = ownPath(upstream);
  const prefix = publicPrefix(c, settings);
  const inside = below(own, url.pathname);
  if (inside === undefined) return address;
  // Two leading slashes would name another host.
  const path = `${prefix}${inside}`.replace(/^\/*/, "/") + (/[?#].*/s.exec(address)?.[0] ?? "");
  if (url.origin === upstream.origin) return path;

  // An upstream also builds addresses from the host that it was sent, and some add their own port.
  const isAt = (host: string | undefined): boolean =>
    host !== undefined &&
    URL.canParse(`http://${host}`) &&
    new URL(`${url.protocol}//${host}`).host === url.host;
  const given = Object.entries(settings.headers ?? {}).find(([name]) => /^host$/i.test(name))?.[1];
  if (isAt(c.host)) {
    // One that heeds X-Forwarded-Prefix has done the work.
    if (prefix.length >= own.length && below(prefix, url.pathname) !== undefined) return address;
    // A move to TLS must stay one, or it would lead to itself for ever.
    return url.protocol === "https:" && !c.secure ? url.origin + path : path;
  }
  const withOwnPort =
    url.protocol === upstream.protocol && upstream.port !== "" && isAt(`${c.hostname}:${upstream.port}`);
  return withOwnPort || (url.protocol === upstream.protocol && isAt(given)) ? path : address;
}
