// Where each mark of an HTML text stands, which decides how the tags of its blocks pair.
import type { Token } from "parse5";
import { CODE_TAGS, UNPARSED_TAGS } from "../../components/html/facts.ts";
import { SVG } from "../../components/html/nesting.ts";
import { beginsAsSvg } from "../../components/html/parse-tree.ts";
import { conditionalContent } from "../../components/template/holes/conditional.ts";
import { isDirective } from "../../components/template/holes/directive.ts";
import { scriptLanguage } from "../../components/template/holes/script.ts";
import { MARK } from "../../components/template/pieces.ts";
import { codePlaces } from "../blocks/fillers.ts";
import type { Place } from "../blocks/pair.ts";
import type { Marked } from "../marked.ts";
import { type Frame, type Span, scanHtml } from "./scan.ts";

/** An attribute that has a mark in its value. */
export interface MarkedAttribute {
  readonly name: string;
  /** As typed, without its quotes. */
  readonly value: string;
  readonly from: number;
  readonly to: number;
}

/** The attributes of a tag that have marks in their values, in order, and any that is named `also`. */
export function markedAttributes(text: string, span: Span, also?: string): MarkedAttribute[] {
  const { attrs, location } = span.token as Token.TagToken;
  return (span.kind === "start" ? attrs : []).flatMap(({ name, value: parsed }) => {
    const from = location?.attrs?.[name]?.startOffset;
    // The parser has read each mark's U+0000 as U+FFFD.
    if (
      from === undefined ||
      parsed === "" ||
      !(parsed.includes("\ufffd") || name === also) ||
      name.includes("\ufffd")
    )
      return [];
    // The parser's end of an attribute is not reliable where no space follows it.
    const found = /^[^=]+=[\t\n\f\r ]*(?:"([^"]*)"|'([^']*)'|([^\t\n\f\r >]*))/.exec(
      text.slice(from, span.to),
    );
    const value = found?.[1] ?? found?.[2] ?? found?.[3] ?? "";
    return found && (value.includes(MARK) || name === also)
      ? { name, value, from, to: from + found[0].length }
      : [];
  });
}

/** Whether an attribute holds code, in which a name that is not supplied stays as typed. */
export function holdsCode(name: string): boolean {
  return name.startsWith("on") || name === "style" || isDirective(name);
}

/** The places of the marks of an HTML text, in order. */
export function htmlPlaces(marked: Marked, text = marked.text): (Place | undefined)[] {
  const places: (Place | undefined)[] = [];
  const add = (part: string, place: Place | undefined): void => {
    for (let marks = part.split(MARK).length >> 1; marks > 0; marks--) places.push(place);
  };
  const addCode = (part: string, language: "css" | "js", elsewhere?: Place): void => {
    for (const place of codePlaces(marked.split(part), language)) places.push(place ?? elsewhere);
  };
  /** A parser keeps these open past their end tags. */
  const ended = new Set<string>();
  const addText = (part: string, frame: Frame | undefined): void => {
    if (!part.includes(MARK)) return;
    const name = frame?.element.tagName ?? "";
    if (name === "style") addCode(part, "css");
    else if (name === "script" && scriptLanguage(frame?.attribute("type") ?? "")) addCode(part, "js");
    else {
      let typed = frame;
      while (typed && (!typed.element.sourceCodeLocation || ended.has(typed.element.tagName)))
        typed = typed.outer;
      const inCode =
        frame?.showsCode || CODE_TAGS.has(name) || UNPARSED_TAGS.has(name) || name === "plaintext";
      add(part, { within: typed ?? places, inCode });
    }
  };
  let before: Span | undefined;
  for (const span of scanHtml(text, beginsAsSvg(text) ? SVG : 0, marked.label, true).spans) {
    addText(text.slice(before?.to ?? 0, span.from), before?.frame);
    before = span;
    let done = span.from;
    if (span.token?.tagName === "body") ended[span.kind === "end" ? "add" : "delete"]("body");
    for (const { name, value, from, to } of span.token ? markedAttributes(text, span) : []) {
      add(text.slice(done, from), { within: span, inCode: false, inTag: true });
      if (name === "style") addCode(value, "css");
      else if (isDirective(name)) addCode(value, "js", { within: {}, inCode: true });
      else add(value, { within: {}, inCode: holdsCode(name) });
      done = to;
    }
    const rest = text.slice(done, span.to);
    const content = span.kind === "comment" && rest.includes(MARK) ? conditionalContent(rest) : undefined;
    if (content !== undefined) {
      for (const place of htmlPlaces(marked, content)) places.push(place && { ...place, inCode: true });
    } else add(rest, span.token && { within: span, inCode: false, inTag: true });
  }
  addText(text.slice(before?.to ?? 0), before?.frame);
  return places;
}
