// A key from a function's tag, a select's value and a spread all change an element after it was typed. Components can
// take any such change, but cost several times what compiled text does. So the usual ones are made to the template's
// tree, which is then compiled. What is here decides where that writes just what the Components would. A row with a
// keyed call is 2.7 times as quick for it, one with a select 4.5 times, and one with a spread twice.
import { isText } from "../element/props.ts";
import { type Attribute, attributeOf, isLiteral, writeAttribute } from "../html/attributes.ts";
import { SECTION, TABLE } from "../html/nesting.ts";
import { FIELDS } from "../render/serialize.ts";
import { isSpread, isSpreadable } from "./build.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import { type Pieces, type Slot, soleSlot, type Values } from "./pieces.ts";

const USUAL_TAGS = /^(br|col|hr|img|input|optgroup|option|pre|select|source|textarea|wbr)$/;
const USUAL_KINDS = /^(plain|url|id|value|key|event)$/;
const NO_SIBLINGS = {};

/** An element that can be changed in its compiled form. */
export interface Variant {
  readonly node: ElementNode;
  /** The numbers of the values in its attributes. */
  readonly texts: readonly number[];
  /** Those that are a whole `class` or `style`, and so may be a list or an object. */
  readonly looks: readonly { readonly index: number; readonly attribute: Attribute }[];
  /** Those of its event attributes. */
  readonly callbacks: readonly number[];
}

/** Gives `undefined` if the element or one inside it has rules of its own. Its nesting errors are a Component's too. */
export function variantOf(root: ElementNode): Variant | undefined {
  const texts: number[] = [];
  const looks: Variant["looks"][number][] = [];
  const callbacks: number[] = [];
  let isUsual = true;
  const visit = (node: ElementNode): ElementNode => {
    const { tag, props, children } = node;
    isUsual &&= tag.plain ? !(tag.sets & (TABLE | SECTION)) : USUAL_TAGS.test(tag.name);
    isUsual &&= new Set(props.map(({ name }) => name)).size === props.length;
    for (const { name, value, named } of props) {
      const kind = named ? "" : attributeOf(name).kind;
      isUsual &&= USUAL_KINDS.test(kind) && !/^(attributeName$|\d)/.test(name);
      if (kind === "key" ? value === true : kind === "event" && FIELDS.has(tag.name)) isUsual = false;
      if (value === true) continue;
      const sole = name === "class" || name === "style" ? soleSlot(value) : undefined;
      if (sole) looks.push({ index: sole.index, attribute: attributeOf(name) });
      else for (const { index } of value.slots) (kind === "event" ? callbacks : texts).push(index);
    }
    return {
      ...node,
      children: children.map((child) => (typeof child === "object" ? visit(child) : child)),
      line: undefined,
    };
  };
  const node = visit(root);
  return isUsual ? { node, texts, looks, callbacks } : undefined;
}

/** Whether the attributes hold nothing that a Component would treat in a way of its own. */
export function takes({ texts, looks, callbacks }: Variant, values: Values): boolean {
  for (const { index, attribute } of looks) if (!fits(attribute, values[index])) return false;
  for (let at = 0; at < texts.length; at++) if (!isScalar(values[texts[at] as number])) return false;
  for (let at = 0; at < callbacks.length; at++)
    if (typeof values[callbacks[at] as number] !== "function") return false;
  return true;
}

function isScalar(value: unknown): boolean {
  return isText(value) || typeof value === "boolean" || value == null;
}

function fits({ name }: Attribute, value: unknown): boolean {
  return isScalar(value) || (name === "class" ? Array.isArray(value) : name === "style" && isLiteral(value));
}

/** The values with one more. */
export function followedBy(values: Values, last: unknown): unknown[] {
  const all = new Array<unknown>(values.length + 1);
  for (let index = 0; index < values.length; index++) all[index] = values[index];
  all[values.length] = last;
  return all;
}

/** The element with one more prop, which the value numbered `index` fills. */
export function withProp(node: ElementNode, name: string, index: number): ElementNode {
  const value = { parts: ["", ""], slots: [{ index }] };
  const prop = { name, value, fill: (values: Values) => values[index] };
  return { ...node, props: [...node.props, prop], isStatic: false };
}

/** The option with `selected` as its last attribute. */
export function selected(node: ElementNode): ElementNode {
  return { ...node, props: [...node.props, { name: "selected", value: true, fixed: true }] };
}

/** The element without the `value` that its content stands for. */
export function withoutValue(node: ElementNode): ElementNode {
  return { ...node, props: node.props.filter(({ name }) => name !== "value") };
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

/**
 * Gives the values with a loose prop's HTML in place of its value, followed by the name that it gives the element. It
 * gives `undefined` if the prop has more than attributes that stand beside the typed ones.
 */
export function looseWriter(
  { tag, props }: ElementNode,
  loose: PropNode,
): (values: Values) => Values | undefined {
  const { index } = (loose.named as Pieces).slots[0] as Slot;
  const typed = props.map(({ name }) => name);
  const isNamed = typed.includes("id");
  const write = (name: string, value: unknown): string | undefined => {
    const attribute = attributeOf(name);
    const { kind } = attribute;
    const isAdded = (kind === "plain" || kind === "value" || attribute.isOneUrl) && !typed.includes(name);
    // An object keeps names that are numbers before its others.
    if (!isAdded || attribute.name !== name || name.charCodeAt(0) < 58 || !fits(attribute, value))
      return undefined;
    return writeAttribute(tag.name, attribute, value, NO_SIBLINGS);
  };
  const filled = (values: Values, html: string | undefined, id?: unknown): Values | undefined => {
    if (html === undefined) return undefined;
    const own = followedBy(values, id);
    own[index] = html;
    return own;
  };
  if (!isSpread(loose.named as Pieces)) {
    return (values) => {
      const name = values[index];
      if (name === "" || name == null || typeof name === "boolean") return filled(values, "");
      return typeof name === "string" ? filled(values, write(name, true)) : undefined;
    };
  }
  return (values) => {
    const spread = values[index];
    if (spread == null || spread === false) return filled(values, "");
    if (!isSpreadable(spread)) return undefined;
    let html = "";
    let id: unknown;
    for (const name of Object.keys(spread)) {
      const value = spread[name];
      if (name === "id" && !isNamed && isScalar(value)) id = value;
      else {
        const text = write(name, value);
        if (text === undefined) return undefined;
        html += text;
      }
    }
    return filled(values, html, id);
  };
}
