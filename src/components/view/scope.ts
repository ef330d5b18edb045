// What stands around views without being an element: provided values and boundaries. Neither is part of an identity.
import { describe, ToolipsError } from "../../base/error.ts";
import { ignore } from "../../base/promises.ts";
import { Component } from "../element/component.ts";
import { withKey } from "../element/key.ts";
import { type Child, type Content, flatten, SERVABLE, type Servable } from "../element/servable.ts";
import { AROUND, EXPAND, type Expandable, expand, type RenderContext } from "../render/expand.ts";
import { now } from "../state/readers.ts";
import { runAhead } from "./ahead.ts";
import type { Definition } from "./instance.ts";
import { ownerOf } from "./owner.ts";
import type { Context } from "./self.ts";
import { ViewCall } from "./view.ts";

/** @internal The key of a boundary's entry in a scope. */
export const BOUNDARY: object = {};

function expandWith(
  key: object,
  value: unknown,
  all: Content[],
  context: RenderContext,
  depth: number,
): Content[] {
  const outer = context.scope;
  context.scope = { key, value, outer };
  try {
    return expand(all, context, depth + 1);
  } finally {
    context.scope = outer;
  }
}

class Provider implements Expandable {
  readonly #key: object;
  readonly #value: unknown;
  readonly #children: Content[];

  constructor(key: object, value: unknown, children: Content[]) {
    this.#key = key;
    this.#value = value;
    this.#children = children;
  }

  [SERVABLE](): Child {
    return expand([this]);
  }

  [EXPAND](context: RenderContext, depth: number): Servable | Content[] {
    if (context.keep() && context.waiter === undefined) return this;
    const content = expandWith(this.#key, this.#value, this.#children, context, depth);
    // The views that wait for a promise will need the value too.
    return context.keep() ? new Provider(this.#key, this.#value, content) : content;
  }

  withKey(key: unknown): Servable {
    return new Provider(this.#key, this.#value, withKey(this.#children, key));
  }
}

/**
 * Makes a value that views can read from around them, with no props in between.
 *
 * @example
 * const Theme = context("light");
 * const Label = view("Label", (_, self) => span({ class: self.use(Theme) }));
 * Theme.provide("dark", Label());
 */
export function context<T>(initial: T): Context<T> {
  const made: Context<T> = {
    initial,
    provide: (value, ...children) => new Provider(made, value, flatten(children)),
  };
  return made;
}

/**
 * What a `boundary` takes.
 *
 * @example
 * const props: BoundaryProps = { failed: () => p({ text: "This part is broken." }) };
 */
export interface BoundaryProps {
  /** Gives what shows in place of the children. `retry` tries them again, each view with fresh state. */
  failed(error: unknown, retry: () => void): Child;
  /** The children, as JSX and `html` give them. */
  children?: Child;
}

/** Showing `failed` takes a run of the boundary's owner. A route's content never runs again, so this stands in. */
const FRAME: Definition = { name: "boundary", render: ({ content }) => content };
const FAILED = 1;

class Boundary implements Expandable {
  readonly #failed: BoundaryProps["failed"];
  readonly #children: Content[];
  readonly #hasRunAhead: boolean;

  constructor(failed: BoundaryProps["failed"], children: Content[], hasRunAhead = false) {
    this.#hasRunAhead = hasRunAhead;
    this.#failed = failed;
    this.#children = children;
  }

  [SERVABLE](): Child {
    return expand([this]);
  }

  [EXPAND](context: RenderContext, depth: number): Servable | Content[] {
    if (!this.#hasRunAhead && context.waiter && !context.onlyLooks && now.rendering === undefined)
      return new Boundary(this.#failed, runAhead(this.#children, depth + 1), true)[EXPAND](context, depth);
    if (context.keepWith({ children: this.#children }, depth)) return this;
    const owner = ownerOf(context);
    if (!owner.canRunAgain) {
      const [first] = this.#children;
      const key =
        first instanceof ViewCall && first.props.key != null
          ? `${first.definition.name} ${first.props.key}`
          : null;
      return new ViewCall(FRAME, { content: this, key })[EXPAND](context, depth);
    }
    const { hasCallbacks, hasLoads, liveView } = context;
    try {
      context.holes[depth] = 0;
      const from = context.stream?.count ?? 0;
      const content = owner.attempt(() => expandWith(BOUNDARY, true, this.#children, context, depth));
      return context.stream?.guard(from, content, (error) => this.#failed(error, ignore), context) ?? content;
    } catch (error) {
      context.hasCallbacks = hasCallbacks;
      context.hasLoads = hasLoads;
      context.liveView = liveView;
      context.holes[depth] = FAILED;
      return expand(flatten(this.#failed(error, owner.contain(error))), context, depth + 1);
    }
  }

  /** A view in what `failed` gives is never one of the children. */
  [AROUND](hole: number): Component[] {
    return hole === FAILED ? [new Component("div", { key: "\0failed" })] : [];
  }

  withKey(key: unknown): Servable {
    return new Boundary(this.#failed, withKey(this.#children, key));
  }
}

/**
 * Contains the views among its children that throw, so that the rest of the page goes on.
 *
 * @example
 * boundary({ failed: (_, retry) => button({ text: "Try again" }).on("click", retry) }, Chart());
 */
export function boundary(props: BoundaryProps, ...children: Child[]): Servable {
  if (typeof props?.failed !== "function") {
    const why = `boundary takes { failed(error, retry) } first, but ${describe(props?.failed ?? props)} came.`;
    throw new ToolipsError("BAD_CALLBACK", why);
  }
  return new Boundary(props.failed, flatten([props.children, children]));
}
