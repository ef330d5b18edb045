import { Connection } from "../connection.ts";
import type { Route } from "./route.ts";

/**
 * A subclass of Connection whose static `matches` says which requests are of that kind.
 *
 * @example
 * const phone: ConnectionKind = MobileConnection;
 */
export interface ConnectionKind<C extends Connection = Connection> {
  new (...args: never[]): C;
  matches(c: Connection): boolean;
}

/**
 * A request from a phone or a tablet.
 *
 * @example
 * route(route("/", MobileConnection, () => "small"), route("/", () => "large"));
 */
export class MobileConnection extends Connection {
  static override matches(c: Connection): boolean {
    return c.clientSystem.mobile;
  }
}

/** Picks the route for `c`'s kind, turns `c` into that kind, and names the headers consulted in `Vary`. */
export function chooseByKind(c: Connection, route: Route): Route | undefined {
  if (route.handler && !route.kind) return route;
  const consulted = new Set<string>();
  c.consulted = consulted;
  try {
    const chosen = (route.handler ? [route] : route.members).find(
      (m) => !m.kind || m.kind.matches(c) === true,
    );
    if (chosen?.kind) Reflect.construct(chosen.kind, [c]);
    return chosen;
  } finally {
    c.consulted = undefined;
    for (const name of consulted) c.vary(name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase()));
  }
}
