import type { IncomingHttpHeaders, OutgoingHttpHeaders } from "node:http";
import { type Connection, HttpError } from "../../server/index.ts";
import type { Settings } from "./proxy.ts";

const HOP_BY_HOP =
  /^(connection|keep-alive|proxy|proxy-.*|te|trailer|transfer-encoding|upgrade|http2-settings)$/;
/** What only a proxy may say. CGI-style servers read an underscore as a hyphen. */
const ABOUT_THE_VISITOR = /^(forwarded|x[-_]forwarded[-_].*|x[-_]real[-_]ip)$/;
const VIA = "1.1 toolips";
const MOST_HOPS = 10;

/** The headers that are meant for the far end, not for this hop. */
export function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const named = new Set(headers.connection?.toLowerCase().match(/[^\s,]+/g));
  return Object.fromEntries(
    Object.entries(headers).filter(([name]) => !HOP_BY_HOP.test(name) && !named.has(name)),
  );
}

export function requestHeaders(c: Connection, upstream: URL, settings: Settings): OutgoingHttpHeaders {
  const { via, "content-length": length, "transfer-encoding": coding } = c.headers;
  if ((via ?? "").split(VIA).length > MOST_HOPS) {
    throw new HttpError(
      508,
      `The request has passed ${MOST_HOPS} proxies, so one of them leads back to itself.`,
    );
  }
  const { preserveHost = upstream.protocol === "http:" } = settings;
  const sent = Object.entries(endToEnd(c.headers)).filter(([name]) => !ABOUT_THE_VISITOR.test(name));
  const headers: OutgoingHttpHeaders = {
    ...Object.fromEntries(sent),
    // This server has already told the visitor to go on.
    expect: undefined,
    host: preserveHost ? c.host : upstream.host,
    via: via ? `${via}, ${VIA}` : VIA,
    "x-forwarded-for": c.ip,
    "x-forwarded-host": c.host,
    "x-forwarded-proto": c.secure ? "https" : "http",
    "x-forwarded-prefix": publicPrefix(c, settings) || undefined,
    ...Object.fromEntries(
      Object.entries(settings.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    ),
    // Last, since a body without its framing would be read as a second request.
    "content-length": coding ? undefined : length,
    "transfer-encoding": coding,
  };
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
}

/** The part of `path` below `prefix`, or undefined if it is not below it. */
function below(prefix: string, path: string): string | undefined {
  return `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) : undefined;
}

/** What the visitor's path starts with, and the upstream's does not. */
function publicPrefix(c: Connection, { strip }: Settings): string {
  return c.server.basePath + (below(strip, c.path) === undefined ? "" : strip);
}

function ownPath(upstream: URL): string {
  return upstream.pathname.replace(/\/+$/, "");
}

/** The path and query to ask `upstream` for. It always lies below the upstream's own path. */
export function requestPath(c: Connection, upstream: URL, { strip, rewrite }: Settings): string {
  const kept = `${below(strip, c.path) ?? c.path}${c.url.search}`;
  const wanted = rewrite ? rewrite(kept.replace(/^\/?/, "/"), c) : kept;
  const { pathname, search } = new URL(`http://host${wanted.replace(/^\/?/, "/")}`);
  // Plain dot segments are resolved by now; these are the ones that only some servers would resolve.
  if (/(\/|%2f|%5c)(\.|%2e){2}(\/|%2f|%5c|;|%3b|$)/i.test(pathname)) {
    throw new HttpError(400, 'The path holds a disguised ".." step.', { code: "BAD_URL" });
  }
  return ownPath(upstream) + pathname + search;
}

/** A redirect to the upstream itself, as the visitor must follow it. Others stay as they are. */
export function publicLocation(c: Connection, location: string, upstream: URL, settings: Settings): string {
  if (!/^(\/|https?:)/i.test(location) || !URL.canParse(location, upstream.href)) return location;
  const { origin, pathname, search, hash } = new URL(location, upstream);
  const inside = below(ownPath(upstream), pathname);
  if (origin !== upstream.origin || inside === undefined) return location;
  // Two leading slashes would name another host.
  return `${publicPrefix(c, settings)}${inside}`.replace(/^\/*/, "/") + search + hash;
}
