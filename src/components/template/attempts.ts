// Compiled forms of the elements that need a Component only for some values. See `variants.ts`.
import { isText } from "../element/props.ts";
import type { Content } from "../element/servable.ts";
import { buildNodes } from "./build.ts";
import type { ElementNode, TemplateNode } from "./nodes.ts";
import { type Pieces, soleSlot, type Values } from "./pieces.ts";
import type { HoleAppender, Program } from "./program.ts";
import {
  followedBy,
  isLoose,
  looseWriter,
  takes,
  valueReader,
  variantOf,
  withoutValue,
  withProp,
} from "./variants.ts";

/** Adds an element as a `HoleAppender` does, or gives `undefined` if these values take Components. */
export type Attempt = (...given: Parameters<HoleAppender>) => string | undefined;

/** Gives a function that makes Markup of one element of a template. */
export type PartMaker = (node: ElementNode) => (values: Values) => Content;

/** Markup that may be an option. */
export interface Option {
  /** Itself as it stands in a select whose value is `chosen`, or `undefined` if that takes Components. */
  asOption(chosen: string): Content | undefined;
}

/** Gives a function that lists some nodes, with each element as Markup of its own. */
export function lister(nodes: readonly TemplateNode[], partOf: PartMaker): (values: Values) => Content[] {
  const parts = nodes.map((node) => (typeof node === "object" ? partOf(node) : [node]));
  return (values) => {
    const all: Content[] = [];
    for (const part of parts) {
      if (typeof part === "function") all.push(part(values));
      else buildNodes(part, values, all);
    }
    return all;
  };
}

/** Puts each of a new list's options as it stands in a select whose value is `chosen`, if all can stay compiled. */
export function chooseAmong(options: Content[], chosen: string): Content[] | undefined {
  for (let at = 0; at < options.length; at++) {
    const one = options[at] as Content & Partial<Option>;
    const option = typeof one === "string" ? one : one.asOption?.(chosen);
    if (option === undefined) return undefined;
    options[at] = option;
  }
  return options;
}

/** Compiles an element for the place of the one that is attempted, spelt as builders spell it. */
export type ElementCompiler = (node: ElementNode) => Program;

/** A select with a value, on a plain page. Its options become one more value. */
export function selectAttempt(
  node: ElementNode,
  partOf: PartMaker,
  compile: ElementCompiler,
): Attempt | undefined {
  const variant = variantOf(node);
  const valueIn = valueReader(node);
  if (!variant || !valueIn) return undefined;
  const bare = withoutValue(variant.node);
  const optionsIn = lister(node.children, partOf);
  let unset: Program | undefined;
  let set: Program | undefined;
  return (html, values, out, parent, within, depth) => {
    if (!takes(variant, values)) return undefined;
    const value = valueIn(values);
    if (value == null) {
      unset ??= compile(bare);
      return unset.append(html, values, out, parent, within, depth);
    }
    const options = isText(value) ? chooseAmong(optionsIn(values), `${value}`) : undefined;
    if (options === undefined) return undefined;
    set ??= compile({ ...bare, children: [values.length] });
    return set.append(html, followedBy(values, options), out, parent, within, depth);
  };
}

/** A textarea whose value is one hole, and so is its text. Compiled, it is 2.4 times as quick. */
export function textareaAttempt(node: ElementNode, compile: ElementCompiler): Attempt | undefined {
  const variant = variantOf(node);
  const given = node.props.find(({ name, fill }) => name === "value" && fill);
  const index = given && soleSlot(given.value as Pieces)?.index;
  if (!variant || index === undefined || node.children.length > 0) return undefined;
  const program = compile({ ...withoutValue(node), children: [index] });
  return (html, values, out, parent, within, depth) =>
    isText(values[index]) && takes(variant, values)
      ? program.append(html, values, out, parent, within, depth)
      : undefined;
}

/** An element with one loose prop. Its Program is given that prop's HTML in place of the value. */
export function looseAttempt(node: ElementNode, compile: ElementCompiler): Attempt | undefined {
  const { tag, props } = node;
  const loose = props.find(isLoose);
  if (!loose || !(tag.isVoid || tag.plain)) return undefined;
  const variant = variantOf({ ...node, props: props.filter((prop) => prop !== loose), children: [] });
  if (!variant || variant.callbacks.length > 0) return undefined;
  const writeLoose = looseWriter(node, loose);
  let program: Program | undefined;
  return (html, values, out, parent, within, depth) => {
    const own = takes(variant, values) ? writeLoose(values) : undefined;
    if (own === undefined) return undefined;
    program ??= compile(props.some(({ name }) => name === "id") ? node : withProp(node, "id", values.length));
    return program.append(html, own, out, parent, within, depth);
  };
}
