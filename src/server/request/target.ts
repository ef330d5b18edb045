import { HttpError } from "../response/http-error.ts";

/** A path that is already in normal form, as nearly all are. */
const plainPath = /^(?:\/(?!\.\.?(?:\/|$))[\w.~!$&'()*+,;=:@-]*)+$/;
/** A name in DNS has at most 253 characters and a last dot. The router's work grows with the square. */
const hostShape = /^(?:[\w.-]{1,254}|\[[\da-f:.]+\])(?::\d{1,5})?$/i;
let lastGoodHost = "localhost";

/**
 * One spelling for each path, so that a guard and the router cannot read it differently: dot segments
 * resolved, letters and digits decoded, other escapes in upper case.
 */
export function normalPath(raw: string): string {
  if (plainPath.test(raw)) return raw;
  try {
    if (!/^(?:\/|https?:\/\/)/i.test(raw)) throw new URIError();
    const { pathname } = new URL(raw.startsWith("/") ? `http://host${raw}` : raw);
    if (decodeURIComponent(pathname).includes("\0")) throw new URIError();
    return pathname.replace(/%[\da-f]{2}/gi, (escaped) => {
      const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
      return /[\w.~-]/.test(character) ? character : escaped.toUpperCase();
    });
  } catch {
    throw new HttpError(
      400,
      "The URL's path is malformed. It must start with a slash, and each % must begin an escape of UTF-8 other than %00; write a percent sign as %25.",
      { code: "BAD_URL" },
    );
  }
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
