import type { limits } from "../base/limits.ts";
import { badOption } from "../base/options.ts";
import type { ServerLimits } from "./limits.ts";
import type { Router } from "./routing/router.ts";

/**
 * The options of `new Server`, which `start` takes too.
 *
 * @example
 * new Server(app, { basePath: "/shop", trustProxy: "loopback" });
 */
export interface ServerOptions {
  /** The path under which the app lives, such as `"/shop"`. */
  readonly basePath?: string | undefined;
  /** Whose `X-Forwarded-*` headers count: a number of hops, addresses and subnets, or `true` for anyone's. */
  readonly trustProxy?: boolean | number | string | readonly string[] | undefined;
  /** Replaces some of the default limits. Those on rendering, such as `depth`, hold for the whole process. */
  readonly limits?: Partial<ServerLimits & typeof limits> | undefined;
  /** Picks the route for each request. Default: a `PatternRouter`. */
  readonly router?: Router | undefined;
  /** Seals cookies. Of a list, the first seals and all open. Default: `TOOLIPS_SECRET`, or else the Session's secret. */
  readonly secret?: string | readonly string[] | undefined;
}

export const serverOptionNames = ["basePath", "trustProxy", "limits", "router", "secret"];

export function normalBasePath(given = ""): string {
  const path = typeof given === "string" ? given.replace(/^\/?/, "/").replace(/\/+$/, "") : undefined;
  if (path === undefined || !/^(?:\/(?!\.\.?(?:\/|$))[\p{L}\p{M}\p{N}_.~@+-]+)*$/u.test(path)) {
    throw badOption("basePath", given, 'a plain path such as "/shop", of letters, digits and _ . ~ @ + -');
  }
  return encodeURI(path);
}
