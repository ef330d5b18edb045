import type { IncomingMessage } from "node:http";
import { HttpError } from "../response/http-error.ts";

/** A path that is already in normal form, as nearly all are. */
const plainPath = /^(?:\/(?!\.\.?(?:\/|$))[\w.~!$&'()*+,;=:@-]*)+$/;
/** A name in DNS has at most 253 characters and a last dot. The router's work grows with the square. */
const hostShape = /^(?:[\w.-]{1,254}|\[[\da-f:.]+\])(?::\d{1,5})?$/i;
/** What means the same whether it is escaped or not. Clients disagree on the last three. */
const neverEscaped = /[\w.~|[\]-]/;
let lastGoodHost = "localhost";

/**
 * One spelling for each path, so that a guard and the router cannot read it differently: dot segments
 * resolved, letters, digits and a few marks decoded, other escapes in upper case.
 */
export function normalPath(raw: string): string {
  if (plainPath.test(raw)) return raw;
  try {
    if (!/^(?:\/|https?:\/\/)/i.test(raw)) throw new URIError();
    const { pathname } = new URL(raw.startsWith("/") ? `http://host${raw}` : raw);
    if (decodeURIComponent(pathname).includes("\0")) throw new URIError();
    // Only newer versions of Node escape ^ by themselves.
    return respell(pathname.replaceAll("^", "%5E"), (character) => character);
  } catch {
    throw new HttpError(
      400,
      "The URL's path is malformed. It must start with a slash, and each % must begin an escape of UTF-8 other than %00; write a percent sign as %25.",
      { code: "BAD_URL" },
    );
  }
}

/** A route's path with its escapes spelt as in `normalPath`. What is decoded must not become syntax. */
export function normalPattern(path: string): string {
  return respell(path, (character, escaped) => (/[a-z\d]/i.test(character) ? escaped : `\\${character}`));
}

function respell(path: string, decoded: (character: string, escaped: string) => string): string {
  return path.replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    return neverEscaped.test(character) ? decoded(character, escaped) : escaped.toUpperCase();
  });
}

/**
 * Refuses a request that does not name one host. The host of an absolute target takes the place of the header
 * (RFC 9112, section 3.2.2), so that a guard that reads the header sees what the router sees.
 */
export function settleHost({ headers, rawHeaders = [] }: IncomingMessage, path: string): void {
  let lines = 0;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at] as string;
    if (name.length === 4 && (name === "Host" || name.toLowerCase() === "host")) lines++;
  }
  if (lines > 1) throw badHost("The request has more than one Host header.");
  if (!isHost(headers.host ?? "localhost"))
    throw badHost("The Host header is not a host name with an optional port.");
  if (path[0] === "/" || path === "*") return;
  const authority = path.split("/")[2] ?? "";
  if (!isHost(authority)) throw badHost("The URL's host is not a host name with an optional port.");
  headers.host = authority;
}

function badHost(message: string): HttpError {
  return new HttpError(400, message, { code: "BAD_HOST" });
}

export function isHost(host: string): boolean {
  if (host === lastGoodHost) return true;
  if (!hostShape.test(host) || !URL.canParse(`http://${host}`)) return false;
  lastGoodHost = host;
  return true;
}

/** The part of `path` below `basePath`, or undefined if it lies outside. */
export function below(basePath: string, path: string): string | undefined {
  if (!path.startsWith(basePath)) return undefined;
  if (path.length === basePath.length) return "/";
  return path[basePath.length] === "/" ? path.slice(basePath.length) : undefined;
}
