import { describe, ToolipsError } from "../../base/error.ts";
import { tagOf } from "../html/nesting.ts";
import type { Props } from "./attribute-types.ts";
import { Component, readArguments } from "./component.ts";
import type { Child, NonTextChild } from "./servable.ts";

/** A name must be a literal or a template, so that `li(userText)` is never a silent mistake. */
export type Name<N extends string> = string extends N
  ? "A first string is the element's name and must be a literal. For content write { text }; for a computed name, { id }."
  : N;

/**
 * The first argument of a builder's last overload. The compiler reports only that overload, so it must say
 * the right thing of wrong props as well as of a wrong name.
 */
type First<N, P> = N extends string ? Name<N> : P | NonTextChild;
type Second<N, P> = [N] extends [string] ? P | Child : Child;

/** Builds one kind of element from an optional name, optional props and children. */
export interface Builder<T extends string, P = Props<T>> {
  (props?: P | NonTextChild, ...children: Child[]): Component<T>;
  <const N>(name: First<N, P>, props?: Second<N, P>, ...children: Child[]): Component<T>;
}

/** Makes the builder of a tag. */
export function builder<T extends string, P = Props<T>>(name: T, svg = false): Builder<T, P> {
  const tag = tagOf(name, svg);
  return (...values: unknown[]) => {
    const made = new Component<T>(tag);
    readArguments(made, values);
    return made;
  };
}

/**
 * Builds an element of any tag: a custom element, or `html`, `style` and `var`, which have no builder.
 *
 * @example
 * element("my-chart", "sales", { kind: "bar" });
 */
export function element<T extends string>(
  tag: T,
  props?: Props<T> | NonTextChild,
  ...children: Child[]
): Component<T>;
export function element<T extends string, const N>(
  tag: T,
  name: First<N, Props<T>>,
  props?: Second<N, Props<T>>,
  ...children: Child[]
): Component<T>;
export function element(tag: string, ...values: unknown[]): Component {
  const made = new Component(tagOf(tag));
  readArguments(made, values);
  return made;
}

type Heading = "h1" | "h2" | "h3" | "h4" | "h5" | "h6";

/**
 * Builds the heading of a level from 1 to 6.
 *
 * @example
 * heading(2, { text: "Usage" });
 */
export function heading(
  level: number,
  props?: Props<"h1"> | NonTextChild,
  ...children: Child[]
): Component<Heading>;
export function heading<const N>(
  level: number,
  name: First<N, Props<"h1">>,
  props?: Second<N, Props<"h1">>,
  ...children: Child[]
): Component<Heading>;
export function heading(level: number, ...values: unknown[]): Component<Heading> {
  if (!/^[1-6]$/.test(`${level}`)) {
    throw new ToolipsError("BAD_TAG", `A heading's level is 1 to 6, but ${describe(level)} came.`);
  }
  return new Component(`h${level}` as Heading, ...(values as Child[]));
}
