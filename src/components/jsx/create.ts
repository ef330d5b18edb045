// The functions that compiled JSX calls.
import { describe, ToolipsError } from "../../base/error.ts";
import { Component } from "../element/component.ts";
import { withKey } from "../element/key.ts";
import type { PropValues } from "../element/props.ts";
import { type Child, type Content, flatten, isServable, SERVABLE } from "../element/servable.ts";
import { EXPAND, type Expandable, expand, type RenderContext } from "../render/expand.ts";
import { render } from "../render/render.ts";
import { elementOf } from "./element.ts";
import type { JSX } from "./types.ts";

/** Text, or several parts, or none. Left bare, a builder would take a string for a name, and a route a list for JSON. */
class Group implements Expandable {
  readonly #content: Content[];

  constructor(content: Content[]) {
    this.#content = content;
  }

  [SERVABLE](): Child {
    return this.#content;
  }

  [EXPAND](context: RenderContext, depth: number): Content[] {
    return expand(this.#content, context, depth + 1);
  }

  toString(): string {
    return render(this);
  }
}

function call(tag: unknown, props: PropValues): JSX.Element {
  if (typeof tag !== "function") {
    throw new ToolipsError(
      "BAD_TAG",
      `A JSX tag is a function or the name of an element, but ${describe(tag)} came. Check its import; to show a Servable, write it in braces.`,
    );
  }
  const result: unknown = tag(props);
  if (props.key == null && isServable(result)) return result as JSX.Element;
  if (result instanceof Component) return result.keyed(props.key);
  const content = props.key == null ? flatten(result) : withKey(flatten(result), props.key);
  return (content.length === 1 && isServable(content[0]) ? content[0] : new Group(content)) as JSX.Element;
}

/** What a compiler calls for each element, with the children among the props. */
export function jsx(tag: JSX.ElementType, props: object, key?: unknown): JSX.Element {
  const given = props as PropValues;
  if (typeof tag === "string") return elementOf(tag, given, key);
  // A key among the props came from a spread that was written later, and so wins.
  if (key === undefined || given.key !== undefined) return call(tag, given);
  // V8 is several times slower to add a property after a spread than before one.
  const keyed = { key, ...given };
  keyed.key = key;
  return call(tag, keyed);
}

/**
 * What a compiler calls for an element whose `key` follows a spread, and for every element in its classic mode.
 *
 * @example
 * createElement("li", { key: 1 }, "Fig");
 */
export function createElement(
  tag: JSX.ElementType,
  props?: object | null,
  ...children: unknown[]
): JSX.Element {
  // Babel and Oxc add these two in development.
  const { __self, __source, ...given } = (props ?? {}) as Record<string, unknown>;
  if (children.length > 0) given.children = children.length === 1 ? children[0] : children;
  return jsx(tag, given);
}

/**
 * Groups children with no element around them, as `<>…</>` does. Its `key` goes to its first element.
 *
 * @example
 * <Fragment key="fig"><dt>Fig</dt><dd>A fruit</dd></Fragment>;
 */
export function Fragment(props: { children?: Child }): Child {
  return props.children;
}
