// The start tags of a page, with the places of their attributes.
import { decodeHTMLAttribute } from "entities/decode";
import { type DefaultTreeAdapterTypes as Html, parse } from "parse5";

/** A part of the page, from one offset up to another. */
export type Range = readonly [start: number, end: number];

export interface Attribute {
  /** As the parser has it, which for `xlink:href` is `href`. */
  readonly name: string;
  readonly fullName: string;
  readonly value: string;
  readonly range: Range | undefined;
}

export interface PageTag {
  readonly tagName: string;
  readonly attrs: readonly Attribute[];
  /** The text of a `style`. */
  readonly css?: Range | undefined;
}

const MARKUP = /<(?:!--(?:-?>|[\s\S]*?--!?>)|!doctype[^>]*>|(\/?)([a-z][^\t\n\f />]*)|[!?/])/gi;
const ATTRIBUTE = /[\t\n\f ]+([a-z][\w.@-]*)(?:=(?:"([^"]*)"|'([^']*)')|(?=[\t\n\f >]))/iy;
const TAG_END = /[\t\n\f ]*\/?>/y;
const RAW_TEXT = /^(script|style|title|textarea|iframe|noembed|noframes|xmp)$/;
/** With one of these, what is a tag depends on the tree that the parser builds. */
const NEEDS_TREE = /^(template|select|frameset|plaintext|image)$/;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/**
 * Reads a page that is plainly written, and gives nothing for any other. The parser took a fifth of the time of an
 * export, and this takes next to none.
 */
export function scanTags(page: string): PageTag[] | undefined {
  if (/[\0\r]/.test(page)) return undefined;
  const tags: PageTag[] = [];
  let mayBeForeign = false;
  for (let found = matchAt(MARKUP, page, 0); found; ) {
    let at = found.index + found[0].length;
    const tagName = found[2]?.toLowerCase();
    if (tagName === undefined && found[0].length === 2) return undefined;
    if (tagName !== undefined) {
      const attrs: Attribute[] = [];
      for (let one = matchAt(ATTRIBUTE, page, at); one; one = matchAt(ATTRIBUTE, page, at)) {
        const name = (one[1] as string).toLowerCase();
        if (attrs.length > 100 || attrs.some((other) => other.name === name)) return undefined;
        const range = [at + one[0].indexOf(one[1] as string), at + one[0].length] as const;
        attrs.push({ name, fullName: name, value: decodeHTMLAttribute(one[2] ?? one[3] ?? ""), range });
        at = range[1];
      }
      const end = matchAt(TAG_END, page, at);
      if (!end || NEEDS_TREE.test(tagName)) return undefined;
      at += end[0].length;
      mayBeForeign ||= tagName === "svg" || tagName === "math";
      let css: Range | undefined;
      if (!found[1] && RAW_TEXT.test(tagName)) {
        const close = matchAt(new RegExp(`</${tagName}[\\t\\n\\f />]`, "gi"), page, at)?.index;
        // In SVG these are ordinary elements, and in a script, a comment can hide the end tag.
        const isClear = close !== undefined && !page.slice(at, close).includes(mayBeForeign ? "<" : "<!--");
        if (!isClear || end[0].includes("/")) return undefined;
        if (tagName === "style") css = [at, close];
        at = close;
      }
      if (!found[1] && (css || attrs.length > 0)) tags.push({ tagName, attrs, css });
    }
    found = matchAt(MARKUP, page, at);
  }
  return tags;
}

export function parseTags(page: string): PageTag[] {
  const rangeOf = (
    place: { startOffset: number; endOffset: number } | null | undefined,
  ): Range | undefined => (place ? [place.startOffset, place.endOffset] : undefined);
  const tags: PageTag[] = [];
  const waiting: Html.Node[] = [parse(page, { sourceCodeLocationInfo: true, scriptingEnabled: false })];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if ("childNodes" in node) for (const child of node.childNodes.toReversed()) waiting.push(child);
    if (!("tagName" in node)) continue;
    const { tagName, childNodes, sourceCodeLocation } = node;
    const attrs = node.attrs.map(({ name, prefix, value }) => {
      const fullName = prefix ? `${prefix}:${name}` : name;
      return { name, fullName, value, range: rangeOf(sourceCodeLocation?.attrs?.[fullName]) };
    });
    tags.push({
      tagName,
      attrs,
      css: tagName === "style" ? rangeOf(childNodes[0]?.sourceCodeLocation) : undefined,
    });
  }
  return tags;
}
