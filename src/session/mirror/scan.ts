// Reads the HTML that a live render writes. That HTML is balanced and has one spelling, with `<`, `>` and
// `"` escaped everywhere but in scripts and styles, so a scan for brackets is enough.
import { escapeHtml, unescapeHtml } from "../../components/html/escape.ts";
import {
  BINDINGS_ATTRIBUTE,
  CODE_TAGS,
  IGNORE_ATTRIBUTE,
  KEY_ATTRIBUTE,
  NEWLINE_TAGS,
  OPAQUE_TAGS,
  VOID_TAGS,
} from "../../components/html/facts.ts";
import { digestWith } from "../protocol.ts";

/** An element as text, with the text that comes before it. */
export interface Piece {
  readonly lead: string;
  /** The start tag. */
  readonly open: string;
  readonly content: string;
}

const QUOTE = 34;
const SLASH = 47;
const OPENING = 60;
/** How many tags of an element are stepped over, one by one, before it counts as large. */
const MANY_TAGS = 100;
const WITHOUT_CHILDREN = new RegExp(`(?:${[...VOID_TAGS, ...CODE_TAGS].join("|")})[ >]`, "y");
/** The first two letters of each such tag, so that most tags need no regex. */
const CHILDLESS_STARTS = new Uint8Array(1 << 14);
for (const tag of [...VOID_TAGS, ...CODE_TAGS])
  CHILDLESS_STARTS[(tag.charCodeAt(0) << 7) | tag.charCodeAt(1)] = 1;

/** The name in a start tag that begins at `start`. */
export function tagIn(html: string, start = 0): string {
  let end = start + 2;
  for (let code = html.charCodeAt(end); code > 32 && code !== 62; code = html.charCodeAt(end)) end++;
  return html.slice(start + 1, end);
}

/** Where the element that begins at `start` ends. */
export function endOfElement(html: string, start: number): number {
  let depth = 0;
  let at = start;
  for (let steps = 0; steps < MANY_TAGS; steps++) {
    if (html.charCodeAt(at + 1) === SLASH) depth--;
    else if (isChildless(html, at)) {
      const tag = tagIn(html, at);
      if (CODE_TAGS.has(tag)) at = html.indexOf(`</${tag}>`, at);
    } else depth++;
    if (depth === 0) return html.indexOf(">", at) + 1;
    at = html.indexOf("<", at + 3);
    if (at < 0) return html.length;
  }
  return endOfLargeElement(html, start);
}

/** The HTML is balanced, so only tags of the element's own name count, and one search passes all others. */
function endOfLargeElement(html: string, start: number): number {
  const names = [tagIn(html, start).replaceAll(".", "\\."), ...CODE_TAGS].join("|");
  // Brackets are frequent, so looking behind for one is twice as fast as beginning with it. So is making no match.
  const tags = new RegExp(`(?:${names})[ >](?<=</?(?:${names}).)`, "g");
  tags.lastIndex = start;
  for (let depth = 0; tags.test(html); ) {
    let at = tags.lastIndex - 3;
    while (html.charCodeAt(at) !== OPENING) at--;
    if (html.charCodeAt(at + 1) === SLASH) depth--;
    else if (!isChildless(html, at)) depth++;
    else tags.lastIndex = Math.max(tags.lastIndex, endOfElement(html, at));
    if (depth === 0) return tags.lastIndex;
  }
  return html.length;
}

function isChildless(html: string, at: number): boolean {
  if (!CHILDLESS_STARTS[(html.charCodeAt(at + 1) << 7) | html.charCodeAt(at + 2)]) return false;
  WITHOUT_CHILDREN.lastIndex = at + 1;
  return WITHOUT_CHILDREN.test(html);
}

/** The piece whose lead begins at `from`, its element at `start`, and which ends at `end`. */
export function pieceOf(html: string, from: number, start: number, end: number): Piece {
  let inside = html.indexOf(">", start) + 1;
  const open = html.slice(start, inside);
  if (html.charCodeAt(inside) === 10 && NEWLINE_TAGS.has(tagIn(open))) inside++;
  const content = inside < end ? html.slice(inside, html.lastIndexOf("<", end - 1)) : "";
  return { lead: html.slice(from, start), open, content };
}

/**
 * The top-level elements of some HTML, and the text after the last. If it is known to end with its `count`th element,
 * that one is not searched.
 */
export function split(html: string, count?: number): { pieces: Piece[]; tail: string } {
  const pieces: Piece[] = [];
  let from = 0;
  for (let start = html.indexOf("<"); start >= 0; start = html.indexOf("<", from)) {
    const end = pieces.length + 1 === count ? html.length : endOfElement(html, start);
    pieces.push(pieceOf(html, from, start, end));
    from = end;
  }
  return { pieces, tail: html.slice(from) };
}

/** An element's HTML from its start tag and content. */
export function elementHtml(open: string, content: string): string {
  const tag = tagIn(open);
  if (VOID_TAGS.has(tag)) return open;
  return `${open}${NEWLINE_TAGS.has(tag) && content.startsWith("\n") ? "\n" : ""}${content}</${tag}>`;
}

const ATTRIBUTES = / ([^ =>]+)(?:="([^"]*)")?/g;

/** The attributes of a start tag. */
export function attributesIn(open: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = "", value = ""] of open.matchAll(ATTRIBUTES)) {
    attributes.set(name, unescapeHtml(value));
  }
  return attributes;
}

