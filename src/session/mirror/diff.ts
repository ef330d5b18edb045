// Compares two elements as text. Equal stretches are skipped by comparing strings, so the work grows with
// the change and only slightly with the page.
import { unescapeHtml } from "../../components/html/escape.ts";
import { IGNORE_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Edit } from "../protocol.ts";
import { pairSiblings } from "./identity.ts";
import { attributeIn, attributesIn, elementHtml, endOfElement, type Piece, pieceOf, tagIn } from "./scan.ts";

/** The edits that turn one element into another of the same tag. */
export class Diff {
  readonly edits: Edit[];
  /** False if the same names are sure to be there before and after. */
  reshapes = false;

  constructor(old: Piece, next: Piece) {
    this.edits = this.#element(old, next);
  }

  #element(old: Piece, next: Piece): Edit[] {
    const edits: Edit[] = [];
    if (old.open !== next.open) this.#attributes(old.open, next.open, edits);
    const wasIgnored = attributeIn(old.open, IGNORE_ATTRIBUTE) !== undefined;
    const isIgnored = attributeIn(next.open, IGNORE_ATTRIBUTE) !== undefined;
    if (old.content === next.content && (isIgnored || !wasIgnored)) return edits;
    if (wasIgnored || comparesWhole(next.open)) {
      this.reshapes = true;
      if (!isIgnored) edits.push(["fill", next.content]);
    } else this.#content(old.content, next.content, edits);
    return edits;
  }

  #attributes(oldOpen: string, nextOpen: string, edits: Edit[]): void {
    const old = attributesIn(oldOpen);
    const next = attributesIn(nextOpen);
    for (const name of old.keys()) if (!next.has(name)) edits.push(["attr", name, null]);
    for (const [name, value] of next) if (old.get(name) !== value) edits.push(["attr", name, value]);
    if (old.get("id") !== next.get("id")) this.reshapes = true;
  }

  #content(oldHtml: string, nextHtml: string, edits: Edit[]): void {
    const old = new Reader(oldHtml);
    const next = new Reader(nextHtml);
    const skipped = old.skipWithin(commonLength(oldHtml, nextHtml, false));
    next.at = old.at;
    const suffix = commonLength(oldHtml, nextHtml, true);
    const inStep = (): boolean => old.left === next.left && old.left <= suffix;
    while (!inStep()) {
      const [longer, shorter] = old.left >= next.left ? [old, next] : [next, old];
      if (!longer.read() && !shorter.read()) break;
    }
    this.#list(old.pieces, next.pieces, skipped, edits);
    if (!inStep()) edits.push(["text", -1, unescapeHtml(nextHtml.slice(next.at))]);
  }

  #list(old: Piece[], next: Piece[], start: number, edits: Edit[]): void {
    const sources = pairSiblings(old, next);
    if (old.length !== next.length || sources.some((source, index) => source !== index)) {
      this.reshapes = true;
      edits.push(["list", start, old.length, itemsOf(sources, next, start)]);
    }
    for (const [index, piece] of next.entries()) {
      const was = old[sources[index] as number];
      if (was === undefined) continue;
      if (was.lead !== piece.lead) edits.push(["text", start + index, unescapeHtml(piece.lead)]);
      if (was.open === piece.open && was.content === piece.content) continue;
      const inner = this.#element(was, piece);
      if (inner.length > 0) edits.push(["in", start + index, inner]);
    }
  }
}

/** Whether an element's content gets no edits. Only the client knows whether the user has typed in an editable one. */
export function comparesWhole(open: string): boolean {
  const has = (name: string): boolean => attributeIn(open, name) !== undefined;
  return has(IGNORE_ATTRIBUTE) || has("contenteditable") || tagIn(open) === "textarea";
}

/** Walks over the top-level elements of some HTML. */
class Reader {
  readonly html: string;
  readonly pieces: Piece[] = [];
  at = 0;
  /** The end of the element at `at`, if a skip has already found it. */
  #end = 0;

  constructor(html: string) {
    this.html = html;
  }

  get left(): number {
    return this.html.length - this.at;
  }

  /** Passes the elements that end within `length`, and counts them. */
  skipWithin(length: number): number {
    for (let count = 0; ; count++) {
      const start = this.html.indexOf("<", this.at);
      if (start < 0 || start >= length) return count;
      this.#end = endOfElement(this.html, start);
      if (this.#end > length) return count;
      this.at = this.#end;
    }
  }

  /** Takes the next element, if there is one. */
  read(): boolean {
    const start = this.html.indexOf("<", this.at);
    if (start < 0) return false;
    const end = this.#end > this.at ? this.#end : endOfElement(this.html, start);
    this.pieces.push(pieceOf(this.html, this.at, start, end));
    this.at = end;
    return true;
  }
}

/** How many characters two strings share at their start or their end. Slices compare far faster than a loop. */
function commonLength(one: string, other: string, atEnd: boolean): number {
  const most = Math.min(one.length, other.length);
  const part = (text: string, from: number, to: number): string =>
    atEnd ? text.slice(text.length - to, text.length - from) : text.slice(from, to);
  let length = 0;
  for (let step = 1 << 14; step >= 1; step >>= 2) {
    while (length + step <= most && part(one, length, length + step) === part(other, length, length + step)) {
      length += step;
    }
  }
  return length;
}

/** The items of a `list` edit. */
export function itemsOf(
  sources: number[],
  next: readonly Piece[],
  start: number,
): (string | [number, number])[] {
  const items: (string | [number, number])[] = [];
  for (const [index, source] of sources.entries()) {
    const last = items.at(-1);
    if (source < 0) {
      const { lead, open, content } = next[index] as Piece;
      const html = lead + elementHtml(open, content);
      if (typeof last === "string") items[items.length - 1] = last + html;
      else items.push(html);
    } else if (Array.isArray(last) && last[0] + last[1] === start + source) last[1]++;
    else items.push([start + source, 1]);
  }
  return items;
}
