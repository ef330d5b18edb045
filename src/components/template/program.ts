// A compiled template: static chunks with holes between them. `html` and files both compile to this.

import { compact } from "../../base/compact.ts";
import { type Content, isComponent, listOf, WRITE } from "../element/servable.ts";
import { escapeHtml } from "../html/escape.ts";
import { impliedPlace, SECTION, TABLE, type Tag } from "../html/nesting.ts";
import { safeUrl } from "../html/url.ts";
import { outlineOf } from "../render/outline.ts";
import type { Output, Writer } from "../render/output.ts";
import { resolve } from "../render/resolve.ts";
import { BATCH, inBatches, write, writeAll } from "../render/serialize.ts";
import { type Stubs, writeStub } from "../render/stub.ts";
import type { Values } from "./pieces.ts";

/** Writes a hole. The last three arguments say where the whole template stands. */
export type HoleWriter = (values: Values, out: Output, parent: Tag, within: number, depth: number) => string;

/** A static chunk in two forms: as it is, and behind the quote that closes an attribute written in line. */
type Chunk = readonly [plain: string, quoted: string];

interface Hole {
  /** The value that needs only escaping if it is a string or a number, or -1 if there is none such. */
  readonly index: number;
  /** For an attribute that holds a URL, whether that may be media. */
  readonly media: boolean | undefined;
  readonly write: HoleWriter;
  /** The chunk before the hole. */
  readonly before: Chunk;
  /** The same for a value written in line, with the attribute's name and opening quote if it has them. */
  readonly opening: Chunk;
  /** Which form of the next chunk follows a value written in line. */
  readonly next: 0 | 1;
}

function chunkOf(parts: readonly string[]): Chunk {
  const text = compact(parts.join(""));
  return [text, ['"', text].join("")];
}

export class Program {
  readonly #holes: Hole[] = [];
  #parts: string[] = [];
  #end: Chunk = ["", ""];

  /** Adds static HTML. */
  text(html: string): void {
    this.#parts.push(html);
  }

  /** Adds a hole. With `index`, a string or number there is made safe in line, without `write`. */
  hole(write: HoleWriter, index = -1, prefix = "", media?: boolean): void {
    const before = chunkOf(this.#parts);
    const opening = prefix === "" ? before : chunkOf([before[0], prefix]);
    this.#holes.push({ index, media, write, before, opening, next: prefix === "" ? 0 : 1 });
    this.#parts = [];
  }

  /** Call once all is added. */
  finish(): this {
    this.#end = chunkOf(this.#parts);
    this.#parts = [];
    return this;
  }

  run(values: Values, out: Output, parent: Tag, within: number, depth: number, before = ""): string {
    const holes = this.#holes;
    let html = before;
    let form: 0 | 1 = 0;
    for (let position = 0; position < holes.length; position++) {
      const hole = holes[position] as Hole;
      const value = hole.index < 0 ? undefined : values[hole.index];
      let text: string;
      if (typeof value === "string") {
        text = escapeHtml(hole.media === undefined ? value : safeUrl(value, hole.media));
      } else if (typeof value === "number") text = `${value}`;
      else {
        html = html + hole.before[form] + hole.write(values, out, parent, within, depth);
        form = 0;
        continue;
      }
      html = html + hole.opening[form] + text;
      form = hole.next;
    }
    return html + this.#end[form];
  }
}

const NOTHING: readonly Content[] = [];

/** Snapshots a child: a list is flattened now, since it may change or be good for one pass only. */
export function settleChild(value: unknown): unknown {
  if (typeof value === "string" || typeof value === "number") return value;
  return Array.isArray(value) && value.length === 0 ? NOTHING : listOf(value);
}

/**
 * Writes the value of a hole that stands among elements. It has been through `settleChild`. Except on a live
 * page, implied parents are left to the parser, so that rows from several holes share one.
 */
export function writeChild(value: unknown, out: Output, parent: Tag, within: number, depth: number): string {
  if (typeof value !== "object") return write(`${value}`, out, parent, within, depth);
  const all = value as Content[];
  if (out.live) return (out.stubs ? writeAsStubs : writeAll)(all, out, parent, within, depth);
  if (all.length > BATCH) return inBatches(all, (batch) => writeChild(batch, out, parent, within, depth));
  const inTable = (within & (TABLE | SECTION)) !== 0;
  let html = "";
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content;
    if (!inTable || typeof one === "string") html += write(one, out, parent, within, depth);
    else if (isComponent(one)) html += write(one, out, ...impliedPlace(one.tag, parent, within), depth);
    else if ((one as Partial<Writer>)[WRITE] !== undefined) html += write(one, out, parent, within, depth);
    else html += writeChild(resolve([one], parent, within, depth, "none"), out, parent, within, depth + 1);
  }
  return html;
}

/** In markup that is parsed for a live page, one stub stands for each run of compiled Markup of one tag. */
function writeAsStubs(all: Content[], out: Output, parent: Tag, within: number, depth: number): string {
  let html = "";
  let run: Content[] = [];
  let runTag: Tag | undefined;
  for (const one of all) {
    const outline = outlineOf(one, parent, within);
    const tag =
      outline?.tag && !/^(html|head|body)$/.test(outline.tag.name) && outline.isClosed()
        ? outline.tag
        : undefined;
    if (tag === undefined) html += write(one, out, parent, within, depth);
    else if (tag === runTag) run.push(one);
    else {
      run = [one];
      html += writeStub(out.stubs as Stubs, run, tag.name);
    }
    runTag = tag;
  }
  return html;
}
