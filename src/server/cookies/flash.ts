// A flash message waits in a cookie of its own until an answer shows it. A callback has no answer to set a cookie in,
// so there the client does, and these cookies are neither HttpOnly nor sealed.
import { describe, ToolipsError } from "../../base/error.ts";
import { serializeCookie } from "../request/cookies.ts";

const KINDS = ["info", "success", "error"] as const;

/**
 * A message for the visitor's next page. It comes back from the browser, so show it as text and trust it with nothing.
 *
 * @example
 * c.takeFlashes().map(({ text, kind }: Flash) => p({ class: kind, text }));
 */
export interface Flash {
  readonly text: string;
  readonly kind: "info" | "success" | "error";
}

const PREFIX = "toolips-flash.";
/** Together these keep a request's headers within what servers take. The length is that of the encoded text. */
export const FLASH_SLOTS = 4;
const LONGEST = 900;
/** How long a message waits, in seconds. */
const AGE = 60;
/** Marks a navigation's request, and in the answer lists the cookies for the client to delete if it shows the page. */
const NAVIGATION_HEADER = "x-toolips-flash";

/** Where a cookie applies. */
interface Scope {
  readonly path: string;
  readonly secure: boolean;
}

/** What the messages need of a Connection. */
interface Exchange {
  readonly cookies: Readonly<Record<string, string | undefined>>;
  readonly headers: Readonly<Record<string, unknown>>;
  readonly headersSent: boolean;
  setHeader(name: string, value: string): void;
  appendHeader(name: string, value: string): void;
}

let newest = 0;

function clipped(text: string): string {
  const letters = [...Buffer.from(text.slice(0, LONGEST + 1)).toString()];
  let room = LONGEST;
  const end = letters.findIndex((letter) => {
    room -= encodeURIComponent(letter).length;
    return room < 0;
  });
  return end < 0 ? letters.join("") : `${letters.slice(0, end).join("")}…`;
}

/** A cookie's value: the time, which orders the messages, the kind and the text. */
export function flashValue(text: string, kind: Flash["kind"] = "info"): string {
  if (typeof text !== "string" || !KINDS.includes(kind)) {
    const why = `flash takes a text and "info", "success" or "error", but ${describe(typeof text === "string" ? kind : text)} came.`;
    throw new ToolipsError("BAD_ARGUMENT", why);
  }
  newest = Math.max(Date.now(), newest + 1);
  return `${newest}:${kind}:${clipped(text)}`;
}

/** The `Set-Cookie` line that fills a slot, or with no value, empties it. */
export function flashLine(slot: string, value: string, scope: Scope): string {
  return serializeCookie(PREFIX + slot, value, { httpOnly: false, maxAge: value ? AGE : 0 }, scope);
}

/** The messages of one request: those that came with it, and those that it has added. */
export class Flashes {
  readonly #c: Exchange;
  readonly #scope: Scope;
  /** The values by slot, oldest first. */
  readonly #waiting: Map<string, string>;
  readonly #added = new Set<string>();

  constructor(c: Exchange, scope: Scope) {
    this.#c = c;
    this.#scope = scope;
    const own = Object.entries(c.cookies).flatMap(([name, value = ""]): [string, string][] =>
      /^toolips-flash\.p?\d$/.test(name) ? [[name.slice(PREFIX.length), value]] : [],
    );
    this.#waiting = new Map(own.sort(([, one], [, other]) => (one < other ? -1 : 1)));
  }

  add(value: string): void {
    const slots = Array.from({ length: FLASH_SLOTS }, (_, index) => `${index}`);
    const byAge = [...this.#waiting.keys()].filter((slot) => slots.includes(slot));
    const slot = slots.find((one) => !this.#waiting.has(one)) ?? (byAge[0] as string);
    this.#c.appendHeader("set-cookie", flashLine(slot, value, this.#scope));
    this.#waiting.delete(slot);
    this.#waiting.set(slot, value);
    this.#added.add(slot);
  }

  take(): Flash[] {
    const c = this.#c;
    // Once the headers have gone the cookies cannot be deleted, and a revival is no new page. Both leave them.
    if (c.headersSent || c.headers["x-toolips-revival"] !== undefined || this.#waiting.size === 0) return [];
    const flashes: Flash[] = [];
    for (const [slot, value] of this.#waiting) {
      // A navigation asks a second time for a page that it cannot swap in, and that answer must show them too.
      const isLeftToClient = c.headers[NAVIGATION_HEADER] !== undefined && !this.#added.has(slot);
      c.appendHeader(isLeftToClient ? NAVIGATION_HEADER : "set-cookie", flashLine(slot, "", this.#scope));
      const [, kind, text = ""] = /^\d+:(info|success|error):(.*)$/s.exec(value) ?? [];
      if (kind) flashes.push({ text, kind: kind as Flash["kind"] });
    }
    this.#waiting.clear();
    // Back would show a kept copy of the page, and the message with it.
    c.setHeader("cache-control", "private, no-store");
    return flashes;
  }
}
