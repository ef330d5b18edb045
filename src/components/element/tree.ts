// Walks over trees of Components. Markup is looked into, but renders as before unless a walk ends inside it.

import { describe, nearest, ToolipsError } from "../../base/error.ts";
import { TOP } from "../html/nesting.ts";
import { Output } from "../render/output.ts";
import type { Component } from "./component.ts";
import {
  type Content,
  checkDepth,
  flatten,
  isComponent,
  PARTS,
  SERVABLE,
  type Servable,
  WRITE,
} from "./servable.ts";

/** What a walk needs of Markup. */
interface Walkable extends Servable {
  readonly children: readonly Content[];
  peek(): Content[];
  copyWith(change: (all: Content[]) => Content[]): Content[];
}

function isMarkup(servable: Servable): servable is Walkable {
  return PARTS in servable && "peek" in servable;
}

function childrenOf(servable: Servable): Content[] {
  if (isMarkup(servable)) return servable.peek();
  if (!(WRITE in servable)) return flatten(servable[SERVABLE]());
  const known = servable as { children?: Content[]; [PARTS]?(parent: typeof TOP, within: number): Content[] };
  return known.children ?? known[PARTS]?.(TOP, 0) ?? [];
}

/** Visits all content in document order until `visit` returns true. `siblings` is the list that holds it. */
function walk(
  siblings: Content[],
  visit: (content: Content, siblings: Content[]) => boolean,
  out = new Output(),
  depth = 0,
): boolean {
  return siblings.some((content) => {
    if (visit(content, siblings)) return true;
    if (typeof content === "string") return false;
    checkDepth(content, out, depth);
    const ended = walk(childrenOf(content), visit, out, depth + 1);
    if (ended && isMarkup(content)) void content.children;
    return ended;
  });
}

/** The first Component of that name. */
export function findIn(content: Content[], name: string): Component | undefined {
  let found: Component | undefined;
  walk(content, (one) => {
    if (isComponent(one) && one.name === name) found = one;
    return found !== undefined;
  });
  return found;
}

/** Removes the first Component of that name from inside `parent`. */
export function removeIn(parent: Component, name: string): void {
  const names: string[] = [];
  const removed = walk(parent.children, (one, siblings) => {
    if (!isComponent(one) || one.name === undefined) return false;
    names.push(one.name);
    return one.name === name && siblings.splice(siblings.indexOf(one), 1).length > 0;
  });
  if (!removed) throw unknownName(name, parent.label, names);
}

/** The error for a name that nothing has. */
export function unknownName(name: string, place: string, names: Iterable<string>): ToolipsError {
  const close = nearest(name, names);
  const advice = close === undefined ? "Nothing there has a name." : `Did you mean ${describe(close)}?`;
  return new ToolipsError("UNKNOWN_NAME", `No element in ${place} is named ${describe(name)}. ${advice}`);
}

/** All the text in some content. */
export function textOf(content: Content[]): string {
  let text = "";
  walk(content, (one) => {
    text += typeof one === "string" ? one : isComponent(one) ? (one.extras?.code ?? "") : "";
    return false;
  });
  return text;
}

/** A deep copy of a Component. Styles and users' own Servables are shared, not copied. */
export function copyOf<T extends Component>(original: T, out = new Output(), depth = 0): T {
  checkDepth(original, out, depth);
  const copyOne = (child: Content): Content[] => {
    if (isComponent(child)) return [copyOf(child, out, depth + 1)];
    return typeof child !== "string" && isMarkup(child)
      ? child.copyWith((all) => all.flatMap(copyOne))
      : [child];
  };
  const copy: T = Object.assign(Object.create(Object.getPrototypeOf(original)), original);
  copy.children = original.children.flatMap(copyOne);
  return copy.extras?.compressed ? copy.extend({}) : copy;
}
