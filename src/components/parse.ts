import { defaultTreeAdapter, html, parse, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { hasBody, isDocument } from "./assets.ts";
import { isAttributeName, Verbatim } from "./attributes.ts";
import { Component } from "./component.ts";
import { ToolipsError } from "./error.ts";
import { CODE_TAGS, UNPARSED_TAGS } from "./html-facts.ts";
import { limits } from "./limits.ts";
import { isTagName, MATH, SECTION, SVG, TABLE, type Tag, TOP, tagOf } from "./nesting.ts";
import type { Output } from "./output.ts";
import { isComponent } from "./serialize.ts";
import { type Child, type Content, SERVABLE, type Servable, WRITE, type Writer } from "./servable.ts";
import { STUB_ATTRIBUTE, stubNumber } from "./stub.ts";
import { SVG_ONLY } from "./svg-only.ts";

/** A comment in parsed markup. A live page leaves it out. */
export class Comment implements Writer {
  readonly data: string;

  constructor(data: string) {
    this.data = data;
  }

  [SERVABLE](): Child {
    return this;
  }

  [WRITE](out: Output): string {
    return out.live ? "" : `<!--${this.data}-->`;
  }
}

/** Throws if a source is longer than `limits.source`. */
export function checkSourceLength(length: number, what: string): void {
  if (length <= limits.source) return;
  throw new ToolipsError(
    "TOO_LARGE",
    `${what} is ${length} long, past limits.source, which is ${limits.source}.`,
  );
}

/** A tree adapter for one parse. The parser's work grows with the square of the depth, so it stops at the limit. */
export function depthLimited(what: string): typeof defaultTreeAdapter {
  let open = 0;
  return {
    ...defaultTreeAdapter,
    onItemPush(): void {
      if (++open <= limits.depth + 2) return;
      throw new ToolipsError("TOO_DEEP", `${what} nests deeper than limits.depth, which is ${limits.depth}.`);
    },
    onItemPop(): void {
      open--;
    },
  };
}

function contextFor(text: string, parent: Tag, within: number): Tree.Element {
  const { NS } = html;
  const make = (name: string, space: html.NS): Tree.Element =>
    defaultTreeAdapter.createElement(name, space, []);
  if (within & SVG) return make("svg", NS.SVG);
  if (within & MATH) return make("math", NS.MATHML);
  if (parent !== TOP) return make(parent.svg ? "div" : parent.name, NS.HTML);
  const first = /<([a-z][^\s/>]*)/i.exec(text)?.[1]?.toLowerCase() ?? "";
  return SVG_ONLY.has(first) ? make("svg", NS.SVG) : make("template", NS.HTML);
}

/** Parses HTML as a browser would inside `parent`, and puts each Servable back in place of its stub. */
export function parseContent(
  text: string,
  parent: Tag,
  within: number,
  stubs: readonly Servable[],
): Content[] {
  checkSourceLength(text.length, "The markup");
  const options = { treeAdapter: depthLimited("The markup"), scriptingEnabled: false };
  const whole = isDocument(text);
  let nodes: Tree.ChildNode[];
  if (parent === TOP && (whole || hasBody(text))) {
    const root = parse(whole ? text : `<!doctype html>${text}`, options).childNodes.find(
      (node) => node.nodeName === "html",
    ) as Tree.Element;
    nodes = whole ? [root] : root.childNodes.filter((node) => !isEmptyHead(node));
  } else {
    const sourceCodeLocationInfo = (within & (TABLE | SECTION)) !== 0;
    nodes = parseFragment(contextFor(text, parent, within), text, {
      ...options,
      sourceCodeLocationInfo,
    }).childNodes;
    if (sourceCodeLocationInfo) nodes = nodes.flatMap(withoutImplied);
  }

  const unplaced = new Set(stubs.keys());
  const content = convert(nodes, stubs, unplaced);
  for (const index of unplaced) {
    const lost = stubs[index];
    throw new ToolipsError(
      "BAD_NESTING",
      `${isComponent(lost) ? lost.label : "A Servable"} stands in markup at a place where a browser would drop it. Check the tags around it.`,
    );
  }
  return content;
}

/** Rows without the `tbody` that the parser gave them, so that they can share one with their neighbours. */
function withoutImplied(node: Tree.ChildNode): Tree.ChildNode[] {
  const isImplied = /^(tbody|tr|colgroup)$/.test(node.nodeName) && !node.sourceCodeLocation;
  return isImplied ? (node as Tree.Element).childNodes.flatMap(withoutImplied) : [node];
}

function isEmptyHead(node: Tree.ChildNode): boolean {
  return node.nodeName === "head" && (node as Tree.Element).childNodes.length === 0;
}

function convert(nodes: Tree.ChildNode[], stubs: readonly Servable[], unplaced: Set<number>): Content[] {
  return nodes.flatMap((node): Content | Content[] => {
    if (defaultTreeAdapter.isTextNode(node)) return node.value;
    if (defaultTreeAdapter.isCommentNode(node)) return new Comment(node.data);
    if (!defaultTreeAdapter.isElementNode(node)) return [];
    const stub = stubNumber(node.attrs.find(({ name }) => name === STUB_ATTRIBUTE)?.value ?? "");
    if (unplaced.delete(stub)) return stubs[stub] as Servable;

    const isHtml = node.namespaceURI === html.NS.HTML;
    const name = isHtml && /^(xmp|plaintext)$/.test(node.tagName) ? "pre" : node.tagName;
    const children = convert(("content" in node ? node.content : node).childNodes, stubs, unplaced);
    if (!isTagName(name)) return children;
    const props: Record<string, unknown> = Object.create(null);
    for (const { prefix, name, value } of node.attrs) {
      const full = prefix ? `${prefix}:${name}` : name;
      if (isAttributeName(full)) props[full] = new Verbatim(value);
    }
    const element = new Component(tagOf(name, node.namespaceURI === html.NS.SVG), props);
    if (CODE_TAGS.has(name)) element.text = children.filter((child) => typeof child === "string").join("");
    else if (!(isHtml && UNPARSED_TAGS.has(name))) element.children = children;
    return element;
  });
}
