import { describe, nearest, ToolipsError } from "../base/error.ts";
import { limits as componentLimits } from "../components/index.ts";
import { onDemand } from "./on-demand.ts";
import type { Router } from "./routing/router.ts";

/** A server's limits: sizes in bytes, times in milliseconds. */
export interface ServerLimits {
  /** A buffered request body, and all text fields of a multipart form. Default 1 MiB. */
  readonly body: number;
  /** One uploaded file. Default 100 MiB. */
  readonly upload: number;
  /** The number of files in one form. Default 100. */
  readonly files: number;
  /** A whole multipart body. Default 1 GiB. */
  readonly multipart: number;
  /** The wait for a request's headers, a silence within its body, or a pause in reading its answer. Default 30 s. */
  readonly stall: number;
  /** The arrival of a whole request. Default 30 min. */
  readonly request: number;
  /** The wait for a handler to begin its answer. Default 5 min. */
  readonly answer: number;
  /** How long `stop()` waits for requests in flight. Default 10 s. */
  readonly stop: number;
}

/** The options of `new Server`, which `start` takes too. */
export interface ServerOptions {
  /** The path under which the app lives, such as `"/shop"`. */
  readonly basePath?: string | undefined;
  /** Whose `X-Forwarded-*` headers count: a number of hops, addresses and subnets, or `true` for anyone's. */
  readonly trustProxy?: boolean | number | string | readonly string[] | undefined;
  /** `depth` and `source` are the limits of components, and hold for the whole process. */
  readonly limits?: Partial<ServerLimits & { depth: number; source: number }> | undefined;
  readonly router?: Router | undefined;
}

export type Trust = (address: string, hop: number) => boolean;

export const proxyAddr = onDemand<typeof import("proxy-addr")>("proxy-addr");
export const serverOptionNames = ["basePath", "trustProxy", "limits", "router"];

const MiB = 1024 * 1024;
const defaults: ServerLimits = {
  body: MiB,
  upload: 100 * MiB,
  files: 100,
  multipart: 1024 * MiB,
  stall: 30_000,
  request: 1_800_000,
  answer: 300_000,
  stop: 10_000,
};
const times = ["stall", "request", "answer", "stop"];
/** A timer that is set for longer than this fires at once. */
export const longestTimer = 2 ** 31 - 1;

export function badOption(name: string, value: unknown, allowed: string): ToolipsError {
  return new ToolipsError("BAD_OPTION", `The option ${name} is ${describe(value)}. It must be ${allowed}.`);
}

export function wholeNumber(name: string, value: number, least: number, most = longestTimer): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw badOption(name, value, `a whole number from ${least} to ${most}`);
}

export function refuseUnknown(given: object, known: readonly string[], prefix = ""): void {
  const name = Object.keys(given).find((key) => !known.includes(key));
  if (name === undefined) return;
  throw new ToolipsError(
    "BAD_OPTION",
    `There is no option ${prefix}${name}. Did you mean ${prefix}${nearest(name, known)}? There are: ${known.join(", ")}.`,
  );
}

export function applyLimits(given: ServerOptions["limits"] = {}): ServerLimits {
  refuseUnknown(given, [...Object.keys(defaults), "depth", "source"], "limits.");
  const own: Record<string, number> = {};
  const shared: Record<string, number> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const least = name === "stop" || !times.includes(name) ? 0 : 1;
    if (!(Number.isInteger(value) || value === Number.POSITIVE_INFINITY) || value < least) {
      throw badOption(`limits.${name}`, value, `a whole number from ${least} up, or Infinity`);
    }
    (name in defaults ? own : shared)[name] = times.includes(name) ? Math.min(value, longestTimer) : value;
  }
  Object.assign(componentLimits, shared);
  // Raising the limit of one upload should not run into the default for the whole body.
  own.multipart ??= Math.max(defaults.multipart, (own.upload ?? 0) + (own.body ?? defaults.body));
  return Object.freeze({ ...defaults, ...own });
}

export function normalBasePath(given = ""): string {
  const path = typeof given === "string" ? given.replace(/^\/?/, "/").replace(/\/+$/, "") : undefined;
  if (path === undefined || !/^(?:\/(?!\.\.?(?:\/|$))[\p{L}\p{M}\p{N}_.~@+-]+)*$/u.test(path)) {
    throw badOption("basePath", given, 'a plain path such as "/shop", of letters, digits and _ . ~ @ + -');
  }
  return encodeURI(path);
}

export function compileTrust(given: ServerOptions["trustProxy"]): Trust | undefined {
  if (!given) return undefined;
  if (given === true) return () => true;
  if (Number.isInteger(given) && (given as number) > 0) return (_, hop) => hop < (given as number);
  try {
    const list = typeof given === "string" ? given.split(",") : (given as string[]);
    return proxyAddr().compile(list.map((entry) => entry.trim()));
  } catch {
    throw badOption(
      "trustProxy",
      given,
      'true, a number of hops, or addresses such as "loopback" or "10.0.0.0/8"',
    );
  }
}
