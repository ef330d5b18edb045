// A key from a function's tag, a select's value and a spread all change an element after it was typed. Components can
// take any such change, but cost several times what compiled text does. So the usual ones are made to the template's
// tree, which is then compiled. What is here decides where that writes just what the Components would. A row with a
// keyed call is 2.7 times as quick for it, one with a select 4.5 times, and one with a spread twice.
import { attributeOf, writeAttribute } from "../html/attributes.ts";
import { SECTION, TABLE } from "../html/nesting.ts";
import { FIELDS } from "../render/serialize.ts";
import { isSpread, isSpreadable } from "./build.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import type { Pieces, Slot, Values } from "./pieces.ts";

const USUAL_TAGS = /^(br|col|hr|img|input|optgroup|option|pre|select|source|textarea|wbr)$/;
const USUAL_KINDS = /^(plain|url|id|value|key|event)$/;
const NO_SIBLINGS = {};

/** An element that can be changed in its compiled form. */
export interface Variant {
  readonly node: ElementNode;
  /** The numbers of the values in its attributes. */
  readonly texts: readonly number[];
  /** Those of its event attributes. */
  readonly callbacks: readonly number[];
}

/** Gives `undefined` if the element or one inside it has rules of its own. Its nesting errors are a Component's too. */
export function variantOf(root: ElementNode): Variant | undefined {
  const texts: number[] = [];
  const callbacks: number[] = [];
  let isUsual = true;
  const visit = (node: ElementNode): ElementNode => {
    const { tag, props, children } = node;
    isUsual &&= tag.plain ? !(tag.sets & (TABLE | SECTION)) : USUAL_TAGS.test(tag.name);
    for (const { name, value, named } of props) {
      const kind = named ? "" : attributeOf(name).kind;
      isUsual &&= USUAL_KINDS.test(kind) && !/^(attributeName$|\d)/.test(name);
      if (kind === "key" ? value === true : kind === "event" && FIELDS.has(tag.name)) isUsual = false;
      if (value !== true)
        for (const { index } of value.slots) (kind === "event" ? callbacks : texts).push(index);
    }
    return {
      ...node,
      children: children.map((child) => (typeof child === "object" ? visit(child) : child)),
      line: undefined,
    };
  };
  const node = visit(root);
  return isUsual ? { node, texts, callbacks } : undefined;
}

/** Whether the attributes hold nothing that a Component would refuse or copy at once. */
export function takes({ texts, callbacks }: Variant, values: Values): boolean {
  for (let at = 0; at < texts.length; at++) if (!isScalar(values[texts[at] as number])) return false;
  for (let at = 0; at < callbacks.length; at++)
    if (typeof values[callbacks[at] as number] !== "function") return false;
  return true;
}

export function isText(value: unknown): value is string | number {
  return typeof value === "string" || typeof value === "number";
}

function isScalar(value: unknown): boolean {
  return isText(value) || typeof value === "boolean" || value == null;
}

/** The element with the value numbered `index` as its key. */
export function keyedBy(node: ElementNode, index: number): ElementNode {
  const value = { parts: ["", ""], slots: [{ index }] };
  const key = { name: "key", value, fill: (values: Values) => values[index] };
  return { ...node, props: [...node.props, key], isStatic: false };
}

/** The option with `selected` as its last attribute. */
export function selected(node: ElementNode): ElementNode {
  return { ...node, props: [...node.props, { name: "selected", value: true, fixed: true }] };
}

/** Gives the `value` of a select or an option, as a builder would be given it. */
export function valueReader({ props }: ElementNode): ((values: Values) => unknown) | undefined {
  const prop = props.findLast(({ name }) => name === "value");
  return prop && (prop.fill ?? (() => prop.fixed));
}

/** Gives what an option without a `value` stands for, if it holds only text. */
export function labelOf(children: readonly TemplateNode[], values: Values): string | undefined {
  let label = "";
  for (const child of children) {
    const text = typeof child === "number" ? values[child] : child;
    if (!isText(text)) return undefined;
    label += text;
  }
  return label.trim().replace(/[ \t\n\f\r]+/g, " ");
}

/** Whether a prop is a spread, or a hole that stands alone, as in `<input ${isOn && "checked"}>`. */
export function isLoose({ named, value }: PropNode): boolean {
  return named !== undefined && value === true && (isSpread(named) || named.parts.join() === ",");
}

/** Gives the HTML of a loose prop's value, unless it has more than attributes that stand beside the typed ones. */
export function looseWriter(
  { tag, props }: ElementNode,
  loose: PropNode,
): (values: Values) => string | undefined {
  const { index } = (loose.named as Pieces).slots[0] as Slot;
  const typed = props.map(({ name }) => name);
  const write = (name: string, value: unknown): string | undefined => {
    const attribute = attributeOf(name);
    const { kind } = attribute;
    const isAdded = (kind === "plain" || kind === "value" || attribute.isOneUrl) && !typed.includes(name);
    // An object keeps names that are numbers before its others.
    if (!isAdded || attribute.name !== name || name.charCodeAt(0) < 58 || !isScalar(value)) return undefined;
    return writeAttribute(tag.name, attribute, value, NO_SIBLINGS);
  };
  if (!isSpread(loose.named as Pieces)) {
    return (values) => {
      const name = values[index];
      if (typeof name === "string") return name === "" ? "" : write(name, true);
      return name == null || typeof name === "boolean" ? "" : undefined;
    };
  }
  return (values) => {
    const spread = values[index] as Record<string, unknown> | null | undefined | false;
    if (spread == null || spread === false) return "";
    if (!isSpreadable(spread)) return undefined;
    let html = "";
    for (const name of Object.keys(spread)) {
      const text = write(name, spread[name]);
      if (text === undefined) return undefined;
      html += text;
    }
    return html;
  };
}
