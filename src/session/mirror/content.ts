// Puts Servables on a page: renders them for their place in the mirror, then diffs or inserts.

import { ToolipsError } from "../../base/error.ts";
import type { Component } from "../../components/element/component.ts";
import type { Content } from "../../components/element/servable.ts";
import { isComponent } from "../../components/element/servable.ts";
import { OPAQUE_TAGS } from "../../components/html/facts.ts";
import { impliedParent, type Tag, TOP } from "../../components/html/nesting.ts";
import type { RenderContext } from "../../components/render/expand.ts";
import { outlineOf } from "../../components/render/outline.ts";
import { Output } from "../../components/render/output.ts";
import { resolve } from "../../components/render/resolve.ts";
import { tagAt, writeAll } from "../../components/render/serialize.ts";
import type { Edit, PatchOperation } from "../protocol.ts";
import { checkContainer, checkRemovable, label, unchangeable } from "./checks.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, MirrorNode } from "./node.ts";
import { containerFor, insert } from "./placing.ts";
import { pieceOf } from "./scan.ts";
import { readKey, withViewKey } from "./view-keys.ts";

/** Content as written for its place, with the operations that bring the CSS which the page lacks. */
interface Written extends Fragment {
  readonly css: PatchOperation[];
}

/** Expanded content that is one element, and nothing else but white space. */
export interface SoleElement {
  readonly content: Content;
  readonly tag: string;
  readonly name: string | undefined;
}

/** Writes expanded content for a place. `fields` is given its inputs and selects that have bindings. */
function writeFor(
  mirror: Mirror,
  content: readonly Content[],
  place: [Tag, number],
  fields?: Component[],
): Written {
  const out = new Output(true);
  const html = writeAll(content, out, place[0], place[1], 0);
  for (const field of out.fields) fields?.push(field);
  const css = out.css ? mirror.addCss(out.takeCss()) : [];
  return { html, bindings: out.bindings, css: css.length ? [["css", css]] : [] };
}

/** The element that expanded content is, if it is no more than that. */
export function soleElement(content: readonly Content[], context?: RenderContext): SoleElement | undefined {
  const isSeveral =
    content.filter((one) => isComponent(one) || outlineOf(one, TOP, 0)?.tags.length).length > 1;
  if (isSeveral) return undefined;
  const [only, other] = resolve(
    content,
    TOP,
    0,
    0,
    ({ tag, name }) => tag !== undefined && name !== null,
    context,
  ).filter((part) => typeof part !== "string" || part.trim() !== "");
  if (only === undefined || other !== undefined) return undefined;
  if (isComponent(only)) return { content: only, tag: only.tag, name: only.name };
  const outline = outlineOf(only, TOP, 0);
  if (outline?.tag === undefined || outline.tags.length > 1) return undefined;
  return { content: only, tag: outline.tag.name, name: outline.name ?? undefined };
}

/** Adds expanded content to an element. */
export function insertContent(
  mirror: Mirror,
  node: MirrorNode,
  index: number,
  content: Content[],
): PatchOperation[] {
  // Rows are read on their own, since inside a table a parser would give them a body of their own.
  const parts = node.tag === "table" ? resolve(content, TOP, 0, 0, ({ tag }) => tag !== undefined) : content;
  const first = node.tag === "table" ? parts.map((part) => tagAt(part, TOP, 0)).find(Boolean) : undefined;
  return mirror.transaction.atomically(() => {
    const [parent, prepared] = containerFor(mirror, node, first?.name, index);
    const written = writeFor(mirror, parts, parent.place);
    return [...prepared, ...written.css, insert(mirror, parent, index, written)];
  });
}

function diffOperation(
  address: ReturnType<Mirror["addressOf"]>,
  edits: Edit[],
  always: boolean,
): PatchOperation[] {
  return edits.length > 0 || always ? [["diff", address, edits]] : [];
}

/** Makes an element's children equal to expanded content. With `always`, even an empty difference is sent. */
export function diffChildren(
  mirror: Mirror,
  node: MirrorNode,
  content: readonly Content[],
  always: boolean,
  fields: Component[],
): PatchOperation[] {
  checkContainer(node);
  const address = mirror.addressOf(node);
  const written = writeFor(mirror, content, node.place, fields);
  return [...written.css, ...diffOperation(address, mirror.diffContent(node, written), always)];
}

/** Makes an element equal to another. */
export function diffElement(
  mirror: Mirror,
  node: MirrorNode,
  { content, tag }: SoleElement,
  always: boolean,
  fields: Component[],
): PatchOperation[] {
  if (OPAQUE_TAGS.has(node.tag) || !node.parent) throw unchangeable(node);
  const { parent } = node;
  if (tag !== node.tag) checkRemovable(node);
  if (impliedParent(tag, parent.place[1])) {
    throw new ToolipsError("BAD_NESTING", `<${tag}> cannot stand where ${label(node)} does.`);
  }
  const address = mirror.addressOf(node);
  // Inside `html`, a parser would put a head before a file's body.
  const place: [Tag, number] = parent.parent || tag !== node.tag ? parent.place : [TOP, 0];
  const readsAlike = outlineOf(content, ...place)?.tag?.name === tag;
  const parts = readsAlike ? [content] : resolve([content], TOP, 0, 0, () => false);
  const { html: padded, bindings, css } = writeFor(mirror, parts, place, fields);
  const [identity] = readKey(node.open);
  // The element stays at the top of its view's output.
  const html =
    identity === undefined
      ? padded.trim()
      : padded.trim().replace(/^<[^>]*>/, (open) => withViewKey(open, identity));
  // It is one element, so its end needs no search.
  const next = new MirrorNode(undefined, pieceOf(html, 0, 0, html.length), bindings);
  if (next.tag === node.tag)
    return [...css, ...diffOperation(address, mirror.diffElement(node, next), always)];

  // An element cannot change its tag, so another takes its place and the text before it.
  const { index } = node;
  const parentAddress = mirror.addressOf(parent);
  const item = node.lead + html;
  mirror.replace(node, next);
  return [...css, ["diff", parentAddress, [["list", index, 1, [item]]]]];
}
