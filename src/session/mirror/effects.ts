// What operations do to the mirror. Each gives the operations that the browser needs for the same change.
// `document/operations.ts` says which operation has which.

import { ToolipsError } from "../../base/error.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import { attributeChanges, type Changes } from "../../components/modifier/attribute-changes.ts";
import { type CssOperation, rulesIn } from "../../components/modifier/css-operation.ts";
import type { ElementOperation, ElementOperations, Value } from "../../components/modifier/operations.ts";
import type { PatchOperation } from "../protocol.ts";
import { checkContainer, checkFit, checkMove, checkRemovable, label } from "./checks.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, type MirrorNode, NO_BINDINGS } from "./node.ts";
import { containerFor, firstTag, insert, withImpliedParents } from "./placing.ts";
import { markerOffsets } from "./scan.ts";
import { hasOpenAttribute, isPlayer, isTextField, setOne, setValue, tick } from "./values.ts";

/** An operation's element, and the operation with the address by which the client will find that. */
export interface Subject {
  readonly mirror: Mirror;
  readonly node: MirrorNode;
  readonly sent: ElementOperation;
}

export type MirrorEffect<Arguments extends unknown[]> = (
  subject: Subject,
  ...rest: Arguments
) => PatchOperation[];

export const inMirror = {
  text({ mirror, node, sent }, value) {
    const text = value as string;
    if (isTextField(node)) return [...setValue(mirror, node, text), ["value", sent[1], text]];
    checkContainer(node);
    const html = escapeHtml(text);
    if (/^(t(able|head|body|foot|r)|colgroup|head)$/.test(node.tag)) checkFit(html, ...node.place);
    mirror.setContent(node, { html, bindings: NO_BINDINGS });
    return [sent];
  },
  children({ mirror, node, sent }, html) {
    checkContainer(node);
    const fragment = fitted(html, node);
    mirror.setContent(node, fragment);
    return [fragment.html === html ? sent : ["children", sent[1], fragment.html]];
  },
  insert({ mirror, node, sent }, index, html) {
    const [parent, prepared] = containerFor(mirror, node, firstTag(html), index);
    const fragment = fitted(html, parent);
    const insertion = insert(mirror, parent, index, fragment);
    return parent === node && fragment.html === html ? [sent] : [...prepared, insertion];
  },
  move({ mirror, node, sent }, target, index) {
    const [parent, prepared] = containerFor(mirror, mirror.get(target as string), node.tag, index);
    checkMove(node, parent);
    const address = mirror.addressOf(parent);
    mirror.move(node, parent, index);
    return address === target ? [sent] : [...prepared, ["move", sent[1], address, index]];
  },
  remove({ mirror, node, sent }) {
    checkRemovable(node);
    mirror.remove(node);
    return [sent];
  },
  set({ mirror, node, sent }, values) {
    const changes = attributeChanges.set(readerOf(node), node.tag, values as Changes);
    mirror.setAttributes(node, changes);
    return [...(typeof changes.checked === "string" ? tick(mirror, node) : []), sent];
  },
  style({ mirror, node, sent }, values, replace) {
    mirror.setAttributes(node, attributeChanges.style(readerOf(node), node.tag, values as Changes, replace));
    return [sent];
  },
  class({ mirror, node, sent }, classes, add) {
    mirror.setAttributes(node, attributeChanges.class(readerOf(node), node.tag, classes, add));
    return [sent];
  },
  value: ({ mirror, node, sent }, value) => [...setValue(mirror, node, value as string), sent],
  showModal: ({ node, sent }) => only(node.tag === "dialog", sent, node, "a <dialog>"),
  showPopover: ({ node, sent }) => only(isPopover(node), sent, node, "an element with the popover attribute"),
  close: ({ mirror, node, sent }) => [
    ...only(hasOpenAttribute(node) || isPopover(node), sent, node, "a <dialog>, a <details> or a popover"),
    ...setOne(mirror, node, "open", null),
  ],
  playback: ({ node, sent }) => only(isPlayer(node), sent, node, "an <audio> or a <video>"),
} satisfies { [Name in keyof ElementOperations]?: MirrorEffect<ElementOperations[Name]> };

export function setCss(mirror: Mirror, operation: CssOperation): PatchOperation[] {
  const texts = mirror.addCss(rulesIn(operation));
  return texts.length ? [["css", texts]] : [];
}

function isPopover(node: MirrorNode): boolean {
  return node.attribute("popover") !== undefined;
}

/** Passes an operation on if its element `suits` it. */
function only(suits: boolean, sent: ElementOperation, node: MirrorNode, wanted: string): PatchOperation[] {
  if (suits) return [sent];
  throw new ToolipsError("BAD_TARGET", `${sent[0]} takes ${wanted}, but ${label(node)} came.`);
}

function readerOf(node: MirrorNode): (name: string) => string | null {
  return (name) => node.attribute(name) ?? null;
}

/** Recorded HTML as it will stand in a parent. Its bindings run in the browser, so each marker's list is empty. */
function fitted(recorded: string, parent: MirrorNode): Fragment {
  const { place } = parent;
  const html = withImpliedParents(recorded, ...place);
  checkFit(html, ...place);
  return { html, bindings: markerOffsets(html).map(() => []) };
}

export function setTitle(mirror: Mirror, [, value]: readonly ["title", Value]): PatchOperation[] {
  const text = value as string;
  const { head } = mirror;
  const html = escapeHtml(text);
  const title = head.children.find((child) => child.tag === "title");
  if (!title) return [insert(mirror, head, -1, { html: `<title>${html}</title>`, bindings: NO_BINDINGS })];
  mirror.setContent(title, { html, bindings: NO_BINDINGS });
  return [["text", mirror.addressOf(title), text]];
}
