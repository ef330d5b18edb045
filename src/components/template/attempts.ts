// Compiled forms of the elements that need a Component only for some values. See `variants.ts`.
import type { Content } from "../element/servable.ts";
import { Chunk } from "../render/chunk.ts";
import { buildNodes } from "./build.ts";
import { appendChild } from "./children.ts";
import type { ElementNode, TemplateNode } from "./nodes.ts";
import type { Pieces, Slot, Values } from "./pieces.ts";
import type { HoleAppender, Program } from "./program.ts";
import { isLoose, isText, looseWriter, takes, valueReader, variantOf } from "./variants.ts";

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

/** A select with a value, on a plain page. `inside` is the `within` of its options. */
export function selectAttempt(
  node: ElementNode,
  inside: number,
  level: number,
  partOf: PartMaker,
  compileStart: (node: ElementNode) => Program,
): Attempt | undefined {
  const variant = variantOf({ ...node, children: [] });
  const valueIn = valueReader(node);
  if (!variant || !valueIn) return undefined;
  const start = compileStart({ ...node, props: node.props.filter(({ name }) => name !== "value") });
  const end = new Chunk(node.tag.close);
  const optionsIn = lister(node.children, partOf);
  return (html, values, out, parent, within, depth) => {
    const value = takes(variant, values) ? valueIn(values) : undefined;
    if (!isText(value)) return undefined;
    const options = optionsIn(values);
    for (let at = 0; at < options.length; at++) {
      const one = options[at] as Content & Partial<Option>;
      const option = typeof one === "string" ? one : one.asOption?.(`${value}`);
      if (option === undefined) return undefined;
      options[at] = option;
    }
    const opened = start.append(html, values, out, parent, within, depth);
    const filled = appendChild(opened, options, out, node.tag, inside, depth + level + 1);
    out.held = end.behind(out.held);
    return filled;
  };
}

/** An element with one loose prop. Its Program is given that prop's HTML in place of the value. */
export function looseAttempt(node: ElementNode, compileWhole: () => Program): Attempt | undefined {
  const { tag, props } = node;
  const loose = props.find(isLoose);
  if (!loose || !(tag.isVoid || tag.plain)) return undefined;
  const variant = variantOf({ ...node, props: props.filter((prop) => prop !== loose), children: [] });
  if (!variant || variant.callbacks.length > 0) return undefined;
  const program = compileWhole();
  const { index } = (loose.named as Pieces).slots[0] as Slot;
  const writeLoose = looseWriter(node, loose);
  return (html, values, out, parent, within, depth) => {
    const attributes = takes(variant, values) ? writeLoose(values) : undefined;
    if (attributes === undefined) return undefined;
    const own = values.slice();
    own[index] = attributes;
    return program.append(html, own, out, parent, within, depth);
  };
}
