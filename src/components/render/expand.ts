// The step between building and writing: it runs the app's own Servables, each once, and leaves a tree that can
// be looked into and written without running any more of the app's code. It also finds out whether the tree has
// a server callback, so that a page is written once, in the spelling that it needs.
import { limits } from "../../base/limits.ts";
import type { Component } from "../element/component.ts";
import {
  type Content,
  checkDepth,
  flatten,
  isComponent,
  SERVABLE,
  type Servable,
  WRITE,
} from "../element/servable.ts";

/** The method by which a built-in Servable expands what it holds. */
export const EXPAND: unique symbol = Symbol.for("toolips.expand");

/** A Servable that holds others. It gives itself if none of them changed, and is never changed itself. */
export interface Expandable extends Servable {
  [EXPAND](context: RenderContext, depth: number): Servable | Content[];
}

/** What one expansion knows and finds out. */
export class RenderContext {
  hasCallbacks = false;
  /** The deep end of the path being expanded, kept to tell a cycle from mere depth. */
  trail: unknown[] | undefined = undefined;
}

/** Replaces each Servable of the app's own, at any depth, with what it stands for. What holds none is not copied. */
export function expand(all: Content[], context = new RenderContext(), depth = 0): Content[] {
  let changed: Content[] | undefined;
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content;
    const result = typeof one === "string" ? one : expandOne(one, context, depth);
    if (changed === undefined) {
      if (result === one) continue;
      changed = all.slice(0, index);
    }
    if (Array.isArray(result)) for (const part of result) changed.push(part);
    else changed.push(result);
  }
  return changed ?? all;
}

function expandOne(one: Servable, context: RenderContext, depth: number): Servable | Content[] {
  if (depth > 30 || depth >= limits.depth) checkDepth(one, context, depth);
  if (isComponent(one)) return expandElement(one, context, depth);
  const expandItself = (one as Partial<Expandable>)[EXPAND];
  if (expandItself !== undefined) return expandItself.call(one, context, depth);
  return WRITE in one ? one : expand(flatten(one[SERVABLE]()), context, depth + 1);
}

function expandElement(element: Component, context: RenderContext, depth: number): Component {
  const { content, extras } = element;
  if (extras !== undefined) {
    if (extras.compressed !== undefined) {
      context.hasCallbacks ||= extras.compressed.hasCallbacks(element);
      return element;
    }
    if (extras.bindings?.some(({ callback }) => callback !== undefined)) context.hasCallbacks = true;
  }
  if (content === undefined || typeof content === "string") return element;
  const inside = Array.isArray(content)
    ? expand(content, context, depth + 1)
    : expandOne(content, context, depth + 1);
  if (inside === content) return element;
  return Object.assign(Object.create(Object.getPrototypeOf(element)), element, { content: inside });
}
