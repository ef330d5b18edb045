// Runs parse5 in the context that a text needs, and bounds what it may build.
import { defaultTreeAdapter, html, parse, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { hasBody, isDocument } from "../render/assets.ts";
import { HEAD, MATH, SECTION, SVG, TABLE, type Tag, TEXT_ONLY, TOP } from "./nesting.ts";
import { SVG_ONLY } from "./svg-only.ts";

/** An element weighs this much beside its attributes, and a text may build this much for each character. */
const WEIGHT = 8;
const SPARE_WEIGHT = 500_000;
const COMMENT_OR_TAG = /<!--(?:-?>|.*?(?:--!?>|$))|<([a-z][^\s/>]*)/gis;

/**
 * A tree adapter for one parse. The parser's work grows with the square of the depth, and it copies each
 * formatting element that was left open into every block that follows.
 */
function boundedAdapter(length: number): typeof defaultTreeAdapter {
  let open = 0;
  let room = length * WEIGHT + SPARE_WEIGHT;
  return {
    ...defaultTreeAdapter,
    createElement(tag, space, attributes): Tree.Element {
      room -= WEIGHT;
      for (const { name, value } of attributes) room -= name.length + value.length;
      if (room >= 0) return defaultTreeAdapter.createElement(tag, space, attributes);
      throw new ToolipsError(
        "TOO_LARGE",
        "The markup leaves elements such as <b> or <a> open, and a parser would repeat them into a huge page. Add their end tags.",
      );
    },
    onItemPush(): void {
      if (++open <= limits.depth + 2) return;
      throw new ToolipsError(
        "TOO_DEEP",
        `The markup nests deeper than limits.depth, which is ${limits.depth}.`,
      );
    },
    onItemPop(): void {
      open--;
    },
  };
}

/** Whether the first tag of a text is one that only SVG has. */
export function beginsAsSvg(text: string): boolean {
  for (const [, tag] of text.matchAll(COMMENT_OR_TAG)) if (tag) return SVG_ONLY.has(tag.toLowerCase());
  return false;
}

function contextFor(text: string, parent: Tag, within: number): Tree.Element {
  const make = (name: string, space = html.NS.HTML): Tree.Element =>
    defaultTreeAdapter.createElement(name, space, []);
  if (within & SVG) return make("svg", html.NS.SVG);
  if (within & MATH) return make("math", html.NS.MATHML);
  if (parent === TOP) return beginsAsSvg(text) ? make("svg", html.NS.SVG) : make("template");
  // In the context of a noscript, parse5 reads all as text even with scripting off.
  if (parent.name === "noscript") return make(within & HEAD ? "head" : "div");
  const isInSvg = parent.svg || (parent.name === "title" && !(within & TEXT_ONLY));
  return make(isInSvg ? "div" : parent.name);
}

/** Rows without the `tbody` that the parser gave them, so that they can share one with their neighbours. */
function withoutImplied(node: Tree.ChildNode): Tree.ChildNode[] {
  const isImplied = /^(tbody|tr|colgroup)$/.test(node.nodeName) && !node.sourceCodeLocation;
  return isImplied ? (node as Tree.Element).childNodes.flatMap(withoutImplied) : [node];
}

function isEmptyHead(node: Tree.ChildNode): boolean {
  return node.nodeName === "head" && (node as Tree.Element).childNodes.length === 0;
}

/** The nodes that a browser would read inside `parent`. A whole document gives its `html` element. */
export function parseTree(text: string, parent: Tag, within: number): Tree.ChildNode[] {
  const options = { treeAdapter: boundedAdapter(text.length), scriptingEnabled: false };
  const whole = parent === TOP && isDocument(text);
  if (whole || (parent === TOP && hasBody(text))) {
    // It will be written with this doctype, so it is not read in quirks mode. parse5 takes a byte-order mark for text.
    const { childNodes } = parse(`<!doctype html>${text.replace(/^\ufeff+/, "")}`, options);
    const root = childNodes.find((node) => node.nodeName === "html") as Tree.Element;
    return whole ? [root] : root.childNodes.filter((node) => !isEmptyHead(node));
  }
  const sourceCodeLocationInfo = (within & (TABLE | SECTION)) !== 0;
  const context = contextFor(text, parent, within);
  const { childNodes } = parseFragment(context, text, { ...options, sourceCodeLocationInfo });
  return sourceCodeLocationInfo ? childNodes.flatMap(withoutImplied) : childNodes;
}
