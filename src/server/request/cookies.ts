import { describe, ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";

/**
 * The attributes of a cookie.
 *
 * @example
 * c.setCookie("theme", "dark", { maxAge: 365 * 24 * 60 * 60, sameSite: "strict" });
 */
export interface CookieOptions {
  /** Its lifetime in seconds. Without this or `expires`, it lasts until the browser closes. */
  readonly maxAge?: number;
  readonly expires?: Date;
  /** Default: the server's `basePath`, or `/`. */
  readonly path?: string;
  readonly domain?: string;
  /** Default true. */
  readonly httpOnly?: boolean;
  /** Default: true over TLS, and wherever browsers demand it. */
  readonly secure?: boolean;
  /** Default `"lax"`. */
  readonly sameSite?: "lax" | "strict" | "none";
  readonly partitioned?: boolean;
}

const cookie = onFirstUse<typeof import("cookie")>("cookie");
const largestCookie = 4096;

export function parseCookies(header: string | undefined): Readonly<Record<string, string | undefined>> {
  return header ? cookie().parse(header) : Object.create(null);
}

/** Whether browsers drop the cookie unless it is Secure. */
function needsSecure(name: string, { sameSite, partitioned }: CookieOptions): boolean {
  return sameSite === "none" || Boolean(partitioned) || /^__(?:Host|Secure|Http)-/i.test(name);
}

export function serializeCookie(
  name: string,
  value: string,
  options: CookieOptions,
  defaults: { path: string; secure: boolean },
): string {
  let line: string;
  try {
    line = cookie().serialize(name, Buffer.from(String(value)).toString(), {
      ...options,
      path: options.path ?? (/^__Host-/i.test(name) ? "/" : defaults.path),
      httpOnly: options.httpOnly ?? true,
      sameSite: options.sameSite ?? "lax",
      secure: options.secure ?? (defaults.secure || needsSecure(name, options)),
    });
  } catch (cause) {
    throw new ToolipsError(
      "BAD_COOKIE",
      `The cookie ${describe(name)} cannot be set: ${describe((cause as Error).message)}. A name is ASCII without spaces, ";" or "=", and maxAge is whole seconds.`,
      { cause },
    );
  }
  const size = line.indexOf(";") - 1;
  if (size > largestCookie) {
    throw new ToolipsError(
      "COOKIE_TOO_LARGE",
      `The cookie ${describe(name)} takes ${size} bytes, and browsers drop those over ${largestCookie}. Keep the data on the server and put its id in the cookie.`,
    );
  }
  return line;
}
