import { METHODS } from "node:http";
import { addRoute, createRouter, type InferRouteParams } from "rou3";
import { describe, nearest, ToolipsError } from "../../base/error.ts";

/**
 * Parameters by name, decoded.
 *
 * @example
 * route("/users/:id", (c) => `User ${c.params.id}`);
 */
export type Params = Readonly<Record<string, string | undefined>>;

/** The parameters of a pattern: `ParamsOf<"GET /users/:id">` is `{ id: string }`. */
export type ParamsOf<Pattern extends string> = string extends Pattern
  ? Params
  : Pattern extends `${string}/${infer Path}`
    ? InferRouteParams<`/${Path}`>
    : Params;

interface ParsedPattern {
  readonly method: string | undefined;
  readonly host: string | undefined;
  readonly path: string;
  readonly hasParameters: boolean;
  /** The same for two patterns that match the same requests. */
  readonly key: string;
}

export const notFoundPattern = "404";
/** rou3 recurses for each segment, and makes a route for each choice among the optional parts. */
const [LONGEST_PATH, MOST_MODIFIERS] = [1000, 8];

export function parsePattern(pattern: string): ParsedPattern {
  if (pattern === notFoundPattern) {
    return { method: undefined, host: undefined, path: pattern, hasParameters: false, key: pattern };
  }
  const refuse = (why: string) =>
    new ToolipsError(
      "BAD_PATTERN",
      `The route pattern ${describe(pattern)} ${why}. Write [METHOD ][HOST]/path, such as "/users/:id" or "POST /items", or "404".`,
    );
  const parts = typeof pattern === "string" ? /^(?:([^\s/]+) +)?([^\s/]*)(\/.*)$/.exec(pattern) : null;
  if (!parts) throw refuse("has no path that starts with a slash");
  const [, method, hostText = "", path = "/"] = parts;
  if (method !== undefined && !METHODS.includes(method)) {
    throw refuse(`has an unknown method (did you mean ${nearest(method.toUpperCase(), METHODS)}?)`);
  }
  const host = hostText.toLowerCase() || undefined;
  if (host && !/^(?:localhost|\[[\da-f:]+\]|(?:\*|[\w-]+)(?:\.[\w-]+)+|\*\.[\w-]+)$/.test(host)) {
    throw refuse(
      `starts with ${describe(hostText)}, which is not a host such as example.test or *.example.test (no port); is a leading slash missing?`,
    );
  }
  if (path.length > LONGEST_PATH) throw refuse(`has a path of more than ${LONGEST_PATH} characters`);
  const unescaped = path.replace(/\\./g, "");
  const hasParameters = /[:*({]/.test(unescaped);
  if (unescaped.replace(/\([^()]*\)/g, "").split(/[?+]|\*+/).length - 1 > MOST_MODIFIERS)
    throw refuse(`has more than ${MOST_MODIFIERS} optional or repeated parts`);
  try {
    addRoute(createRouter(), "", path);
  } catch (error) {
    throw refuse(`is not valid (${(error as Error).message.replace(/^rou3: /, "")})`);
  }
  const shape = path
    .replace(/\*\*:\w+/g, ":name+")
    .replace(/(?<!\\|\(\?):\w+/g, ":")
    .replace(/\/(?:\*\*|:\*)/g, "/*")
    .replace(/\/+$/, "");
  return { method, host, path, hasParameters, key: `${method ?? ""} ${host ?? ""}${shape}` };
}
