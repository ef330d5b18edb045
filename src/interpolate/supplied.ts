// The names that a caller supplies, and their values.

import { describe, ToolipsError } from "../base/error.ts";
import type { Component } from "../components/element/component.ts";
import { isComponent, isServable } from "../components/element/servable.ts";

/**
 * What fills placeholders: an object of values by name, a named Component, or a list of those.
 *
 * @example
 * const supplied: Supplied = [{ who: "Ada" }, button("more", { text: "More" })];
 */
export type Supplied = Component | readonly Supplied[] | object;

/** Stands for the value of a name that is not supplied. */
export const ABSENT: unique symbol = Symbol("absent");

/** Brings what was supplied into objects of values. A later one wins over an earlier. */
export function scopesOf(supplied: readonly unknown[]): readonly object[] {
  const only = supplied.length === 1 ? supplied[0] : undefined;
  const isLiteral = only != null && only.constructor === Object && !isServable(only);
  return isLiteral ? (supplied as object[]) : addScopes(supplied, []);
}

function addScopes(supplied: readonly unknown[], scopes: object[]): object[] {
  let components: Record<string, Component> | undefined;
  for (const one of supplied) {
    if (isComponent(one) && one.name !== undefined) {
      if (components === undefined || scopes.at(-1) !== components) {
        components = Object.create(null) as Record<string, Component>;
        scopes.push(components);
      }
      components[one.name] = one;
    } else if (Array.isArray(one)) addScopes(one, scopes);
    else if (one instanceof Map) scopes.push(Object.fromEntries(one));
    else if (typeof one === "object" && one !== null && !isServable(one) && !(one instanceof Promise)) {
      scopes.push(one);
    } else {
      const came = isComponent(one) ? `${one.label}, which has no name,` : describe(one);
      throw new ToolipsError(
        "BAD_VALUE",
        `Placeholders are filled from objects of values and from named Components, but ${came} came. Give it a name, as in { content: value }.`,
      );
    }
  }
  return scopes;
}

/** The same text as an object's key, by which each later look-up is quicker. */
export function interned(name: string): string {
  return Object.keys({ [name]: 0 })[0] as string;
}

/** Own properties and a class's getters count. Inherited methods, such as `toString`, do not. */
export function member(holder: unknown, key: string): unknown {
  if (typeof holder !== "object" || holder === null) return ABSENT;
  const value = (holder as Record<string, unknown>)[key];
  // Nothing that every object inherits is a string, a number, a boolean or a list, so most need no second look.
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
  if (key !== "__proto__" && Array.isArray(value)) return value;
  if (Object.hasOwn(holder, key)) return value;
  return key in holder && key !== "__proto__" && typeof value !== "function" ? value : ABSENT;
}

/** The value of a name. `path` is the name split at its dots. */
export function lookUp(scopes: readonly object[], name: string, path: readonly string[]): unknown {
  for (let index = scopes.length - 1; index >= 0; index--) {
    let value = member(scopes[index], name);
    if (value === ABSENT && path.length > 1) value = path.reduce<unknown>(member, scopes[index]);
    if (value !== ABSENT) return value;
  }
  return ABSENT;
}

/** The supplied names that `name` might be a slip for. */
export function namesNear(scopes: readonly object[], name: string): string[] {
  const names = scopes.flatMap((scope) => Object.keys(scope));
  const path = name.split(".").slice(0, 8);
  for (let length = 1; length < path.length; length++) {
    const start = path.slice(0, length);
    const holder = lookUp(scopes, start.join("."), start);
    if (typeof holder !== "object" || holder === null) continue;
    for (const key of Object.keys(holder)) names.push(`${start.join(".")}.${key}`);
  }
  return names;
}
