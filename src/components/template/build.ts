// Makes Components of a template's tree, for a live page, for `children` and `find`, and for the few
// elements whose text depends on more than one value at a time.

import { describe, ToolipsError } from "../../base/error.ts";
import type { Props } from "../element/attribute-types.ts";
import { Component } from "../element/component.ts";
import { checkChildren } from "../element/props.ts";
import { type Content, isServable } from "../element/servable.ts";
import { attributeOf } from "../html/attributes.ts";
import { propFiller } from "./holes/attribute.ts";
import { directiveFiller, isDirective } from "./holes/directive.ts";
import { styleFiller } from "./holes/style.ts";
import { textOfValue } from "./holes/text.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import { fillerOf, MARK, type Pieces, piecesOf, soleSlot, type Values } from "./pieces.ts";

const SPREAD = /^\.\.\.\0(\d+)\0$/;

/** Joins a name or a value that has holes in it. */
export function joined(pieces: Pieces, values: Values, place: string): string {
  return fillerOf(pieces, () => (value) => textOfValue(value, place))(values);
}

function spreadOf(value: unknown): [string, unknown][] {
  if (value == null || value === false) return [];
  if (typeof value === "object" && !Array.isArray(value) && !isServable(value) && !("then" in value)) {
    return Object.entries(value);
  }
  throw new ToolipsError("BAD_ATTRIBUTE", `A spread takes an object of props, but ${describe(value)} came.`);
}

/** The props of an element, or without `tag` those of a function. Of two with one name, the later wins. */
export function propsOf(nodes: readonly PropNode[], values: Values, tag?: string): Record<string, unknown> {
  const props: Record<string, unknown> = {};
  for (const { name, value, fill, fixed } of nodes) {
    if (fixed !== undefined) props[name] = fixed;
    else if (fill) props[name] = fill(values);
    else if (!name.includes(MARK)) {
      const key = tag === undefined ? name : attributeOf(name).name;
      props[key] = checkedProp(name, value, values, tag);
    } else {
      const spread = SPREAD.exec(name);
      const entries = spread
        ? spreadOf(values[Number(spread[1])])
        : namedByHole(joined(piecesOf(name), values, "an attribute's name"), value, values, tag);
      for (const [given, one] of entries) {
        const key = tag === undefined ? given : attributeOf(given).name;
        Object.defineProperty(props, key, {
          value: one,
          enumerable: true,
          writable: true,
          configurable: true,
        });
      }
    }
  }
  return props;
}

function namedByHole(name: string, value: Pieces | true, values: Values, tag?: string): [string, unknown][] {
  return name === "" ? [] : [[name, checkedProp(name, value, values, tag)]];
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
    else if (typeof values[node] === "object") for (const one of values[node] as Content[]) into.push(one);
    else into.push(`${values[node]}`);
  }
  return into;
}
