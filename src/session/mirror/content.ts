// Puts Servables on a page: renders them for their place in the mirror, then diffs or inserts.

import { ToolipsError } from "../../base/error.ts";
import type { Component } from "../../components/element/component.ts";
import type { Content } from "../../components/element/servable.ts";
import { OPAQUE_TAGS } from "../../components/html/facts.ts";
import { impliedParent, type Tag, TOP } from "../../components/html/nesting.ts";
import { Output } from "../../components/render/output.ts";
import { isComponent, resolve, writeAll } from "../../components/render/serialize.ts";
import type { Edit, PatchOperation } from "../protocol.ts";
import { checkContainer, checkRemovable, label, unchangeable } from "./checks.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, MirrorNode } from "./node.ts";
import { containerFor, insert } from "./placing.ts";
import { pieceOf } from "./scan.ts";

/** Renders content for a place. The operations bring the CSS that the page lacks. */
export function renderFor(
  mirror: Mirror,
  content: readonly Content[],
  place: [Tag, number],
): [Fragment, PatchOperation[]] {
  const out = new Output(true);
  const html = writeAll(content, out, place[0], place[1], 0);
  const css = out.css ? mirror.addCss(out.takeCss()) : [];
  return [{ html, bindings: out.bindings }, css.length ? [["css", css]] : []];
}

/** Content with Markup and users' Servables turned into Components, as they read at a place. */
export function resolveFor(content: readonly Content[], [tag, within]: [Tag, number]): Content[] {
  return resolve(content, new Output(true), tag, within, 0);
}

/** Adds content to an element. */
export function insertContent(
  mirror: Mirror,
  node: MirrorNode,
  index: number,
  content: Content[],
): PatchOperation[] {
  // Rows are read on their own, since inside a table a parser would give them a body of their own.
  const parts = node.tag === "table" ? resolveFor(content, [TOP, 0]) : content;
  return mirror.transaction.atomically(() => {
    const [parent, prepared] = containerFor(mirror, node, parts.find(isComponent)?.tag, index);
    const [fragment, css] = renderFor(mirror, parts, parent.place);
    return [...prepared, ...css, insert(mirror, parent, index, fragment)];
  });
}

function diffOperation(
  address: ReturnType<Mirror["addressOf"]>,
  edits: Edit[],
  always: boolean,
): PatchOperation[] {
  return edits.length > 0 || always ? [["diff", address, edits]] : [];
}

/** Makes an element's children equal to the content. With `always`, even an empty difference is sent. */
export function diffChildren(
  mirror: Mirror,
  node: MirrorNode,
  content: readonly Content[],
  always: boolean,
): PatchOperation[] {
  checkContainer(node);
  const address = mirror.addressOf(node);
  const [fragment, css] = renderFor(mirror, content, node.place);
  return [...css, ...diffOperation(address, mirror.diffContent(node, fragment), always)];
}

/** Makes an element equal to a Component. */
export function diffComponent(
  mirror: Mirror,
  node: MirrorNode,
  component: Component,
  always: boolean,
): PatchOperation[] {
  if (OPAQUE_TAGS.has(node.tag) || !node.parent) throw unchangeable(node);
  const { parent } = node;
  if (component.tag !== node.tag) checkRemovable(node);
  if (impliedParent(component.tag, parent.place[1])) {
    throw new ToolipsError("BAD_NESTING", `${component.label} cannot stand where ${label(node)} does.`);
  }
  const address = mirror.addressOf(node);
  const [fragment, css] = renderFor(mirror, [component], parent.place);
  // A Component writes one element, so its end needs no search.
  const next = new MirrorNode(
    undefined,
    pieceOf(fragment.html, 0, 0, fragment.html.length),
    fragment.bindings,
  );
  if (next.tag === node.tag)
    return [...css, ...diffOperation(address, mirror.diffElement(node, next), always)];

  // An element cannot change its tag, so another takes its place and the text before it.
  const index = parent.children.indexOf(node);
  const parentAddress = mirror.addressOf(parent);
  const html = node.lead + fragment.html;
  mirror.replace(node, next);
  return [...css, ["diff", parentAddress, [["list", index, 1, [html]]]]];
}
