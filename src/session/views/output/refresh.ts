// Brings what views have rendered into the mirror, and records the operations for the browser.
import type { Component } from "../../../components/element/component.ts";
import type { Content } from "../../../components/element/servable.ts";
import { BINDINGS_ATTRIBUTE, OPAQUE_TAGS } from "../../../components/html/facts.ts";
import type { Address } from "../../../components/modifier/operations.ts";
import { writeLiveDocument } from "../../../components/render/document.ts";
import { Output } from "../../../components/render/output.ts";
import { whileRendering } from "../../../components/state/readers.ts";
import type { PageDocument } from "../../document/page-document.ts";
import { comparesWhole } from "../../mirror/diff.ts";
import { identityIn, pairNodes } from "../../mirror/identity.ts";
import type { Mirror } from "../../mirror/mirror.ts";
import { MirrorNode, type Part, rootOf } from "../../mirror/node.ts";
import {
  eachPart,
  eachRegion,
  ensureParts,
  partsOf,
  rehost,
  replaceAt,
  setParts,
  wayTo,
} from "../../mirror/parts.ts";
import type { Edit, PatchOperation } from "../../protocol.ts";
import type { BrowserEvent } from "../../socket/messages.ts";
import { type LiveView, MOVED } from "../live-view.ts";
import { attributeEdits, learnNames, restore } from "./change.ts";
import { contentOf, type Draft, Layout, marksOf } from "./layout.ts";
import { Replacement, swap } from "./replacement.ts";
import { Revision } from "./revision.ts";
import { ImpliedNode, ownHost, ungrouped } from "./tables.ts";

/** A page, in the turn that changes it. */
export interface Scene {
  readonly document: PageDocument;
  /** The event that the turn answers. */
  readonly event: BrowserEvent | undefined;
}

/** The operation that brings the CSS of a layout which the page lacks. */
export function cssFor(mirror: Mirror, { gathered }: Layout): PatchOperation[] {
  const rules = gathered.css ? mirror.addCss(gathered.takeCss()) : [];
  return rules.length > 0 ? [["css", rules]] : [];
}

function elementsIn(parts: readonly Part[]): MirrorNode[] {
  const nodes: MirrorNode[] = [];
  eachPart(parts, (part) => part instanceof MirrorNode && nodes.push(part));
  return nodes;
}

/** Gives an element other parts. `old` are the elements that `make` renders again. */
export function replaceParts(
  { document, event }: Scene,
  host: MirrorNode,
  old: readonly MirrorNode[],
  make: (layout: Layout) => readonly Part[],
  layout = new Layout(document.mirror.transaction),
): void {
  const { mirror } = document;
  rerender({ document, event }, host, old, layout, () => {
    const address = mirror.addressOf(host);
    const replacement = new Replacement(mirror, layout, host);
    return [address, replacement.finish(make(layout))];
  });
}

/**
 * As `replaceParts`, where one element is rendered again. If it stays one element of its tag, as a row nearly always
 * does, its siblings are not looked at. `put` puts the new parts where it stood.
 */
export function replaceElement(
  scene: Scene,
  old: MirrorNode,
  write: (layout: Layout) => readonly Part[],
  put: (parts: readonly Part[], within: MirrorNode) => void,
  layout = new Layout(scene.document.mirror.transaction),
): void {
  const { mirror } = scene.document;
  const { transaction } = mirror;
  const parent = old.parent as MirrorNode;
  const host = ownHost(parent);
  const regroup = (parts: readonly Part[]): readonly Part[] => {
    host.parts = ungrouped(partsOf(host), host.tag, transaction);
    put(parts, host);
    return partsOf(host);
  };
  if (comparesWhole(host.open))
    return void replaceParts(scene, host, [old], () => regroup(write(layout)), layout);
  rerender(scene, host, [old], layout, () => {
    const [address, ofHost] = [mirror.addressOf(parent), mirror.addressOf(host)];
    ensureParts(parent, transaction);
    let changed = old;
    transaction.onRollback(() => restore(changed));
    const parts = write(layout);
    const [next] = parts;
    if (parts.length === 1 && next instanceof MirrorNode && next.tag === old.tag) {
      put(parts, parent);
      return [address, swap(mirror, layout, old, next)];
    }
    changed = host;
    const replacement = new Replacement(mirror, layout, host);
    return [ofHost, replacement.finish(regroup(parts))];
  });
}

