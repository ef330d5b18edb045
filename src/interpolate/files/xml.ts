// Placeholders and blocks in XML. Whatever a value holds, the text stays well formed.
import { describe, ToolipsError } from "../../base/error.ts";
import { flatten, isServable, payloadOf } from "../../components/element/servable.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import { render } from "../../components/render/render.ts";
import { textOfValue } from "../../components/template/holes/text.ts";
import { type Filler, MARK, unsafeHole } from "../../components/template/pieces.ts";
import { blockFiller } from "../blocks/fillers.ts";
import type { Place } from "../blocks/pair.ts";
import { type Marked, type Placeholder, Unknown } from "../marked.ts";
import { doctypeEnd, doctypeStart, xmlCharacters } from "./xml-text.ts";

/** Marks a filled text that is XML, whatever its media type. */
export const IS_XML: unique symbol = Symbol("xml");

type Kind = "text" | "attribute" | "cdata" | "comment" | "literal" | "tag";

interface XmlPlace extends Place {
  readonly kind: Kind;
}

const TOKEN =
  /(<!--[\s\S]*?(?:-->|$))|(<!\[CDATA\[[\s\S]*?(?:\]\]>|$))|(<\?[\s\S]*?(?:\?>|$)|<!doctype)|(<(?:"[^"]*"?|'[^']*'?|[^"'>])*>?)|[^<]+/giy;
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.:-]*$/u;
const NAME_PART = /^[\p{L}\p{M}\p{N}_.:-]*$/u;
const NEXT_SECTION = "]]><![CDATA[";

/** The place of each mark. */
export function xmlPlaces({ text }: Marked): XmlPlace[] {
  const places: XmlPlace[] = [];
  const elements: object[] = [{}];
  const add = (part: string, kind: Kind, within: object = {}): void => {
    const place = { kind, within, inCode: kind === "comment", inTag: kind === "tag" };
    for (let marks = part.split(MARK).length >> 1; marks > 0; marks--) places.push(place);
  };
  for (let at = 0; at < text.length; ) {
    TOKEN.lastIndex = at;
    const [whole, comment, cdata, declaration, tag] = TOKEN.exec(text) as RegExpExecArray;
    const token = declaration?.[1] === "!" ? text.slice(at, doctypeEnd(text, at)) : whole;
    at += token.length;
    if (comment) add(token, "comment");
    else if (cdata) add(token, "cdata");
    else if (declaration === undefined && tag === undefined) add(token, "text", elements.at(-1));
    else if (token[1] === "?") {
      const target = /^\S*/.exec(token)?.[0] as string;
      add(target, "tag");
      add(token.slice(target.length), "attribute");
    } else {
      for (const [index, part] of token.split(/("[^"]*"?|'[^']*'?)/).entries())
        add(part, index % 2 === 0 ? "tag" : tag ? "attribute" : "literal");
      if (tag === undefined) continue;
      if (tag[1] !== "/") {
        if (!tag.endsWith("/>")) elements.push({});
      } else if (elements.pop() && elements.length === 0) elements.push({});
    }
  }
  return places;
}

function escapeText(text: string): string {
  return escapeHtml(xmlCharacters(text)).replaceAll("'", "&#39;");
}

/** The XML of a filled or unfilled XML File. */
function xmlOf(value: unknown): string | undefined {
  const payload = isServable(value) ? payloadOf(value) : undefined;
  const isXml = payload && (IS_XML in (value as object) || /[/+]xml\b/.test(payload.type));
  return isXml && typeof payload.body === "string" ? payload.body : undefined;
}

/** Writes each part of a value. HTML is text here, which is how a feed holds it. */
function writeParts(value: unknown, ofText: (text: string) => string, ofXml = ofText): string {
  if (typeof value !== "object" || value === null || !(isServable(value) || Symbol.iterator in value))
    return ofText(textOfValue(value, "XML"));
  let written = "";
  for (const one of flatten(value)) {
    const xml = xmlOf(one);
    written += xml === undefined ? ofText(typeof one === "string" ? one : render(one)) : ofXml(xml);
  }
  return written;
}

/** A declaration and a doctype may stand only at the start of the outermost text. */
function withoutProlog(xml: string): string {
  const rest = xml.replace(/^\s*<\?xml\s[^>]*\?>\s*/, "");
  const start = doctypeStart(rest);
  return start < 0 ? rest : rest.slice(0, start) + rest.slice(doctypeEnd(rest, start)).trimStart();
}

const WRITERS: Record<Exclude<Kind, "tag">, (value: unknown) => string> = {
  text: (value) => writeParts(value, escapeText, withoutProlog),
  // A parser would turn a tab or a line feed in an attribute into a space.
  attribute: (value) =>
    writeParts(value, escapeText).replace(/[\t\n]/g, (space) => `&#${space.charCodeAt(0)};`),
  literal: (value) => WRITERS.attribute(value).replaceAll("%", "&#37;"),
  comment: (value) => writeParts(value, escapeText).replace(/^-|-(?=-|$)/g, "&#45;"),
  // The section is ended and begun again wherever the value, alone or with its neighbours, could end it.
  cdata: (value) =>
    writeParts(value, xmlCharacters)
      .replace(/^(?=\]?>)|(?<=\]\])(?=>)|(?<=\])$/g, NEXT_SECTION)
      .replaceAll("\r", "]]>&#13;<![CDATA["),
};

function nameWriter(slot: Placeholder, before: string, after: string): (value: unknown) => string {
  if (slot.block)
    throw unsafeHole(slot, "in a tag, outside an attribute's value", "Put the block around the element.");
  const isWhole = /[<?/]$/.test(before) && /^[\s/?>]/.test(after);
  return (value) => {
    const name = textOfValue(value, "an XML tag");
    if (name === "" ? !isWhole : (/[<?\s/]$/.test(before) ? NAME : NAME_PART).test(name)) return name;
    throw new ToolipsError("BAD_VALUE", `A hole in an XML tag takes a name, but ${describe(name)} came.`);
  };
}

/** Fills XML whose blocks are paired. */
export function xmlFiller(marked: Marked): Filler {
  const places = xmlPlaces(marked);
  const all = marked.split(marked.text);
  const parts = [...all.parts];
  const writers = new Map<Placeholder, (value: unknown) => string>();
  for (const [position, slot] of all.slots.entries()) {
    const { kind } = places[position] as XmlPlace;
    const [before, after] = [parts[position] as string, parts[position + 1] as string];
    if (slot.index < 0) {
      if (kind !== "comment") throw new Unknown(slot);
      writers.set(slot, () => slot.typed);
      continue;
    }
    writers.set(slot, kind === "tag" ? nameWriter(slot, before, after) : WRITERS[kind]);
    // What is typed on both sides of a hole must not join into `]]>` or `--` either.
    if (kind === "text") parts[position + 1] = after.replace(/^(\]?)>/, "$1&gt;");
    if (kind === "cdata" && /^\]?>/.test(after)) parts[position + 1] = NEXT_SECTION + after;
    if (kind === "comment" && (slot.block || /^(-|$)/.test(after)))
      parts[position] = before.replace(/(?<!<!-)-$/, "&#45;");
  }
  return blockFiller({ parts, slots: all.slots }, (slot) => writers.get(slot) as (value: unknown) => string);
}
