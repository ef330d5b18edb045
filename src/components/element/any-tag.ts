// The builders that take their tag as an argument.
import { describe, ToolipsError } from "../../base/error.ts";
import { tagOf } from "../html/nesting.ts";
import { Component } from "../render/whole-documents.ts";
import type { Props } from "./attribute-types.ts";
import type { First, Second } from "./builder.ts";
import { readArguments } from "./component.ts";
import type { Child, NonTextChild } from "./servable.ts";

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