function rerender(
  { document, event }: Scene,
  host: MirrorNode,
  old: readonly MirrorNode[],
  layout: Layout,
  change: () => [Address, Edit[]],
): void {
  const { mirror } = document;
  document.rerenderParts(host, old, layout.fresh, event, (fields) => {
    const [address, edits] = change();
    learnNames(mirror, layout);
    for (const field of layout.gathered.fields) fields.push(field);
    return [...cssFor(mirror, layout), ...(edits.length > 0 ? [["diff", address, edits] as const] : [])];
  });
}

/** Puts the output of a view that has run by itself in the place of what it had. */
export function refreshView(scene: Scene, view: LiveView): void {
  const { mirror } = scene.document;
  const { transaction } = mirror;
  const host = ownHost(view.host as MirrorNode);
  const layout = new Layout(transaction);
  if (view.children !== undefined && !comparesWhole(host.open)) {
    const revise = (): [Address, Edit[]] => [mirror.addressOf(host), Revision.ofView(mirror, layout, view)];
    // Only the overlay needs them, and there may be many.
    return void rerender(scene, host, scene.document.overlay ? elementsIn([view]) : [], layout, revise);
  }
  const place = host.place;
  // With no view in it, its output can be written before the old is taken apart.
  const written = view.children === undefined ? layout.writeOutput(view, ...place) : undefined;
  const old = partsOf(view);
  if (written && staysInPlace(old, written)) {
    for (const [index, node] of old.entries())
      if (node instanceof MirrorNode) refreshElement(scene, node, written[index] as MirrorNode, layout);
    return;
  }
  const write = (): readonly Part[] => written ?? layout.writeOutput(view, ...place);
  const put = (parts: readonly Part[]): void => setParts(view, parts, transaction);
  if (view.parts instanceof MirrorNode && !(view.parts instanceof ImpliedNode))
    return void replaceElement(scene, view.parts, write, put, layout);
  const make = (): readonly Part[] => {
    const parts = ungrouped(partsOf(host), host.tag, transaction);
    put(write());
    return parts;
  };
  replaceParts(scene, host, elementsIn(old), make, layout);
}

/** As `refreshView` for many views in one element, which is then laid out once and not once for each. */
export function refreshViews(scene: Scene, host: MirrorNode, views: readonly LiveView[]): void {
  const { place } = host;
  replaceParts(scene, host, elementsIn(views), (layout) => {
    const parts = ungrouped(partsOf(host), host.tag, layout.transaction);
    for (const view of views) setParts(view, layout.writeOutput(view, ...place), layout.transaction);
    return parts;
  });
}

function refreshElement(
  { document, event }: Scene,
  node: MirrorNode,
  next: MirrorNode,
  layout: Layout,
): void {
  const { mirror } = document;
  document.rerender(node, event, (always, fields: Component[]) => {
    const address = mirror.addressOf(node);
    const edits = mirror.diffElement(node, next);
    for (const field of layout.gathered.fields) fields.push(field);
    const css = cssFor(mirror, layout);
    return edits.length > 0 || always ? [...css, ["diff", address, edits]] : css;
  });
}

/** Past this many parts, one edit of their parent costs less than one for each. */
const FEW_PARTS = 16;

/** Whether some parts are the same text and the same elements, in the same order, with no views in them. */
function staysInPlace(old: readonly Part[], next: readonly Part[]): boolean {
  const staysItself = (part: Part, index: number): boolean => {
    const other = next[index];
    if (!(part instanceof MirrorNode && other instanceof MirrorNode)) return part === other;
    if (part.parts !== undefined || OPAQUE_TAGS.has(part.tag)) return false;
    return part.open === other.open || identityIn(part) === identityIn(other);
  };
  if (old.length !== next.length || old.length > FEW_PARTS || !old.every(staysItself)) return false;
  return old.length === 1 || pairNodes(elementsIn(old), elementsIn(next)).every((from, to) => from === to);
}

