// Compares two elements as text. Equal stretches are skipped by comparing strings, so the work grows with
// the change and only slightly with the page.
import { unescapeHtml } from "../../components/html/escape.ts";
import { IGNORE_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Edit } from "../protocol.ts";
import { Children } from "./children.ts";
import { pairSiblings } from "./identity.ts";
import { attributeIn, attributesIn, elementHtml, type Piece, tagIn } from "./scan.ts";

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
    const old = new Children(oldHtml);
    const next = new Children(nextHtml);
    const skipped = old.skipWithin(commonLength(oldHtml, nextHtml, false));
    next.beginAt(old.at);
    const suffix = commonLength(oldHtml, nextHtml, true);
    const inStep = (): boolean => old.left === next.left && old.left <= suffix;
    while (!inStep()) {
      if (old.left >= next.left ? !old.read() && !next.read() : !next.read() && !old.read()) break;
    }
    this.#list(old, next, skipped, edits);
    if (!inStep()) edits.push(textEdit(-1, oldHtml.slice(old.at), nextHtml.slice(next.at)));
  }

  #list(old: Children, next: Children, start: number, edits: Edit[]): void {
    const sources = pairSiblings(old, next);
    if (old.length !== next.length || sources.some((source, index) => source !== index)) {
      this.reshapes = true;
      edits.push(["list", start, old.length, runsOf(sources, start, (from, to) => next.slice(from, to))]);
    }
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index] as number;
      if (source < 0 || old.slice(source, source + 1) === next.slice(index, index + 1)) continue;
      const [was, piece] = [old.piece(source), next.piece(index)];
      if (was.lead !== piece.lead) edits.push(textEdit(start + index, was.lead, piece.lead));
      const inner = this.#element(was, piece);
      if (inner.length > 0) edits.push(["in", start + index, inner]);
    }
  }
}

/** A shorter text is sent whole, even if it has only grown. */
const LONG_TEXT = 128;

/** The edit that turns one text into another. Both are given as HTML. */
export function textEdit(index: number, old: string, next: string): Edit {
  const text = unescapeHtml(next);
  const hasGrown = old.length >= LONG_TEXT && next.startsWith(old);
  return hasGrown ? ["text", index, text, "grown", unescapeHtml(old).length] : ["text", index, text];
}

/** Whether an element's content gets no edits. Only the client knows whether the user has typed in an editable one. */
export function comparesWhole(open: string): boolean {
  const has = (name: string): boolean => attributeIn(open, name) !== undefined;
  return has(IGNORE_ATTRIBUTE) || has("contenteditable") || tagIn(open) === "textarea";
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

type Item = string | [from: number, count: number];

/** The items of a `list` edit. */
export function itemsOf(sources: number[], next: readonly Piece[], start: number): Item[] {
  const htmlOf = ({ lead, open, content }: Piece): string => lead + elementHtml(open, content);
  return runsOf(sources, start, (from, to) => next.slice(from, to).map(htmlOf).join(""));
}

/** Gathers new elements into runs of HTML, and old ones into runs that stay together. */
function runsOf(sources: number[], start: number, htmlOf: (from: number, to: number) => string): Item[] {
  const items: Item[] = [];
  for (let from = 0, to = 1; from < sources.length; from = to++) {
    const source = sources[from] as number;
    while (to < sources.length && sources[to] === (source < 0 ? source : source + to - from)) to++;
    items.push(source < 0 ? htmlOf(from, to) : [start + source, to - from]);
  }
  return items;
}
