// Makes Components of a template's tree, for a live page, for `children` and `find`, and for the few
// elements whose text depends on more than one value at a time.

import { describe, ToolipsError } from "../../base/error.ts";
import type { Props } from "../element/attribute-types.ts";
import { Component } from "../element/component.ts";
import { checkChildren } from "../element/props.ts";
import { type Content, isServable } from "../element/servable.ts";
import { attributeOf } from "../html/attributes.ts";
import { define } from "../state/values.ts";
import { propFiller } from "./holes/attribute.ts";
import { directiveFiller, isDirective } from "./holes/directive.ts";
import { styleFiller } from "./holes/style.ts";
import { textOfValue } from "./holes/text.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import { type Pieces, type Slot, soleSlot, type Values } from "./pieces.ts";

/** The method by which a template that only stands in for a Component gives that. See `variants.ts`. */
export const UNFOLD: unique symbol = Symbol("toolips.unfold");

interface StandIn {
  [UNFOLD](): Component | undefined;
}

/** Joins a name or a value that has holes in it. */
export function joined({ parts, slots }: Pieces, values: Values, place: string): string {
  let text = parts[0] as string;
  for (let at = 0; at < slots.length; at++)
    text += textOfValue(values[(slots[at] as Slot).index], place) + parts[at + 1];
  return text;
}

export function isSpreadable(value: unknown): value is Readonly<Record<string, unknown>> {
  return (
    typeof value === "object" && !Array.isArray(value) && !isServable(value) && !("then" in (value as object))
  );
}

function spreadOf(value: unknown): Readonly<Record<string, unknown>> {
  if (value == null || value === false) return {};
  if (isSpreadable(value)) return value;
  throw new ToolipsError("BAD_ATTRIBUTE", `A spread takes an object of props, but ${describe(value)} came.`);
}

/** The props of an element, or without `tag` those of a function. Of two with one name, the later wins. */
export function propsOf(nodes: readonly PropNode[], values: Values, tag?: string): Record<string, unknown> {
  const props: Record<string, unknown> = {};
  for (let at = 0; at < nodes.length; at++) {
    const { name, value, named, fill, fixed } = nodes[at] as PropNode;
    if (fixed !== undefined) props[name] = fixed;
    else if (fill) props[name] = fill(values);
    else if (named === undefined) props[keyOf(name, tag)] = checkedProp(name, value, values, tag);
    else if (isSpread(named)) {
      const spread = spreadOf(values[(named.slots[0] as Slot).index]);
      for (const given of Object.keys(spread)) define(props, keyOf(given, tag), spread[given]);
    } else {
      const given = joined(named, values, "an attribute's name");
      if (given !== "") define(props, keyOf(given, tag), checkedProp(given, value, values, tag));
    }
  }
  return props;
}

export const isSpread = ({ parts }: Pieces): boolean =>
  parts.length === 2 && parts[0] === "..." && parts[1] === "";

const keyOf = (name: string, tag: string | undefined): string =>
  tag === undefined ? name : attributeOf(name).name;

/** The props of a function, with all that can be known of them beforehand. */
export function functionProps(nodes: readonly PropNode[]): PropNode[] {
  return nodes.map((node) => {
    const { name, value, named } = node;
    if (named !== undefined) return node;
    if (value === true || value.slots.length === 0)
      return { name, value, fixed: value === true || (value.parts[0] as string) };
    const index = soleSlot(value)?.index;
    return index === undefined ? node : { name, value, fill: (values) => values[index] };
  });
}

/** The value of a prop whose element or name was not known when the template was read. */
function checkedProp(name: string, value: Pieces | true, values: Values, tag?: string): unknown {
  if (value === true) return true;
  if (value.slots.length === 0) return value.parts[0];
  if (tag !== undefined) return propFiller(tag, attributeOf(name), value)(values);
  const sole = soleSlot(value);
  if (sole) return values[sole.index];
  // A function may hand its props on to an element, so holes in code are made safe all the same.
  if (isDirective(name)) return directiveFiller(name, value)(values);
  return name === "style" ? styleFiller(value)(values) : joined(value, values, `the prop ${name}`);
}

/** Makes the Component of an element. */
export function buildElement(node: ElementNode, values: Values): Component {
  const { tag, props, children, code } = node;
  const element =
    props.length > 0
      ? new Component<string>(tag, propsOf(props, values, tag.name) as Props<string>)
      : new Component<string>(tag);
  if (code) element.text = code(values);
  else if (children.length > 0) {
    buildNodes(children, values, element.children);
    if (!tag.plain) checkChildren(element);
  }
  return element;
}

/** Makes Content of some nodes. The Servables in their holes keep their identity. */
export function buildNodes(nodes: readonly TemplateNode[], values: Values, into: Content[] = []): Content[] {
  for (const node of nodes) {
    if (typeof node === "string") into.push(node);
    else if (typeof node === "object") into.push(buildElement(node, values));
    else if (typeof values[node] === "object")
      for (const one of values[node] as (Content & Partial<StandIn>)[]) into.push(one[UNFOLD]?.() ?? one);
    else into.push(`${values[node]}`);
  }
  return into;
}
