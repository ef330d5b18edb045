import { ToolipsError } from "../base/error.ts";
import { longestTimer } from "../base/limits.ts";
import { badOption, refuseUnknown } from "../base/options.ts";
import { DEFAULT_LIMITS, type SessionLimits } from "./limits.ts";
import type { Page } from "./page/page.ts";
import type { Store } from "./stores/store.ts";

/**
 * The options of `new Session`.
 *
 * @example
 * new Session({ authorize: (page) => logins.has(page.connection.cookies.login) });
 */
export interface SessionOptions {
  /** Holds page state and carries room messages. Default: in memory, which under `workers` is the primary's. */
  readonly store?: Store | undefined;
  /** How long a disconnected page is kept, in milliseconds. Default 10 minutes. */
  readonly timeout?: number | undefined;
  /** Origins that may open a socket, beside the page's own: `["https://app.example"]`. */
  readonly origins?: readonly string[] | undefined;
  /** Apps on one host each need their own. Default: `TOOLIPS_COOKIE_NAME`, or else `"toolips"`. */
  readonly cookieName?: string | undefined;
  /** Lets pages work in a frame of another site, with a cookie that is `Partitioned` and `SameSite=None`. Needs HTTPS. */
  readonly partitioned?: boolean | undefined;
  /**
   * A random string of 16 characters or more, the same in every process. It seals cookies if the server has no
   * secret, and lets a page of the first release be revived with no saved state. A page that was served under
   * another secret reloads instead of being revived.
   */
  readonly secret?: string | undefined;
  /** Runs at connect, at revival and before each event. Unless it gives a true value, the page is closed. */
  readonly authorize?: ((page: Page) => unknown) | undefined;
  /** Replaces some of the default limits. */
  readonly limits?: Partial<SessionLimits> | undefined;
}

/** The options with their defaults. */
export interface Settings {
  readonly timeout: number;
  readonly origins: readonly string[];
  readonly cookieName: string;
  readonly partitioned: boolean;
  readonly secret: string | undefined;
  readonly authorize: SessionOptions["authorize"];
  readonly limits: SessionLimits;
}

function positive(name: string, value: unknown): number {
  const most = name === "limits.memory" ? Number.POSITIVE_INFINITY : longestTimer;
  if (typeof value === "number" && value >= 1) return Math.min(value, most);
  throw badOption(name, value, "a number from 1 up");
}

function originOf(given: string): string {
  if (URL.canParse(given) && /^https?:/i.test(given)) return new URL(given).origin;
  throw badOption("origins", given, 'a list of origins such as "https://app.example"');
}

/** Checks the options and fills in the defaults. */
export function settingsOf(options: SessionOptions): Settings {
  refuseUnknown(options, [
    "store",
    "timeout",
    "origins",
    "cookieName",
    "partitioned",
    "secret",
    "authorize",
    "limits",
  ]);
  refuseUnknown(options.limits ?? {}, Object.keys(DEFAULT_LIMITS), "limits.");
  const {
    timeout = 600_000,
    origins = [],
    cookieName = "toolips",
    partitioned = false,
    secret,
    authorize,
  } = options;
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(options.limits ?? {})) {
    if (value !== undefined) limits[name as keyof SessionLimits] = positive(`limits.${name}`, value);
  }
  if (options.limits?.silence === undefined)
    limits.silence = positive("limits.silence", limits.heartbeat * 3);
  if (options.limits?.heartbeat === undefined)
    limits.heartbeat = Math.min(limits.heartbeat, limits.silence / 3);
  if (limits.silence <= limits.heartbeat)
    throw badOption("limits.silence", limits.silence, "longer than limits.heartbeat");
  if (!/^[\w.-]+$/.test(cookieName)) throw badOption("cookieName", cookieName, "letters, digits and _ . -");
  if (typeof partitioned !== "boolean") throw badOption("partitioned", partitioned, "true or false");
  if (secret !== undefined && !(typeof secret === "string" && secret.length >= 16))
    throw new ToolipsError(
      "BAD_OPTION",
      "The option secret must be a random string of 16 characters or more.",
    );
  if (authorize !== undefined && typeof authorize !== "function")
    throw badOption("authorize", authorize, "a function");
  return {
    timeout: positive("timeout", timeout),
    origins: [origins].flat().map(originOf),
    cookieName,
    partitioned,
    secret,
    authorize,
    limits,
  };
}
