// The step between building and writing: it runs the app's own Servables and views, each once, and leaves a tree
// that can be looked into and written without running any more of the app's code. It also finds out whether the tree
// needs a live page, so that a page is written once, in the spelling that it needs.
import { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import type { Component } from "../element/component.ts";
import {
  type Child,
  type Content,
  checkDepth,
  flatten,
  isComponent,
  Promised,
  promiseRefused,
  SERVABLE,
  type Servable,
  WRITE,
} from "../element/servable.ts";
import { now } from "../state/readers.ts";

/** The method by which a built-in Servable expands what it holds. */
export const EXPAND: unique symbol = Symbol.for("toolips.expand");
/** The method by which Markup gives the elements around one of its holes, for the identity of a view there. */
export const AROUND: unique symbol = Symbol.for("toolips.around");

/** Plain output is expanded only once a view is defined, since nothing else needs it and it takes a walk. */
export const inUse = { views: false };

/** A Servable that holds others. It gives itself if none of them changed, and is never changed itself. */
export interface Expandable extends Servable {
  /** `previous` is what stands before it in the list that is being made. */
  [EXPAND](context: RenderContext, depth: number, previous?: Content): Servable | Content[];
  [AROUND]?(hole: number): Component[];
}

/** A provided value or a boundary, with those around it. */
export interface Scope {
  readonly key: object;
  readonly value: unknown;
  readonly outer: Scope | undefined;
}

/** The key of the scope's entry for the server's `basePath`. */
export const BASE_PATH: object = {};

/** The scope around all of a page's content. */
export function outermostScope(basePath: string): Scope | undefined {
  return basePath ? { key: BASE_PATH, value: basePath, outer: undefined } : undefined;
}

/** What waits for the promises that an expansion meets. See `slow/waiting.ts`. */
export interface Waiter {
  /** Gives what stands for a promise. */
  take(promised: Promised, context: RenderContext, depth: number): Servable | Content[];
  /** Waits for the promises in what a view is given, which its render could not. */
  lookInto(props: Readonly<Record<string, unknown>>, context: RenderContext, depth: number): void;
}

/** What a boundary needs of the deferred parts of an answer. See `slow/part-stream.ts`. */
export interface Stream {
  /** How many places for parts there have been. */
  readonly count: number;
  /** Gives a boundary's children a place of their own, if they hold parts: those from the count `from` on. */
  guard(
    from: number,
    content: Content[],
    failed: (error: unknown) => Child,
    context: RenderContext,
  ): Content[];
}

/** The run of a view on a live page, whose last run has left views that need not run again. */
export interface Skipper {
  /** Places the unchanged views from `from` on, after the one that it placed last. Gives the index after them. */
  skip(all: readonly Content[], from: number): number;
}

/** What one expansion knows and finds out. */
export class RenderContext {
  hasCallbacks = false;
  /** The name of a view that works only on a live page. */
  liveView: string | undefined = undefined;
  /** Whether such a view has a load, and so would stay empty anywhere else. */
  hasLoads = false;
  /** The run of the view whose output this is. See `view/owner.ts`. */
  owner: object | undefined = undefined;
  /** What the owner gave for the view that it placed last, if that owner is a Skipper. */
  placed: object | undefined = undefined;
  /** Makes the owner when the first view is met. Without it, views run once and keep nothing. */
  firstOwner: (() => object) | undefined = undefined;
  /** The boundaries and provided values since the owner's output began. */
  scope: Scope | undefined = undefined;
  /** Leaves views for a later expansion. */
  keepsViews = false;
  /** Whether it has left any. */
  keptViews = false;
  /** Replaces the views that an earlier expansion ran for a live page with their output. */
  inlinesViews = false;
  /** Without one, a promise is refused. */
  waiter: Waiter | undefined = undefined;
  /** Only looks for promises, and runs none of the app's code. */
  onlyLooks = false;
  /** Takes the deferred parts of an answer. */
  stream: Stream | undefined = undefined;
  /** What is being expanded at each depth, and for Markup, which of its holes. */
  readonly trail: unknown[] = [];
  readonly holes: number[] = [];

  /** Whether a view, or what stands around views, is to stay as it is. */
  keep(): boolean {
    this.keptViews ||= this.keepsViews;
    return this.keepsViews;
  }

  /** The same for a view, which also stays while a promise in its props is open. */
  keepWith(props: Readonly<Record<string, unknown>>, depth: number): boolean {
    if (this.waiter !== undefined && now.rendering === undefined) this.waiter.lookInto(props, this, depth);
    return this.keep();
  }

  /** Throws if a view needs a live page. `what` is the place that has none. */
  refuseLiveView(what: string): void {
    if (this.liveView === undefined) return;
    const why = `${what} cannot hold the view ${this.liveView}, which has a callback, a mount, a load or shared state and so needs a live page.`;
    throw new ToolipsError("BAD_VIEW", why);
  }
}

/** Replaces each Servable of the app's own, at any depth, with what it stands for. What holds none is not copied. */
export function expand(all: Content[], context = new RenderContext(), depth = 0): Content[] {
  let changed: Content[] | undefined;
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content;
    const result =
      typeof one === "string" ? one : expandOne(one, context, depth, changed?.[changed.length - 1]);
    if (changed === undefined) {
      if (result === one) continue;
      changed = all.slice(0, index);
    }
    if (!Array.isArray(result)) changed.push(result);
    else for (let at = 0; at < result.length; at++) changed.push(result[at] as Content);
    if (result === context.placed) index = (context.owner as Skipper).skip(all, index + 1) - 1;
  }
  return changed ?? all;
}

function expandOne(
  one: Servable,
  context: RenderContext,
  depth: number,
  previous?: Content,
): Servable | Content[] {
  context.trail[depth] = one;
  if (depth >= limits.depth) checkDepth(one, context, depth);
  if (isComponent(one)) return expandElement(one, context, depth);
  const expandItself = (one as Partial<Expandable>)[EXPAND];
  if (expandItself !== undefined) return expandItself.call(one, context, depth, previous);
  if (one instanceof Promised) return expandPromised(one, context, depth);
  return WRITE in one || context.onlyLooks ? one : expand(flatten(one[SERVABLE]()), context, depth + 1);
}

function expandPromised(promised: Promised, context: RenderContext, depth: number): Servable | Content[] {
  const isInView = now.rendering !== undefined;
  if (context.waiter !== undefined && !isInView) return context.waiter.take(promised, context, depth);
  if (context.keep()) return promised;
  // A view may show what its route has waited for.
  if (isInView && promised.isAwaited) return expand(promised.read(), context, depth + 1);
  throw promiseRefused("A promise");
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
  return element.withContent(inside);
}

/** A context that runs the app's own Servables, and leaves views until it is known where they stand. */
export function keepingViews(): RenderContext {
  const context = new RenderContext();
  context.keepsViews = true;
  return context;
}
