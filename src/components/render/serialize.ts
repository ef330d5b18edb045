import { compact } from "../../base/compact.ts";
import { limits } from "../../base/limits.ts";
import type { Component } from "../element/component.ts";
import { type Content, checkDepth, flatten, isComponent, SERVABLE, WRITE } from "../element/servable.ts";
import { writeBindings } from "../events/binding.ts";
import { escapeHtml } from "../html/escape.ts";
import { KEY_ATTRIBUTE, words } from "../html/facts.ts";
import {
  enter,
  INERT,
  impliedParent,
  impliedPlace,
  isForeign,
  misplaced,
  NO_TEXT,
  SECTION,
  TABLE,
  type Tag,
  tagOf,
} from "../html/nesting.ts";
import { type Outline, outlineOf } from "./outline.ts";
import type { Output, Writer } from "./output.ts";
import { resolve } from "./resolve.ts";
import { writeInside } from "./special-content.ts";
import { ViewRun } from "./view-run.ts";

/** How many siblings are written before their text is joined. */
export const BATCH = 256;

/** Begins the attribute that holds a key on a live page. */
export const KEY_PREFIX = /* @__PURE__ */ compact(` ${KEY_ATTRIBUTE}="`);
/** The elements whose callbacks may refuse what the user chose. */
export const FIELDS = /* @__PURE__ */ words("input select textarea fieldset details");
const BRACKET = ">";
const ANYTHING = /^/;

/** Writes one piece of Content where `parent` and `within` say that it stands. */
export function write(content: Content, out: Output, parent: Tag, within: number, depth: number): string {
  if (typeof content === "string") return writeText(content, parent, within);
  if (depth > 30 || depth >= limits.depth) checkDepth(content, out, depth);
  const writeItself = (content as Partial<Writer>)[WRITE];
  if (writeItself !== undefined) return writeItself.call(content, out, parent, within, depth);
  return writeAll(flatten(content[SERVABLE]()), out, parent, within, depth + 1);
}

function writeText(text: string, parent: Tag, within: number): string {
  if (within & NO_TEXT && /[^ \t\n\f]/.test(text)) throw misplaced("#text", parent.name);
  return escapeHtml(text);
}

/** Writes siblings, with the `tbody`, `tr` or `colgroup` that a parser would imply around them. */
export function writeAll(
  all: readonly Content[],
  out: Output,
  parent: Tag,
  within: number,
  depth: number,
): string {
  if (within & (TABLE | SECTION) && !fitAsTheyAre(all, out, parent, within)) {
    const parts = resolve(all, parent, within, depth, out.live ? isUniform : "none");
    const holdsViews = out.live && parts.some((part) => part instanceof ViewRun);
    return (holdsViews ? writeLoose : writeTableParts)(parts, out, parent, within, depth);
  }
  return writeEach(all, out, parent, within, depth);
}

/**
 * Writes a view's output, or siblings among which are views. In a table it leaves out the implied parents, which the
 * mirror adds around whatever the views give at the time.
 */
export function writeLoose(
  all: readonly Content[],
  out: Output,
  parent: Tag,
  within: number,
  depth: number,
): string {
  if (!(within & (TABLE | SECTION)) || fitAsTheyAre(all, out, parent, within))
    return writeEach(all, out, parent, within, depth);
  let html = "";
  for (const one of resolve(all, parent, within, depth, isUniform)) {
    html += write(one, out, ...impliedPlace(tagAt(one, parent, within)?.name ?? "", parent, within), depth);
  }
  return html;
}

function writeEach(all: readonly Content[], out: Output, parent: Tag, within: number, depth: number): string {
  if (all.length > BATCH) return writeLong(all, out, parent, within, depth);
  let html = "";
  for (let index = 0; index < all.length; index++)
    html += write(all[index] as Content, out, parent, within, depth);
  return html;
}

function writeLong(all: readonly Content[], out: Output, parent: Tag, within: number, depth: number): string {
  const writeRows = (rows: readonly Content[]): string =>
    inBatches(rows, (batch) => writeEach(batch, out, parent, within, depth));
  return out.lists ? out.lists.write(all, parent, within, writeRows) : writeRows(all);
}

/**
 * Writes a long list a batch at a time, and has the engine join each batch's text. Otherwise every small part
 * would stay alive until the end, and the garbage collector would copy them all again and again.
 */
