import { describe, ToolipsError } from "../../base/error.ts";
import { notFoundPattern, parsePattern } from "./pattern.ts";
import { isRoute, type Route } from "./route.ts";
import type { Router } from "./router.ts";

/**
 * A server's routes. Changes take effect at once. Patterns that differ only in the names of their
 * parameters count as the same.
 *
 * @example
 * server.routes.add(route("/new", () => "Here now"));
 * for (const { pattern } of server.routes) console.log(pattern);
 */
export class RouteSet implements Iterable<Route> {
  readonly #byKey = new Map<string, Route>();
  readonly #router: Router;

  /** @internal */
  constructor(router: Router) {
    this.#router = router;
  }

  get size(): number {
    return this.#byKey.size;
  }

  [Symbol.iterator](): Iterator<Route> {
    return this.#byKey.values();
  }

  /** Adds routes, each in place of any with the same pattern. */
  add(...routes: (Route | readonly Route[])[]): this {
    for (const route of routes.flat()) {
      if (!isRoute(route)) {
        throw new ToolipsError(
          "NOT_A_ROUTE",
          `routes.add got ${describe(route)}. Pass route(pattern, handler).`,
        );
      }
      this.delete(route);
      if (route.pattern !== notFoundPattern) this.#router.add?.(route);
      this.#byKey.set(keyOf(route), route);
    }
    return this;
  }

  /** Removes the route with this pattern. Returns whether there was one. */
  delete(pattern: string | Route): boolean {
    const key = keyOf(pattern);
    const route = this.#byKey.get(key);
    if (route && key !== notFoundPattern) this.#router.delete?.(route);
    return this.#byKey.delete(key);
  }

  /** The route with this pattern. It does not match a path against patterns. */
  get(pattern: string): Route | undefined {
    return this.#byKey.get(keyOf(pattern));
  }

  /** Whether there is a route with this pattern. */
  has(pattern: string | Route): boolean {
    return this.#byKey.has(keyOf(pattern));
  }
}

function keyOf(pattern: string | Route): string {
  return parsePattern(isRoute(pattern) ? pattern.pattern : pattern).key;
}
