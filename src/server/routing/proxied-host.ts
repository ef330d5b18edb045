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
  const least = closeness(taker, hostname);
  for (const route of c.routes) {
    const makesPages = !route.meta.proxy && !route.meta.mount && route.path.startsWith("/");
    if (makesPages && closeness(route, hostname) >= least) return false;
  }
  return true;
}

/** The `proxy` that would take a request. */
export function proxyFor(c: Connection): Route | undefined {
  const route = c.server.router.match(c)?.route;
  return route?.meta.proxy ? route : undefined;
}

/** How closely a route's host names `hostname`, in the router's order. It is negative for another host. */
function closeness({ host }: Route, hostname: string): number {
  if (host === undefined) return 0;
  if (host === hostname) return Number.POSITIVE_INFINITY;
  return host.startsWith("*.") && hostname.endsWith(host.slice(1)) ? host.length : -1;
}