export function inBatches<T>(all: readonly T[], writeBatch: (batch: T[]) => string): string {
  let html = "";
  for (let from = 0; from < all.length; from += BATCH) {
    const text = writeBatch(all.slice(from, from + BATCH));
    // A regular expression reads only flat text.
    ANYTHING.test(text);
    html += text;
  }
  return html;
}

/** The tag of a Component, or of the elements of Markup that has an outline. */
export function tagAt(content: Content, parent: Tag, within: number): Tag | undefined {
  return isComponent(content) ? content.kind : outlineOf(content, parent, within)?.tag;
}

function isUniform({ tag }: Outline): boolean {
  return tag !== undefined;
}

function fitAsTheyAre(all: readonly Content[], out: Output, parent: Tag, within: number): boolean {
  for (let index = 0; index < all.length; index++) {
    const one = all[index] as Content;
    const tag = isComponent(one) ? one.kind : out.live ? outlineOf(one, parent, within)?.tag : undefined;
    if (tag === undefined ? typeof one !== "string" : (tag.conflicts & within) !== 0) return false;
  }
  return true;
}

function writeTableParts(all: Content[], out: Output, parent: Tag, within: number, depth: number): string {
  const tagIn = (one: Content): Tag | undefined =>
    out.live || isComponent(one) ? tagAt(one, parent, within) : undefined;
  const waiting = all.reverse();
  let html = "";
  for (let first = waiting.pop(); first !== undefined; first = waiting.pop()) {
    const implied = impliedParent(tagIn(first)?.name ?? "", within);
    if (implied === undefined) {
      html += write(first, out, parent, within, depth);
      continue;
    }
    const endsRun = (one: Content): boolean => {
      const tag = tagIn(one);
      return tag !== undefined && impliedParent(tag.name, within) !== implied;
    };
    // White space and rows written as Markup continue the run, as they would for a parser.
    const run = [first];
    for (let next = waiting.at(-1); next !== undefined && !endsRun(next); next = waiting.at(-1)) {
      waiting.pop();
      const parts = out.live || isComponent(next) ? [] : resolve([next], parent, within, depth, "all");
      if (!parts.some(endsRun)) run.push(next);
      else if (endsRun(parts.find(isComponent) as Component)) {
        waiting.push(next);
        break;
      }
      // The run ends inside this Markup, so its parts stand in for it.
      else for (let index = parts.length - 1; index >= 0; index--) waiting.push(parts[index] as Content);
    }
    const tag = tagOf(implied);
    html += tag.start + writeAll(run, out, tag, enter(tag, parent, within), depth + 1) + tag.close;
  }
  return html;
}

/** Writes an element with its children. */
export function writeElement(
  element: Component,
  out: Output,
  parent: Tag,
  within: number,
  depth: number,
): string {
  const { kind, content } = element;
  const start = writeStart(element, out, within);
  if ((within & kind.conflicts) === 0) {
    if (typeof content === "string" && kind.takesText)
      return start + writeText(content, kind, kind.sets) + kind.close;
    if (kind.plain) {
      if (content === undefined) return start + kind.close;
      const inner = (within & kind.keeps) | kind.sets;
      const inside =
        Array.isArray(content) || inner & (TABLE | SECTION)
          ? writeAll(element.children, out, kind, inner, depth + 1)
          : write(content, out, kind, inner, depth + 1);
      return start + inside + kind.close;
    }
    if (kind.isVoid && content === undefined && !kind.svg) return start;
  }
  const inner = enter(kind, parent, within);
  return start + writeInside(element, out, isForeign(kind, within), inner, depth + 1, writeAll) + kind.close;
}

/** Writes an element's start tag. */
export function writeStart(element: Component, out: Output, within: number): string {
  const { kind, attributes, start } = element;
  const extras = element.extras === undefined ? "" : writeExtras(element, out, within);
  if (extras !== "") return kind.open + attributes + extras + BRACKET;
  return start ?? (attributes === "" ? kind.start : kind.open + attributes + BRACKET);
}

function writeExtras(element: Component, out: Output, within: number): string {
  const { css, key, bindings, needsClient, written = "" } = element.extras ?? {};
  if (needsClient) out.needsClient = true;
  if (css) out.carry(css);
  if (bindings && out.live && FIELDS.has(element.tag)) out.fields.push(element);
  const keyed = out.live && key !== undefined ? `${written}${KEY_PREFIX}${escapeHtml(key)}"` : written;
  return bindings ? keyed + writeBindings(bindings, out, (within & INERT) !== 0) : keyed;
}