/** One attribute of a start tag. */
export function attributeIn(open: string, name: string): string | undefined {
  for (let at = open.indexOf(name); at >= 0; at = open.indexOf(name, at + 1)) {
    const end = at + name.length;
    const after = open[end];
    if (open[at - 1] !== " " || (after !== "=" && after !== " " && after !== ">") || isQuoted(open, at))
      continue;
    return after === "=" ? unescapeHtml(open.slice(end + 2, open.indexOf('"', end + 2))) : "";
  }
  return undefined;
}

/** Whether an offset in a start tag lies inside a value. */
function isQuoted(open: string, offset: number): boolean {
  let quotes = 0;
  for (let at = open.indexOf('"'); at >= 0 && at < offset; at = open.indexOf('"', at + 1)) quotes++;
  return quotes % 2 === 1;
}

/** A start tag with some attributes changed. The name stays first and the marker last, where scans expect them. */
export function withAttributes(open: string, changes: Readonly<Record<string, string | null>>): string {
  const attributes = new Map<string, string | null>([
    ["id", null],
    ...attributesIn(open),
    ...Object.entries(changes),
  ]);
  const marker = attributes.get(BINDINGS_ATTRIBUTE) ?? null;
  attributes.delete(BINDINGS_ATTRIBUTE);
  attributes.set(BINDINGS_ATTRIBUTE, marker);
  let tag = `<${tagIn(open)}`;
  for (const [name, value] of attributes) if (value !== null) tag += ` ${name}="${escapeHtml(value)}"`;
  return `${tag}>`;
}

const NAME = /^<[^ >]+ id="([^"]+)"/;
const OPAQUE = `<(?:${[...OPAQUE_TAGS].join("|")})[ >]`;
const MARKER = ` ${BINDINGS_ATTRIBUTE}="([^ "<>][^"<>]*)">`;
const IS_MARKED = new RegExp(MARKER);

/** The name of an element. */
export function nameIn(open: string): string | undefined {
  const name = NAME.exec(open)?.[1];
  return name && unescapeHtml(name);
}

/** Whether an element has bindings. */
export function isMarked(open: string): boolean {
  return IS_MARKED.test(open);
}

const NEXT_OPAQUE = new RegExp(OPAQUE, "g");

/** Where a pattern next matches from an offset on, or the end. */
function searchFrom(html: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(html)?.index ?? html.length;
}

/**
 * Makes a function that finds each match of a pattern in start tags, but for those inside opaque elements. A pattern
 * that begins with plain text is found several times faster than one that begins at each tag.
 */
function finder<T>(pattern: string, read: (value: string, at: number) => T): (html: string) => T[] {
  const wanted = new RegExp(pattern, "g");
  return (html) => {
    const found: T[] = [];
    /** The content of the first opaque element that does not end before the match. */
    let [from, to] = [html.indexOf(">"), 0];
    wanted.lastIndex = 0;
    for (let match = wanted.exec(html); match; match = wanted.exec(html)) {
      // What `cm.update` is given often has no name but in its first tag, and then needs no second search.
      while (from < match.index && to <= match.index) {
        const start = searchFrom(html, NEXT_OPAQUE, to);
        from = start < html.length ? html.indexOf(">", start) : start;
        to = start < html.length ? endOfElement(html, start) : start;
      }
      if (match.index < from) found.push(read(match[1] as string, match.index));
      else wanted.lastIndex = to;
    }
    return found;
  };
}

/** The names of all elements in some HTML. */
export const namesIn = finder(' id="(?<=<[^ >]+ id=")([^"]+)"', unescapeHtml);
/** Where the marker of each element with bindings begins, in document order. */
export const markerOffsets = finder(MARKER, (_, at) => at);

const KEY_START = `${KEY_ATTRIBUTE.slice(-2)}="`;

/** False if no two elements in some HTML have one key. Digests of the keys cost a third of what their texts would. */
export function mayRepeatKeys(html: string): boolean {
  let seen: Set<number> | undefined;
  for (let at = html.indexOf(KEY_START); at >= 0; at = html.indexOf(KEY_START, at)) {
    let digest = 0;
    for (at += KEY_START.length; at < html.length && html.charCodeAt(at) !== QUOTE; at++)
      digest = digestWith(digest, html.charCodeAt(at));
    seen ??= new Set();
    if (seen.size === seen.add(digest).size) return true;
  }
  return false;
}

const NEXT_CLOSED = new RegExp(`${OPAQUE}|<(?=[^>]* ${IGNORE_ATTRIBUTE}[ =>])`, "g");

/** The digest of the elements that the client will record in some HTML: those outside opaque and ignored ones. */
export function digestOf(html: string): number {
  const pattern = html.includes(IGNORE_ATTRIBUTE) ? NEXT_CLOSED : NEXT_OPAQUE;
  let closed = searchFrom(html, pattern, 0);
  let digest = 0;
  for (let at = html.indexOf("<"); at >= 0; at = html.indexOf("<", at)) {
    const letter = html.charCodeAt(at + 1);
    if (letter !== SLASH) digest = digestWith(digest, letter);
    if (at < closed) at += 2;
    else {
      at = endOfElement(html, at);
      closed = searchFrom(html, pattern, at);
    }
  }
  return digest;
}
