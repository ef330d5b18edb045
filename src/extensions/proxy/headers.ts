import type { IncomingHttpHeaders, OutgoingHttpHeaders } from "node:http";
import { type Connection, HttpError } from "../../server/index.ts";
import { publicPrefix } from "./addresses.ts";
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

/** How many more times a request may be passed on, for the two methods that can say so. */
export function hopsLeft({ method, headers }: Connection): number | undefined {
  const left = String(headers["max-forwards"]);
  return (method === "OPTIONS" || method === "TRACE") && /^\d{1,9}$/.test(left) ? Number(left) : undefined;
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
  const hops = hopsLeft(c);
  const sent = Object.entries(endToEnd(c.headers)).filter(([name]) => !ABOUT_THE_VISITOR.test(name));
  const headers: OutgoingHttpHeaders = {
    ...Object.fromEntries(sent),
    // This server tells the visitor to go on.
    expect: undefined,
    host: preserveHost ? c.host : upstream.host,
    via: via ? `${via}, ${VIA}` : VIA,
    ...(hops === undefined ? {} : { "max-forwards": String(hops - 1) }),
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
