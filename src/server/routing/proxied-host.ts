import { hostCloseness } from "../../base/hosts.ts";
import type { Connection } from "../connection.ts";
import type { Route } from "./route.ts";

/**
 * Whether a request for one of toolips' own paths, such as a live page's socket, is meant for a server behind
 * this one. It is if a `proxy` would take it, and no route that could make a page answers on its host.
 */
export function isForUpstream(c: Connection): boolean {
  if (!c.path.startsWith("/_toolips/")) return false;
  const taker = proxyFor(c);
  if (taker === undefined) return false;
  const { hostname } = c;
  // The proxy hides every route whose host fits less well than its own.
  const least = hostCloseness(taker.host, hostname);
  for (const route of c.routes) {
    const makesPages = !route.meta.proxy && !route.meta.mount && route.path.startsWith("/");
    if (makesPages && hostCloseness(route.host, hostname) >= least) return false;
  }
  return true;
}

/** The `proxy` that would take a request. */
export function proxyFor(c: Connection): Route | undefined {
  const route = c.server.router.match(c)?.route;
  return route?.meta.proxy ? route : undefined;
}
