// A run of sibling elements in some HTML, known by offsets, so that a long list needs no object for each row.
import { KEY_ATTRIBUTE } from "../../components/html/facts.ts";
import { endOfElement, type Piece, pieceOf } from "./scan.ts";

const [SPACE, QUOTE, OPENING, BRACKET] = [32, 34, 60, 62];
const KEY = ` ${KEY_ATTRIBUTE}="`;
/** Searching for a rare first character is three times as fast as for the whole attribute. */
const KEY_END = KEY.slice(-4);
const NAME = ' id="';

/** Walks over the top-level elements of some HTML, and holds those that it has read. */
export class Children {
  readonly html: string;
  /** Where the text before the first begins, then where each ends. */
  readonly #bounds = [0];
  /** The end of the next element, if a skip has already found it. */
  #end = 0;

  constructor(html: string) {
    this.html = html;
  }

  /** How many have been read. */
  get length(): number {
    return this.#bounds.length - 1;
  }

  /** Where the reading has got to. */
  get at(): number {
    return this.#bounds[this.length] as number;
  }

  get left(): number {
    return this.html.length - this.at;
  }

  /** Has the reading begin at an offset. */
  beginAt(offset: number): void {
    this.#bounds[0] = offset;
  }

  /** Passes the elements that end within `length`, and counts them. */
  skipWithin(length: number): number {
    for (let count = 0; ; count++) {
      const start = this.html.indexOf("<", this.at);
      if (start < 0 || start >= length) return count;
      this.#end = endOfElement(this.html, start);
      if (this.#end > length) return count;
      this.beginAt(this.#end);
    }
  }

  /** Takes the next element, if there is one. */
  read(): boolean {
    const { html, at } = this;
    const start = startFrom(html, at);
    if (start >= 0) this.#bounds.push(this.#end > at ? this.#end : endOfElement(html, start));
    return start >= 0;
  }

  /** The HTML of the elements from one index up to another, each with the text before it. */
  slice(from: number, to: number): string {
    return this.html.slice(this.#bounds[from], this.#bounds[to]);
  }

  piece(index: number): Piece {
    const from = this.#bounds[index] as number;
    return pieceOf(this.html, from, startFrom(this.html, from), this.#bounds[index + 1] as number);
  }

  pieces(): Piece[] {
    const pieces: Piece[] = [];
    for (let index = 0; index < this.length; index++) pieces.push(this.piece(index));
    return pieces;
  }

  /** A digest of each element's key, or else of its name. It gives nothing unless all have one. */
  labels(): number[] | undefined {
    const { html } = this;
    const digests: number[] = [];
    let key = -1;
    for (let index = 0; index < this.length; index++) {
      const start = startFrom(html, this.#bounds[index] as number);
      const close = html.indexOf(">", start);
      if (key < start) key = keyFrom(html, start);
      const value = key < close ? key : nameFrom(html, start, close);
      // An attribute whose value ends like the start of a key is followed by one of these.
      if (value < 0 || html.charCodeAt(value) === SPACE || html.charCodeAt(value) === BRACKET)
        return undefined;
      digests.push(digestFrom(html, value));
    }
    return digests;
  }
}

function startFrom(html: string, from: number): number {
  return html.charCodeAt(from) === OPENING ? from : html.indexOf("<", from);
}

/** Where the value of the next key begins, or the end. */
function keyFrom(html: string, from: number): number {
  for (let at = html.indexOf(KEY_END, from); at >= 0; at = html.indexOf(KEY_END, at + 1)) {
    const value = at + KEY_END.length;
    if (html.slice(value - KEY.length, value) === KEY) return value;
  }
  return html.length;
}

/** Where the name in a start tag begins, or -1. */
function nameFrom(html: string, start: number, close: number): number {
  let at = start;
  while (at < close && html.charCodeAt(at) !== SPACE) at++;
  return html.startsWith(NAME, at) ? at + NAME.length : -1;
}

/** FNV-1a of an attribute's value, cut to what V8 holds as a small integer. */
function digestFrom(html: string, from: number): number {
  let digest = 0;
  for (let at = from; at < html.length && html.charCodeAt(at) !== QUOTE; at++)
    digest = Math.imul(digest ^ html.charCodeAt(at), 16_777_619);
  return digest >> 1;
}
