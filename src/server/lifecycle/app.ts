import { describe, ToolipsError } from "../../base/error.ts";
import { type Extension, isExtension } from "../extension.ts";
import { parsePattern } from "../routing/pattern.ts";
import { isRoute, type Route } from "../routing/route.ts";

/**
 * A module, or any object, whose values include routes, Extensions and arrays of them.
 *
 * @example
 * const app: App = { home: route("/", () => "Hello") };
 */
export type App = object;

/** Gathers what an app exports, and refuses an app that is empty or whose routes clash. */
export function loadApp(app: App): { routes: Route[]; extensions: Extension[] } {
  if (typeof app !== "object" || app === null || app instanceof Promise) {
    throw new ToolipsError(
      "BAD_APP",
      `An app is a module or an object of routes and extensions, not ${describe(app)}. Pass { home }, or await import("./app.ts").`,
    );
  }
  const names = new Map<Route, string>();
  const extensions = new Set<Extension>();
  const seen = new Set<unknown>();
  const visit = (value: unknown, name: string): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    seen.add(value);
    if (isRoute(value)) names.set(value, name);
    else if (isExtension(value)) extensions.add(value);
    else if (Array.isArray(value))
      for (const [index, item] of value.entries()) visit(item, `${name}[${index}]`);
    else if (value === app || name === "default")
      for (const [key, item] of Object.entries(value)) visit(item, key);
  };
  visit(app, "app");

  for (const route of [...names.keys()]) for (const member of route.members) names.delete(member);
  const byKey = new Map<string, Route>();
  for (const [route, name] of names) {
    const { key } = parsePattern(route.pattern);
    const other = byKey.get(key);
    if (other) {
      throw new ToolipsError(
        "ROUTE_CLASH",
        `The routes ${names.get(other)} (${describe(other.pattern)}) and ${name} (${describe(route.pattern)}) match the same requests. Change one pattern, or join routes for different kinds of Connection with route(a, b).`,
      );
    }
    byKey.set(key, route);
  }

  // An onStart hook may still add routes; listen() looks again after those have run.
  if (names.size === 0 && ![...extensions].some((e) => e.serves || e.onStart)) {
    throw nothingToServe(app);
  }
  return { routes: [...names.keys()], extensions: [...extensions] };
}

export function nothingToServe(app: App): ToolipsError {
  const found = Object.keys(app).slice(0, 10).join(", ") || "nothing";
  return new ToolipsError(
    "NOTHING_TO_SERVE",
    `The app exports no route (it exports ${found}). Add one: export const home = route("/", () => "Hello").`,
  );
}
