// The elements whose content has rules of its own: code, void elements, `template`, `select`, `html` and the like.

import { ToolipsError } from "../../base/error.ts";
import { isSheet } from "../css/sheet.ts";
import { rawText } from "../element/code.ts";
import type { Component } from "../element/component.ts";
import { type Content, isComponent } from "../element/servable.ts";
import { escapeHtml, escapeScript, escapeStyle, wellFormed } from "../html/escape.ts";
import { NEWLINE_TAGS, UNPARSED_TAGS } from "../html/facts.ts";
import { asParent, MATH, misplaced, neededParent, type Tag, tagOf } from "../html/nesting.ts";
import { expand } from "./expand.ts";
import type { Output } from "./output.ts";
import { resolve } from "./resolve.ts";

/** The serializer's way to write children. It passes this in, since it imports this file. */
type WriteAll = (all: readonly Content[], out: Output, parent: Tag, within: number, depth: number) => string;

const HTML_ENCODING = /^(text\/html|application\/xhtml\+xml)$/i;

/** Writes the content of an element that is not `plain`, or that stands in SVG or MathML. */
export function writeInside(
  element: Component,
  out: Output,
  foreign: boolean,
  within: number,
  depth: number,
  writeAll: WriteAll,
): string {
  const { kind, children, tag } = element;
  if (kind.isCode) return writeCode(element, foreign);
  if (foreign) {
    const holdsHtml =
      tag === "annotation-xml" && within & MATH && HTML_ENCODING.test(`${element.get("encoding")}`);
    const inside = writeAll(children, out, kind, holdsHtml ? asParent(tagOf("div"), within) : within, depth);
    // The mirror reads a first line feed by the tag's name alone, and here a parser would not drop it.
    return out.live && tag === "textarea" ? inside.replace(/^\n+/, "") : inside;
  }
  if (kind.isVoid || UNPARSED_TAGS.has(tag)) {
    if (children.every((child) => child === "")) return "";
    throw childless(element);
  }
  const opens = out.live ? "all" : "none";
  if (tag === "template") {
    // The first element decides how a parser reads a template: after a row, only rows may come.
    const parts = resolve(children, kind, within, depth, opens);
    const first = parts.find((part) => isComponent(part) && !/^(script|style|template)$/.test(part.tag));
    const needed = isComponent(first) ? neededParent(first.tag) : undefined;
    return writeAll(parts, out, kind, needed ? asParent(tagOf(needed), within) : within, depth);
  }
  if (tag === "html")
    return writeAll(checkedRoot(resolve(children, kind, within, depth, opens)), out, kind, within, depth);
  const chosen = tag === "select" ? element.get("value") : undefined;
  const content =
    chosen == null
      ? children
      : choose(expand(children, undefined, depth), [chosen].flat().map(String), kind, within, depth);
  const html = writeAll(content, out, kind, within, depth);
  return NEWLINE_TAGS.has(tag) && html.startsWith("\n") ? `\n${html}` : html;
}

/** Refuses the children of `html` unless they are one `head` and then one `body`, or either alone. */
function checkedRoot(children: Content[]): Content[] {
  const order = children.filter(isComponent).map(({ tag }) => tag);
  const late = order.findIndex((tag, index) => index > 0 && (tag !== "body" || order[index - 1] !== "head"));
  if (late < 0) return children;
  throw misplaced(order[late] as string, "html", "It holds one <head> and then one <body>.");
}

/** The error for children given to an element that can have none. */
export function childless(element: Component): ToolipsError {
  return new ToolipsError(
    "VOID_ELEMENT",
    `${element.label} can have no text or children. Put them beside it.`,
  );
}

/** Copies of a select's options, with those of the given values selected. */
export function choose(
  all: readonly Content[],
  values: string[],
  parent: Tag,
  within: number,
  depth: number,
): Content[] {
  return resolve(all, parent, within, depth, "all").map((one) => {
    if (!isComponent(one)) return one;
    if (one.tag === "optgroup")
      return one.withChildren(choose(one.children, values, parent, within, depth + 1));
    if (one.tag !== "option") return one;
    const value = one.get("value") ?? one.text.trim().replace(/[ \t\n\f\r]+/g, " ");
    return one.withSelected(values.includes(`${value}`));
  });
}

function writeCode(element: Component, foreign: boolean): string {
  const { tag } = element;
  let code = element.extras?.code ?? "";
  for (const child of element.children) {
    const text = tag === "style" && isSheet(child) ? child.css : rawText(child);
    if (text === undefined) throw codeChild(element);
    code += text;
  }
  if (foreign) return escapeHtml(code);
  const escaped = tag === "style" ? escapeStyle(code) : escapeScript(code);
  const type = `${element.get("type") ?? ""}`;
  if (
    tag === "script" &&
    !/^$|script|json|module|importmap|rules/i.test(type) &&
    escaped !== wellFormed(code)
  ) {
    throw new ToolipsError(
      "UNSAFE_SCRIPT",
      `The text of a script of type ${type} would end its element, and only JavaScript and JSON can be escaped.`,
    );
  }
  return escaped;
}

/** The error for a child of a `script` or `style`, which might be a visitor's text. */
export function codeChild(element: Component): ToolipsError {
  return new ToolipsError(
    "UNSAFE_SCRIPT",
    `${element.label} takes no children, since text there would be code. Give your own code as { text } or raw(code), or put values in the holes of an html template.`,
  );
}
