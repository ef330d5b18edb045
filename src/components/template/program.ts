// A compiled template: static chunks with holes between them. `html` and files both compile to this.
import { escapeHtml } from "../escape.ts";
import { enter, impliedParent, SECTION, TABLE, type Tag, tagOf } from "../nesting.ts";
import type { Output } from "../output.ts";
import { isComponent, resolve, write } from "../serialize.ts";
import { type Content, flatten, WRITE } from "../servable.ts";
import { safeUrl } from "../url.ts";
import type { Values } from "./pieces.ts";

/** Writes a hole. The last three arguments say where the whole template stands. */
export type HoleWriter = (values: Values, out: Output, parent: Tag, within: number, depth: number) => string;

interface Hole {
  /** The value that needs only escaping if it is a string or a number, or -1 if there is none such. */
  readonly index: number;
  /** For an attribute, its name and opening quote. */
  readonly prefix: string;
  /** For an attribute that holds a URL, whether that may be media. */
  readonly media: boolean | undefined;
  readonly write: HoleWriter;
  after: string;
  /** `after`, behind the attribute's closing quote if there is a prefix. */
  closing: string;
}

export class Program {
  #start = "";
  readonly #holes: Hole[] = [];

  /** Adds static HTML. */
  text(html: string): void {
    const last = this.#holes.at(-1);
    if (last === undefined) this.#start += html;
    else {
      last.after += html;
      last.closing += html;
    }
  }

  /** Adds a hole. With `index`, a string or number there is made safe in line, without `write`. */
  hole(write: HoleWriter, index = -1, prefix = "", media?: boolean): void {
    this.#holes.push({ index, prefix, media, write, after: "", closing: prefix && '"' });
  }

  /** Flattens the chunks, which were built by appending, so that no render walks their parts again. */
  finish(): this {
    const flat = (chunk: string): string => [chunk.slice(0, 1), chunk.slice(1)].join("");
    this.#start = flat(this.#start);
    for (const hole of this.#holes) [hole.after, hole.closing] = [flat(hole.after), flat(hole.closing)];
    return this;
  }

  run(values: Values, out: Output, parent: Tag, within: number, depth: number): string {
    const holes = this.#holes;
    let html = this.#start;
    for (let position = 0; position < holes.length; position++) {
      const hole = holes[position] as Hole;
      const value = hole.index < 0 ? undefined : values[hole.index];
      if (typeof value === "string") {
        const text = hole.media === undefined ? value : safeUrl(value, hole.media);
        html = html + hole.prefix + escapeHtml(text) + hole.closing;
      } else if (typeof value === "number") html = html + hole.prefix + value + hole.closing;
      else html = html + hole.write(values, out, parent, within, depth) + hole.after;
    }
    return html;
  }
}

/** Snapshots a child: a list is flattened now, since it may change or be good for one pass only. */
export function settleChild(value: unknown): unknown {
  return typeof value === "string" || typeof value === "number" ? value : flatten(value);
}

/**
 * The parent and `within` that an element has once a parser has put its implied `tbody`, `tr` or
 * `colgroup` around it. Templates leave those to the parser, so rows from several holes share one.
 */
export function impliedPlace(child: string, parent: Tag, within: number): [Tag, number] {
  const implied = impliedParent(child, within);
  if (implied === undefined) return [parent, within];
  return impliedPlace(child, tagOf(implied), enter(tagOf(implied), parent, within));
}

/** Writes the value of a hole that stands among elements. It has been through `settleChild`. */
export function writeChild(value: unknown, out: Output, parent: Tag, within: number, depth: number): string {
  if (typeof value !== "object") return write(`${value}`, out, parent, within, depth);
  const all = value as Content[];
  const inTable = (within & (TABLE | SECTION)) !== 0;
  let html = "";
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content;
    if (!inTable || typeof one === "string") html += write(one, out, parent, within, depth);
    else if (isComponent(one)) html += write(one, out, ...impliedPlace(one.tag, parent, within), depth);
    else if (WRITE in one) html += write(one, out, parent, within, depth);
    else html += writeChild(resolve([one], out, parent, within, depth), out, parent, within, depth + 1);
  }
  return html;
}
