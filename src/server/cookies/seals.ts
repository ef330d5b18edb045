// Encrypts a cookie's value, so that a visitor can neither read nor change it. A seal is "1." and then, in base64url,
// XChaCha20-Poly1305 of the JSON [value, expiry in milliseconds], bound to the cookie's name.
import { hkdfSync, randomBytes } from "node:crypto";
import { describe, ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import type { CookieOptions } from "../request/cookies.ts";

const chacha = onFirstUse<typeof import("@noble/ciphers/chacha.js")>("@noble/ciphers/chacha.js");
const nonces = onFirstUse<typeof import("@noble/ciphers/utils.js")>("@noble/ciphers/utils.js");

const VERSION = "1.";
const SHORTEST_SECRET = 16;
/** A copy of a cookie outlives the browser's session, so one with no lifetime still ends after this many seconds. */
const DEFAULT_AGE = 14 * 24 * 60 * 60;

let standIn: string | undefined;

/** The environment that gives a child process this one's stand-in for a secret, so that they open the same cookies. */
export function standInSecret(): { TOOLIPS_STAND_IN_SECRET: string } {
  standIn ??= process.env.TOOLIPS_STAND_IN_SECRET || randomBytes(32).toString("base64url");
  return { TOOLIPS_STAND_IN_SECRET: standIn };
}

function checkedSecrets(given: unknown, name: string): string[] {
  const secrets = [given].flat();
  if (secrets.length > 0 && secrets.every((one) => typeof one === "string" && one.length >= SHORTEST_SECRET))
    return secrets as string[];
  throw new ToolipsError(
    "BAD_OPTION",
    `${name} must be a random string of ${SHORTEST_SECRET} characters or more, or a list of them with the newest first.`,
  );
}

function jsonOf(name: string, value: unknown): string {
  const refuse = (cause?: unknown): never => {
    const why = `The sealed cookie ${describe(name)} holds JSON, which ${describe(value)} is not. To remove it, call deleteCookie.`;
    throw new ToolipsError("BAD_COOKIE", why, { cause });
  };
  let json: string | undefined;
  try {
    json = JSON.stringify(value);
  } catch (cause) {
    refuse(cause);
  }
  return json === undefined || value instanceof Promise ? refuse() : json;
}

/** A server's keys for sealed cookies. The first seals, and any opens. */
export class Seals {
  /** The Session's secret, for a server that has none of its own. */
  fallback: string | undefined;
  readonly #given: string[] | undefined;
  readonly #warn: (message: string) => void;
  #keys: Uint8Array[] | undefined;

  constructor(secret: unknown, warn: (message: string) => void) {
    this.#given = secret === undefined ? undefined : checkedSecrets(secret, "The option secret");
    this.#warn = warn;
  }

  seal(name: string, value: unknown, { maxAge, expires }: CookieOptions): string {
    const end = maxAge === undefined && expires ? +expires : Date.now() + (maxAge ?? DEFAULT_AGE) * 1000;
    const [cipher] = this.#ciphers(name);
    const sealed = cipher?.encrypt(Buffer.from(`[${jsonOf(name, value)},${end}]`)) as Uint8Array;
    return VERSION + Buffer.from(sealed).toString("base64url");
  }

  /** Gives nothing for a text that was changed, has expired, or was sealed under another name or secret. */
  open(name: string, text: string | undefined): unknown {
    if (!text?.startsWith(VERSION)) return undefined;
    const sealed = Buffer.from(text.slice(VERSION.length), "base64url");
    // Each seal has one spelling, so an app may list those that it has revoked.
    if (VERSION + sealed.toString("base64url") !== text) return undefined;
    for (const cipher of this.#ciphers(name)) {
      try {
        const [value, end] = JSON.parse(Buffer.from(cipher.decrypt(sealed)).toString());
        return Date.now() < end ? value : undefined;
      } catch {
        // An older key may fit.
      }
    }
    return undefined;
  }

  #ciphers(name: string) {
    this.#keys ??= this.#secrets().map(
      (secret) => new Uint8Array(hkdfSync("sha256", secret, "", "toolips sealed cookie", 32)),
    );
    const cipher = nonces().managedNonce(chacha().xchacha20poly1305);
    return this.#keys.map((key) => cipher(key, Buffer.from(name)));
  }

  #secrets(): string[] {
    const { TOOLIPS_SECRET } = process.env;
    if (this.#given) return this.#given;
    if (TOOLIPS_SECRET) return checkedSecrets(TOOLIPS_SECRET.split(","), "TOOLIPS_SECRET");
    if (this.fallback) return [this.fallback];
    this.#warn(
      "Cookies are sealed with a made-up secret, so they will not open after a restart or on another machine. Set TOOLIPS_SECRET to a long random string before you deploy.",
    );
    return [standInSecret().TOOLIPS_STAND_IN_SECRET];
  }
}
