import { describe, ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import type { Props } from "../element/attribute-types.ts";
import { Component } from "../element/component.ts";
import { withKey } from "../element/key.ts";
import type { Markup } from "../element/markup.ts";
import { type Child, type Content, flatten, listOf } from "../element/servable.ts";
import { wellFormed } from "../html/escape.ts";
import { tagOf } from "../html/nesting.ts";
import { Comment } from "../html/parse.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import { buildNodes, functionProps, joined, propsOf } from "./build.ts";
import { settleChild } from "./children.ts";
import { type CallNode, type PropNode, type Reading, readTemplate } from "./nodes.ts";
import { markedText, soleSlot, type Values } from "./pieces.ts";
import { Shape } from "./shape.ts";
import { DocumentTemplate, Template } from "./template.ts";

/**
 * What may fill a hole: a child, an attribute's value, a callback, a tag, props or data. A promise must be of a child.
 *
 * @example
 * const card = (content: HoleValue) => html`<div class="card">${content}</div>`;
 */
export type HoleValue = Child | Callback | (object & { then?: never }) | { readonly [name: string]: unknown };

/** A call site, read. */
interface Site {
  readonly strings: TemplateStringsArray;
  readonly shape: Shape;
  /** Whether it has no calls, no conditional comments and no doctype. */
  readonly isSimple: boolean;
  readonly children: readonly number[];
  readonly calls: readonly Call[];
  readonly comments: Reading["comments"];
}

/** An element whose tag is a hole, with a Shape for each element among its children. */
interface Call {
  readonly node: CallNode;
  /** The number of the value that is all of the tag. */
  readonly tag: number | undefined;
  readonly props: readonly PropNode[];
  /** Whether it is a child of another call, whose function may look at what it gives. */
  readonly isHandedOn: boolean;
  readonly children: readonly (string | number | Shape)[];
}

const sites = new WeakMap<TemplateStringsArray, Site>();

/** The site that was called last. In a list it is called again at once, which saves the look-up. */
let last: Site | undefined;

function siteOf(strings: TemplateStringsArray): Site {
  if (last === undefined || last.strings !== strings) last = sites.get(strings) ?? readSite(strings);
  return last;
}

function readSite(strings: TemplateStringsArray): Site {
  if (!Array.isArray(strings) || !Array.isArray(strings.raw)) {
    throw new ToolipsError(
      "BAD_TEMPLATE",
      `html is a tag, as in html\`<p>…</p>\`, but it was called with ${describe(strings)}. For a string of your own HTML, use raw or interpolate.`,
    );
  }
  // An escape that JavaScript cannot read, such as CSS's \201C, leaves only the raw text.
  const parts = strings.raw.map((raw, index) => wellFormed(strings[index] ?? raw).replace(/\r\n?/g, "\n"));
  const marked = markedText(parts);
  checkSourceLength(marked.length, "The template");
  const { roots, doctype, children, calls, comments } = readTemplate(marked);
  const handedOn = new Set(calls.flatMap((node) => node.children));
  const callOf = (node: CallNode): Call => ({
    node,
    tag: soleSlot(node.tag)?.index,
    props: functionProps(node.props),
    isHandedOn: handedOn.has(node.index),
    children: node.children.map((child) => (typeof child === "object" ? new Shape([child]) : child)),
  });
  const shape = new Shape(roots, doctype);
  const isSimple = calls.length + comments.length === 0 && shape.doctype === "";
  const site = { strings, shape, isSimple, children, calls: calls.map(callOf), comments };
  sites.set(strings, site);
  return site;
}

function call(site: Call, values: Values): Content[] {
  const { node, children } = site;
  const tag = site.tag === undefined ? joined(node.tag, values, "a tag's name") : values[site.tag];
  if (typeof tag === "string") {
    const kind = tagOf(tag);
    const props = propsOf(node.props, values, kind.name) as Props<string>;
    return [new Component<string>(kind, props, buildNodes(node.children, values))];
  }
  if (typeof tag !== "function") {
    throw new ToolipsError(
      "BAD_TAG",
      `A hole after < takes a function or the name of a tag, but ${describe(tag)} came. For text, write &lt;.`,
    );
  }
  const props = propsOf(site.props, values);
  if (children.length > 0) props.children = childrenOf(children, values);
  const result: unknown = tag(props);
  const { key } = props;
  if (key == null) return result instanceof Template ? [result] : listOf(result);
  const keyed = result instanceof Template && !site.isHandedOn ? result.keyedCopy(key) : undefined;
  return keyed ? [keyed] : withKey(listOf(result), key);
}

function childrenOf(children: Call["children"], values: Values): Content[] {
  const first = children[0];
  if (children.length === 1 && typeof first === "object") return [new Template(first, values)];
  const all: Content[] = [];
  for (const child of children) {
    if (typeof child === "object") all.push(new Template(child, values));
    else flatten(typeof child === "number" ? values[child] : child, all);
  }
  return all;
}

/**
 * Markup from a template literal. Each value is made safe for the place where it lands, and each call
 * site is compiled once. It takes functions as tags, spreads and callbacks.
 *
 * @example
 * const name = "<Ada>";
 * html`<p class="greeting">Hello ${name}<br><button onclick=${(cm) => cm.alert("Hi")}>Greet</button></p>`;
 */
export function html(strings: TemplateStringsArray, ...given: HoleValue[]): Markup {
  const site = siteOf(strings);
  const { shape, children } = site;
  const values: unknown[] = given;
  if (!site.isSimple) return fillAnySite(site, values);
  settleChildren(children, values);
  return new Template(shape, values);
}

function settleChildren(children: readonly number[], values: unknown[]): void {
  for (let position = 0; position < children.length; position++) {
    const index = children[position] as number;
    const value = values[index];
    if (typeof value !== "string") values[index] = value instanceof Template ? [value] : settleChild(value);
  }
}

/** What `html` does for a site that is not simple. */
function fillAnySite({ shape, children, calls, comments }: Site, values: unknown[]): Markup {
  for (const { index, fill } of comments) values[index] = new Comment(fill(values));
  settleChildren(children, values);
  for (const one of calls) values[one.node.index] = call(one, values);
  return shape.doctype === "" ? new Template(shape, values) : new DocumentTemplate(shape, values);
}