/** Takes a view's elements from where a modifier has moved them, so that its owner can place it. */
export function recall(scene: Scene, view: LiveView): void {
  const { transaction } = scene.document.mirror;
  view.mark(MOVED, false);
  if (view.host === undefined || view.isGone) return;
  const { host } = view;
  const isOwn = (inner: LiveView | undefined): boolean =>
    inner === view || (inner !== undefined && !inner.isFree && !(inner.flags & MOVED) && isOwn(inner.owner));
  eachRegion([view], (region) => (isOwn(region as LiveView) ? region.onDamaged() : region.leave()));
  transaction.onRollback(() => rehost(view, host));
  for (const node of elementsIn(partsOf(view))) scene.document.removeNode(node);
  const step = wayTo(host, view).at(-1);
  // Its text stays where it is, as that of any element that is removed.
  const texts: Part[] = [];
  eachPart(partsOf(view), (part) => typeof part === "string" && texts.push(part));
  if (step) replaceAt(step, texts, transaction);
}

/** A page's content as an `html` element and the drafts of its `head` and `body`, which are to be laid out in that order. */
export function writeDocument(
  content: readonly Content[],
  layout: Layout,
  holder: () => LiveView | undefined,
) {
  const out = new Output(true);
  // The templates of the views that give the document are read now.
  const reader = holder();
  const [doctype, html] = whileRendering(reader, reader, () => writeLiveDocument(content, out));
  layout.gathered.absorb(out);
  const root = rootOf({ html, bindings: out.bindings });
  const marks = marksOf(out);
  const draftOf = (node: MirrorNode): Draft =>
    layout.split(contentOf(node), marks, node.tag === "body" ? holder()?.identity : undefined);
  return { doctype, root, draftOf };
}

/** Writes the whole document again, when a view that gives its `html`, `head` or `body` has run. */
export function refreshDocument(
  { document, event }: Scene,
  content: readonly Content[],
  holder: () => LiveView | undefined,
): void {
  const { mirror } = document;
  const layout = new Layout(mirror.transaction);
  document.rerenderParts(mirror.body, mirror.root.children, layout.fresh, event, (fields) => {
    const { root, draftOf } = writeDocument(content, layout, holder);
    // The root's bindings are the page's, whoever gives the element.
    const edits = changeAttributes(mirror, mirror.root, root, [BINDINGS_ATTRIBUTE]);
    for (const [index, node] of mirror.root.children.entries()) {
      const next = root.children[index] as MirrorNode;
      const revises =
        node.tag === "body" && node.parts && !comparesWhole(node.open) && !comparesWhole(next.open);
      const replacement = revises ? undefined : new Replacement(mirror, layout, node);
      const draft = draftOf(next);
      const inner = changeAttributes(mirror, node, next, []).concat(
        replacement?.finish(layout.partsOf(draft)) ?? Revision.ofContent(mirror, layout, node, draft),
      );
      if (inner.length > 0) edits.push(["in", index, inner]);
    }
    learnNames(mirror, layout);
    for (const field of layout.gathered.fields) fields.push(field);
    mirror.fixCss(layout.gathered.headCss);
    return [...cssFor(mirror, layout), ...(edits.length > 0 ? [["diff", [0], edits] as const] : [])];
  });
}

function changeAttributes(
  mirror: Mirror,
  node: MirrorNode,
  next: MirrorNode,
  kept: readonly string[],
): Edit[] {
  const edits = attributeEdits(node, next).filter(([, name]) => !kept.includes(name as string));
  const changes = Object.fromEntries(edits.map(([, name, value]) => [name, value as string | null]));
  mirror.setAttributes(node, changes, kept.length > 0 ? node.own : (next.own ?? []));
  return edits;
}
