import { tagOf } from "../html/nesting.ts";
import type { Props } from "./attribute-types.ts";
import { Component, readArguments } from "./component.ts";
import type { Child, NonTextChild } from "./servable.ts";

/** A name must be a literal or a template with no white space, so that `li(userText)` is never a silent mistake. */
export type Name<N extends string> = string extends N
  ? "A first string is the element's name and must be a literal. For content write { text }; for a computed name, { id }."
  : N extends `${string}${" " | "\t" | "\n" | "\r" | "\u00a0"}${string}`
    ? "A first string is the element's name and can hold no white space. For content write { text }."
    : N;

/**
 * The first argument of a builder's last overload. The compiler reports only that overload, so it must say
 * the right thing of wrong props as well as of a wrong name.
 */
export type First<N, P> = N extends string ? Name<N> : P | NonTextChild;
export type Second<N, P> = [N] extends [string] ? P | Child : Child;

/**
 * Builds one kind of element from an optional name, optional props and children.
 *
 * @example
 * const box: Builder<"div"> = div;
 */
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
