import { addRoute, createRouter, findRoute, type RouterContext, removeRoute } from "rou3";
import type { Connection } from "../connection.ts";
import { normalPattern } from "../request/target.ts";
import type { Params } from "./pattern.ts";
import type { Route } from "./route.ts";

/**
 * The route that a Router picked, with its decoded parameters.
 *
 * @example
 * const match: RouteMatch = { route: route("/users/:id", "A user"), params: { id: "7" } };
 */
export interface RouteMatch {
  readonly route: Route;
  readonly params?: Params | undefined;
}

/**
 * Picks the route for a request. It is told of every route but `"404"`.
 *
 * @example
 * const router: Router = { match: (c) => { const route = c.routes.get(`/${c.arg("page")}`); return route && { route }; } };
 */
export interface Router {
  add?(route: Route): void;
  delete?(route: Route): void;
  match(c: Connection): RouteMatch | undefined;
  /** Asked when nothing matched: the methods that would have. Any at all make the answer a 405. */
  methods?(c: Connection): readonly string[];
}

/**
 * The default Router. An exact host beats a wildcard host, which beats none; then the most specific path wins.
 *
 * @example
 * class Lenient extends PatternRouter {
 *   override match(c: Connection) { return this.find(c.method, c.hostname, c.path.toLowerCase()); }
 * }
 */
export class PatternRouter implements Router {
  readonly #anyHost = createRouter<Route>();
  readonly #byHost = new Map<string, RouterContext<Route>>();
  readonly #methods = new Set<string>();

  add(route: Route): void {
    addRoute(this.#treeOf(route), route.method ?? "", normalPattern(route.path), route);
    if (route.method) this.#methods.add(route.method);
    if (route.method === "GET") this.#methods.add("HEAD");
  }

  delete(route: Route): void {
    removeRoute(this.#treeOf(route), route.method ?? "", normalPattern(route.path));
  }

  match(c: Connection): RouteMatch | undefined {
    return this.find(c.method, this.#byHost.size > 0 ? c.hostname : "", c.path);
  }

  methods(c: Connection): readonly string[] {
    return [...this.#methods].filter((method) => this.find(method, c.hostname, c.path)).sort();
  }

  /** Looks up a percent-encoded path. */
  find(method: string, hostname: string, path: string): RouteMatch | undefined {
    for (let host = hostname; host !== ""; host = wider(host)) {
      const tree = this.#byHost.get(host);
      const match = tree && findIn(tree, method, path);
      if (match) return match;
    }
    return findIn(this.#anyHost, method, path);
  }

  #treeOf({ host }: Route): RouterContext<Route> {
    if (!host) return this.#anyHost;
    const tree = this.#byHost.get(host) ?? createRouter<Route>();
    this.#byHost.set(host, tree);
    return tree;
  }
}

/** `a.b.test`, then `*.b.test`, then `*.test`, then nothing. */
function wider(host: string): string {
  const dot = host.indexOf(".", host.startsWith("*.") ? 2 : 0);
  return dot < 0 ? "" : `*${host.slice(dot)}`;
}

function findIn(tree: RouterContext<Route>, method: string, path: string): RouteMatch | undefined {
  let found = findRoute(tree, method, path);
  if (method === "HEAD" && found?.data.method !== "HEAD") found = findRoute(tree, "GET", path);
  if (!found) return undefined;
  const { data: route, params } = found;
  if (params && path.includes("%")) {
    for (const name in params) params[name] &&= decodeURIComponent(params[name]);
  }
  return { route, params };
}
