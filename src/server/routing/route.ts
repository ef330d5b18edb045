import type { Duplex } from "node:stream";
import { describe, ToolipsError } from "../../base/error.ts";
import { Connection } from "../connection.ts";
import { type Answer, isSingleUse } from "../response/answer.ts";
import type { ConnectionKind } from "./kinds.ts";
import { type Params, type ParamsOf, parsePattern } from "./pattern.ts";

const brand = Symbol.for("toolips.route");

/**
 * Answers a request, by returning the answer or through `c`.
 *
 * @example
 * const greet: Handler = (c) => `Hello, ${c.arg("name") ?? "stranger"}`;
 */
export type Handler<C = Connection> = (c: C) => Answer | Promise<Answer>;

/**
 * What a route can carry beside its handler.
 *
 * @example
 * route("/admin", () => "Admin", { meta: { role: "staff" } });
 */
export interface RouteOptions<P = Params> {
  /** Takes the route's upgrade requests, once every `onRequest` hook has let them pass. */
  upgrade?(c: Connection<P>, socket: Duplex, head: Buffer): unknown;
  /** Facts for tools that read `server.routes`. */
  readonly meta?: Readonly<Record<string, unknown>>;
}

/**
 * What `route` returns.
 *
 * @example
 * const pages: Route[] = [route("/", "Home"), route("/about", "About")];
 */
export interface Route {
  /** As written: `"GET api.example.test/users/:id"`, or `"404"`. */
  readonly pattern: string;
  /** Undefined if the route takes every method. */
  readonly method: string | undefined;
  readonly host: string | undefined;
  /** The pattern without method and host. */
  readonly path: string;
  /** Whether the path has a parameter, a wildcard or an optional part. */
  readonly hasParameters: boolean;
  readonly meta: Readonly<Record<string, unknown>>;
  readonly kind: ConnectionKind | undefined;
  /** The routes of a multi-route, most specific kind first; otherwise empty. */
  readonly members: readonly Route[];
  /** Undefined for a multi-route. */
  readonly handler: Handler | undefined;
  readonly upgrade: RouteOptions["upgrade"];
}

/** Any Answer but a function, so that a handler of the wrong type is not taken for content. */
type Fixed = Exclude<Answer, object> | (object & { call?: never }) | Readonly<Record<string, unknown>>;

/**
 * Pairs a pattern, `[METHOD ][HOST]/path`, with a handler or with fixed content.
 *
 * @example
 * export const user = route("GET /users/:id", (c) => h1({ text: c.params.id }));
 */
export function route<Pattern extends string>(
  pattern: Pattern,
  handler: Handler<Connection<ParamsOf<Pattern>>> | Fixed,
  options?: RouteOptions<ParamsOf<Pattern>>,
): Route;
/** A route for one kind of Connection: `route("/", MobileConnection, phone)`. */
export function route<Pattern extends string, C extends Connection>(
  pattern: Pattern,
  kind: ConnectionKind<C>,
  handler: Handler<C & Connection<ParamsOf<Pattern>>> | Fixed,
  options?: RouteOptions<ParamsOf<Pattern>>,
): Route;
/** Joins routes of one pattern; the most specific kind that matches answers. */
export function route(first: Route, ...others: Route[]): Route;
export function route(first: string | Route, ...rest: unknown[]): Route {
  if (isRoute(first)) return multiRoute([first, ...rest]);
  const { method, host, path, hasParameters } = parsePattern(first);
  const kind = isKind(rest[0]) ? (rest.shift() as ConnectionKind) : undefined;
  const [content, options = {}] = rest as [unknown, RouteOptions?];
  if (content === undefined || content === null || isSingleUse(content)) {
    throw new ToolipsError(
      "BAD_HANDLER",
      `The route ${describe(first)} got ${describe(content)}. Pass a handler, or content that can be served many times.`,
    );
  }
  return branded({
    pattern: first,
    method,
    host,
    path,
    hasParameters,
    meta: options.meta ?? {},
    kind: kind === Connection ? undefined : kind,
    members: [],
    handler: typeof content === "function" ? (content as Handler) : () => content as Answer,
    upgrade: options.upgrade?.bind(options),
  });
}

export function isRoute(value: unknown): value is Route {
  return typeof value === "object" && value !== null && brand in value;
}

function branded(fields: Route): Route {
  return Object.freeze(Object.defineProperty(fields, brand, { value: true }));
}

function isKind(value: unknown): boolean {
  return value === Connection || (typeof value === "function" && value.prototype instanceof Connection);
}

function depthOf({ kind }: Route): number {
  let depth = 0;
  for (let at = kind; at && at !== Connection; at = Object.getPrototypeOf(at)) depth++;
  return depth;
}

function multiRoute(given: unknown[]): Route {
  const members = new Set<Route>();
  const first = given[0] as Route;
  for (const value of given) {
    if (!isRoute(value) || value.pattern !== first.pattern) {
      throw new ToolipsError(
        "BAD_MULTI_ROUTE",
        `route(a, b) joins routes of one pattern, but got ${describe(first.pattern)} and ${describe(isRoute(value) ? value.pattern : value)}. Export different routes one by one, or in an array.`,
      );
    }
    for (const member of value.handler ? [value] : value.members) members.add(member);
  }
  const sorted = [...members].sort((a, b) => depthOf(b) - depthOf(a));
  const twin = sorted.find((member, index) => sorted.findIndex((m) => m.kind === member.kind) !== index);
  if (twin) {
    throw new ToolipsError(
      "ROUTE_CLASH",
      `The multi-route ${describe(first.pattern)} has two routes for ${twin.kind?.name ?? "Connection"}. Give each its own kind of Connection.`,
    );
  }
  const meta = Object.assign({}, ...sorted.map((member) => member.meta));
  return branded({
    ...first,
    meta,
    kind: undefined,
    members: sorted,
    handler: undefined,
    upgrade: undefined,
  });
}
