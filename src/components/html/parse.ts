// Turns HTML text into Components.
import { defaultTreeAdapter, html, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import { type Child, type Content, isComponent, SERVABLE, WRITE } from "../element/servable.ts";
import type { Output, Writer } from "../render/output.ts";
import { STUB_ATTRIBUTE, type Stubs, stubNumber } from "../render/stub.ts";
import { Component } from "../render/whole-documents.ts";
import { isAttributeName, Verbatim } from "./attributes.ts";
import { escapeHtml } from "./escape.ts";
import { BINDINGS_ATTRIBUTE, CODE_TAGS, KEY_ATTRIBUTE, RUN_ATTRIBUTE, UNPARSED_TAGS } from "./facts.ts";
import { isTagName, type Tag, tagOf } from "./nesting.ts";
import { parseTree } from "./parse-tree.ts";

/** In the order in which a live page has them. */
const OWN_ATTRIBUTES = [RUN_ATTRIBUTE, KEY_ATTRIBUTE, BINDINGS_ATTRIBUTE];

/** A comment in parsed markup, or a conditional one in a template. A live page leaves it out. */
export class Comment implements Writer {
  /** With its brackets. */
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  [SERVABLE](): Child {
    return this;
  }

  [WRITE](out: Output): string {
    return out.live ? "" : this.#text;
  }
}

/**
 * Parses HTML as a browser would inside `parent`, and puts each Servable back in place of its stub.
 * The attributes that only toolips may write are dropped, unless the text `isOwn`: a page that toolips wrote.
 */
export function parseContent(
  text: string,
  parent: Tag,
  within: number,
  stubs: Stubs,
  isOwn = false,
): Content[] {
  if (!isOwn) checkSourceLength(text.length, "The markup");
  const unplaced = new Set(stubs.keys());
  const content = convert(parseTree(text, parent, within), stubs, unplaced, isOwn);
  for (const index of unplaced) {
    const lost = stubs[index];
    throw new ToolipsError(
      "BAD_NESTING",
      `${isComponent(lost) ? lost.label : "A Servable"} stands in markup at a place where a browser would drop it. Check the tags around it.`,
    );
  }
  return content;
}

function convert(nodes: Tree.ChildNode[], stubs: Stubs, unplaced: Set<number>, isOwn: boolean): Content[] {
  return nodes.flatMap((node): Content | Content[] => {
    if (defaultTreeAdapter.isTextNode(node)) return node.value;
    if (defaultTreeAdapter.isCommentNode(node)) return new Comment(`<!--${node.data}-->`);
    if (!defaultTreeAdapter.isElementNode(node)) return [];
    const stub = stubNumber(node.attrs.find(({ name }) => name === STUB_ATTRIBUTE)?.value ?? "");
    if (unplaced.delete(stub)) return stubs[stub] as Stubs[number];

    const isHtml = node.namespaceURI === html.NS.HTML;
    const name = isHtml && /^(xmp|plaintext)$/.test(node.tagName) ? "pre" : node.tagName;
    const children = convert(("content" in node ? node.content : node).childNodes, stubs, unplaced, isOwn);
    if (!isTagName(name)) return children;
    const props: Record<string, unknown> = Object.create(null);
    for (const { prefix, name, value } of node.attrs) {
      const full = prefix ? `${prefix}:${name}` : name;
      if (isAttributeName(full)) props[full] = new Verbatim(value);
    }
    const element = new Component(tagOf(name, node.namespaceURI === html.NS.SVG), props);
    for (const own of isOwn ? OWN_ATTRIBUTES : []) {
      const value = node.attrs.find(({ name }) => name === own)?.value;
      if (value !== undefined)
        element.extend({ written: `${element.extras?.written ?? ""} ${own}="${escapeHtml(value)}"` });
    }
    if (CODE_TAGS.has(name)) element.text = children.filter((child) => typeof child === "string").join("");
    else if (!(isHtml && UNPARSED_TAGS.has(name))) element.children = children;
    return element;
  });
}
