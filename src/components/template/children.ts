// The values of holes that stand among elements.

import { limits } from "../../base/limits.ts";
import { type Content, checkDepth, isComponent, listOf, WRITE } from "../element/servable.ts";
import { impliedPlace, SECTION, TABLE, type Tag } from "../html/nesting.ts";
import { EMPTY } from "../render/chunk.ts";
import { outlineOf } from "../render/outline.ts";
import { APPEND, type Appender, type Output, type Writer } from "../render/output.ts";
import { resolve } from "../render/resolve.ts";
import { BATCH, inBatches, write, writeAll } from "../render/serialize.ts";
import { type Stubs, writeStub } from "../render/stub.ts";

/** The snapshot of a child that writes nothing. */
export const NOTHING: readonly Content[] = [];

/** Snapshots a child: a list is flattened now, since it may change or be good for one pass only. */
export function settleChild(value: unknown): unknown {
  if (typeof value === "string" || typeof value === "number") return value;
  const isNothing = Array.isArray(value) ? value.length === 0 : value == null || typeof value === "boolean";
  return isNothing ? NOTHING : listOf(value);
}

/**
 * Writes the value of a hole that stands among elements. It has been through `settleChild`. Except on a live
 * page, implied parents are left to the parser, so that rows from several holes share one.
 */
export function writeChild(value: unknown, out: Output, parent: Tag, within: number, depth: number): string {
  if (typeof value !== "object") return write(`${value}`, out, parent, within, depth);
  const all = value as Content[];
  if (out.live) return (out.stubs ? writeAsStubs : writeAll)(all, out, parent, within, depth);
  if (all.length > BATCH) return writeLong(all, out, parent, within, depth);
  out.held = EMPTY;
  return out.release(appendEach("", all, out, parent, within, depth));
}

function writeLong(all: Content[], out: Output, parent: Tag, within: number, depth: number): string {
  return inBatches(all, (batch) => writeChild(batch, out, parent, within, depth));
}

/** `writeChild` as an `Appender` does it. */
export function appendChild(
  html: string,
  value: unknown,
  out: Output,
  parent: Tag,
  within: number,
  depth: number,
): string {
  if (typeof value === "object" && !out.live && (value as Content[]).length <= BATCH)
    return appendEach(html, value as Content[], out, parent, within, depth);
  return out.release(html) + writeChild(value, out, parent, within, depth);
}

function appendEach(
  before: string,
  all: readonly Content[],
  out: Output,
  parent: Tag,
  within: number,
  depth: number,
): string {
  let html = before;
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content & Partial<Appender>;
    let longer: string | undefined;
    if (typeof one !== "string" && out.stubs === undefined) {
      if (depth > 30 || depth >= limits.depth) checkDepth(one, out, depth);
      longer = one[APPEND]?.(html, out, parent, within, depth);
    }
    html = longer ?? out.release(html) + writeOne(one, out, parent, within, depth);
  }
  return html;
}

function writeOne(one: Content, out: Output, parent: Tag, within: number, depth: number): string {
  if (!(within & (TABLE | SECTION)) || typeof one === "string") return write(one, out, parent, within, depth);
  if (isComponent(one)) return write(one, out, ...impliedPlace(one.tag, parent, within), depth);
  if ((one as Partial<Writer>)[WRITE] !== undefined) return write(one, out, parent, within, depth);
  return writeChild(resolve([one], parent, within, depth, "none"), out, parent, within, depth + 1);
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
