import { describe, ToolipsError } from "../../base/error.ts";
import { isProps } from "../element/props.ts";
import {
  type Child,
  type Content,
  flatten,
  type PromisedChild,
  SERVABLE,
  type Servable,
  WRITE,
} from "../element/servable.ts";
import type { Tag } from "../html/nesting.ts";
import { EXPAND, type Expandable, expand, inUse, type RenderContext } from "../render/expand.ts";
import type { Output, Writer } from "../render/output.ts";
import { render } from "../render/render.ts";
import { writeAll } from "../render/serialize.ts";
import type { Definition, Props } from "./instance.ts";
import { ownerOf, type Placed } from "./owner.ts";
import type { ViewSelf } from "./self.ts";

/**
 * The props that a view is called with: its own, and a `key`, which tells an instance from the others of its view in
 * the same place. Children may also follow the props.
 *
 * @example
 * const props: ViewProps<{ title: string }> = { key: 7, title: "Milk" };
 */
export type ViewProps<P> = (P extends { children: infer Children }
  ? Omit<P, "children"> & { children?: Children }
  : P) & { key?: string | number | bigint | null | undefined };

/**
 * A view as `view` gives it: a function from props to a Servable.
 *
 * @example
 * const Title: View<{ text: string }> = view("Title", ({ text }) => h1({ text }));
 */
export interface View<P = object> {
  (
    ...given: Record<never, never> extends ViewProps<P>
      ? [props?: ViewProps<P>, ...children: ChildrenOf<P>]
      : [props: ViewProps<P>, ...children: ChildrenOf<P>]
  ): Servable;
  /** Only a type: the props as a JSX tag takes them, with the children among them. */
  readonly "~props"?: (props: P) => void;
}

/** A view that has no `children` prop would drop them. */
type ChildrenOf<P> = "children" extends keyof P ? Child[] : [];

const NO_PROPS: Props = /* @__PURE__ */ Object.freeze({});

/** @internal A view with its props. It runs when it is expanded. */
export class ViewCall implements Expandable, Writer, Placed {
  readonly definition: Definition;
  readonly props: Props;

  constructor(definition: Definition, props: Props) {
    this.definition = definition;
    this.props = props;
  }

  /** The same call with a key, unless it has one. */
  withKey(key: unknown): ViewCall {
    return this.props.key == null ? new ViewCall(this.definition, { ...this.props, key }) : this;
  }

  [SERVABLE](): Child {
    return this;
  }

  toString(): string {
    return render(this);
  }

  [EXPAND](context: RenderContext, depth: number, previous?: Content): Servable | Content[] {
    return context.keepWith(this.props, depth)
      ? this
      : ownerOf(context).place(this, context, depth, previous);
  }

  [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    return out.stubFor(this, within) ?? writeAll(expand([this]), out, parent, within, depth + 1);
  }
}

/**
 * Makes a component that owns its state. On a live page it runs again when state that it read has changed, and
 * only the difference is sent.
 *
 * @example
 * const Counter = view("Counter", (props: { step?: number }, self) => {
 *   const state = self.state({ count: 0 });
 *   return button({ text: state.count }).on("click", () => { state.count += props.step ?? 1; });
 * });
 */
export function view<P extends object = object>(
  name: string,
  // A render may pass any Child on, but may not give what is known to be a promise.
  render: (
    props: P,
    self: ViewSelf<P>,
  ) => Exclude<Child, PromisedChild> | (PromisedChild & { then?: undefined }),
): View<P> {
  if (typeof name !== "string" || name === "" || typeof render !== "function") {
    const came = typeof name === "string" && name !== "" ? render : name;
    const why = `view takes a name and a function, as in view("Counter", (props, self) => …), but ${describe(came)} came.`;
    throw new ToolipsError("BAD_VIEW", why);
  }
  inUse.views = true;
  const definition = { name, render } as unknown as Definition;
  const call = (props: unknown = NO_PROPS, ...children: unknown[]): Servable => {
    if (!isProps(props)) {
      const why = `The view ${name} takes an object of props first, but ${describe(props)} came. Write ${name}({}, child).`;
      throw new ToolipsError("BAD_VIEW", why);
    }
    return new ViewCall(definition, children.length > 0 ? { ...props, children: flatten(children) } : props);
  };
  return Object.defineProperty(call, "name", { value: name }) as View<P>;
}
