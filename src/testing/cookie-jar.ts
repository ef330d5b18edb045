import { parseSetCookie, stringifyCookie } from "cookie";

interface Kept {
  readonly name: string;
  /** As it was sent, not decoded. */
  readonly value: string;
  readonly path: string;
  readonly expires: number;
  readonly httpOnly: boolean;
}

/** One visitor's cookies. All go to one server, so domains play no part. */
export class CookieJar {
  readonly #kept = new Map<string, Kept>();

  constructor(initial: Readonly<Record<string, string>>) {
    for (const [name, value] of Object.entries(initial)) {
      this.take(`${stringifyCookie({ [name]: value })}; Path=/`, "/");
    }
  }

  /** Takes a `Set-Cookie` line that came from a path. */
  take(line: string, from: string): void {
    const cookie = parseSetCookie(line, { decode: (text) => text });
    const { name, value = "", maxAge, httpOnly = false } = cookie;
    const path = cookie.path ?? (from.slice(0, from.lastIndexOf("/")) || "/");
    const expires =
      maxAge === undefined ? (cookie.expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000;
    this.#kept.set(`${name};${path}`, { name, value, path, expires, httpOnly });
  }

  /** The `Cookie` header for a path, or `forScripts`, what `document.cookie` shows there. */
  header(to: string, forScripts = false): string {
    return [...this.#kept.values()]
      .filter(({ expires, httpOnly }) => expires > Date.now() && !(forScripts && httpOnly))
      .filter(({ path }) => `${to}/`.startsWith(path.endsWith("/") ? path : `${path}/`))
      .sort((one, other) => other.path.length - one.path.length)
      .map(({ name, value }) => `${name}=${value}`)
      .join("; ");
  }
}
