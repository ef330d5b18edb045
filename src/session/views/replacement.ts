// Gives an element of the mirror other parts, and finds the edits that do the same in the browser. It compares nodes,
// not text, so the elements of a view that was skipped cost one comparison each, whatever is in them.
import { unescapeHtml } from "../../components/html/escape.ts";
import { comparesWhole, Diff, itemsOf } from "../mirror/diff.ts";
import { pairNodes } from "../mirror/identity.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { MirrorNode, type Part, type Region } from "../mirror/node.ts";
import { adopt, eachPart, ensureParts, isRegion, partsOf, readopt } from "../mirror/parts.ts";
import { elementHtml } from "../mirror/scan.ts";
import type { Edit } from "../protocol.ts";
import type { Layout } from "./layout.ts";
import { grouped } from "./tables.ts";

/** Make one before the new parts are laid out, since those take nodes from the old. */
export class Replacement {
  readonly #change: Change;
  readonly #layout: Layout;
  readonly #host: MirrorNode;
  readonly #children: MirrorNode[];
  readonly #tail: string;
  readonly #whole: string | undefined;
  readonly #regions: Region[] = [];

  constructor(mirror: Mirror, layout: Layout, host: MirrorNode) {
    const { transaction } = layout;
    ensureParts(host, transaction);
    const { children, tail, parts } = host;
    this.#change = new Change(mirror, layout);
    this.#layout = layout;
    this.#host = host;
    this.#children = children;
    this.#tail = tail;
    this.#whole = comparesWhole(host.open) ? host.content : undefined;
    transaction.onRollback(() => restore(Object.assign(host, { inside: children, parts })));
    // What has no place again when the new parts are in has left.
    eachPart(partsOf(host), (part) => {
      if (part instanceof MirrorNode) part.parent = undefined;
      else if (isRegion(part)) {
        part.host = undefined;
        this.#regions.push(part);
      }
    });
  }

  /** Puts the parts in, and gives the edits. The names of the new elements are left to `learnNames`. */
  finish(parts: readonly Part[]): Edit[] {
    const host = this.#host;
    const { transaction, leads } = this.#layout;
    host.parts = grouped(parts, host.tag, transaction, leads);
    adopt(host, leads);
    const piece = (content: string) => ({ lead: "", open: host.open, content });
    const edits =
      this.#whole === undefined
        ? this.#change.diffChildren(this.#children, this.#tail, host, [])
        : new Diff(piece(this.#whole), piece(host.content)).edits;
    for (const region of this.#regions) if (region.host === undefined) region.leave();
    this.#change.dropAll(this.#children.filter((child) => child.parent === undefined));
    return edits;
  }
}

/**
 * Puts an element that was just laid out in another's place among the children, and gives the parent's edits. It
 * costs nothing for each sibling. The caller changes the parts, and has the old element restored on a rollback.
 */
export function swap(mirror: Mirror, layout: Layout, old: MirrorNode, next: MirrorNode): Edit[] {
  const { parent, index, lead, region } = old;
  const siblings = (parent as MirrorNode).children;
  const change = new Change(mirror, layout);
  siblings[index] = Object.assign(next, { parent, lead, region, lastIndex: index });
  old.parent = undefined;
  layout.transaction.onRollback(() => {
    siblings[index] = Object.assign(old, { parent });
  });
  const isKept = sourcesOf([old], [next])[0] === 0;
  const inner = isKept ? change.diffElement(old, next) : [];
  change.dropAll([old]);
  if (!isKept) return [["list", index, 1, itemsOf([-1], [next], index)]];
  return inner.length > 0 ? [["in", index, inner]] : [];
}

/** Compares old nodes with those of a layout, and lets go the ones that have no place again. */
class Change {
  readonly #mirror: Mirror;
  readonly #layout: Layout;
  /** The HTML whose names have gone, with its element. */
  readonly #gone: [html: string, holder: MirrorNode][] = [];

  constructor(mirror: Mirror, layout: Layout) {
    this.#mirror = mirror;
    this.#layout = layout;
  }

  dropAll(nodes: readonly MirrorNode[]): void {
    for (const node of nodes) this.#drop(node);
    const { names } = this.#mirror;
    for (const [html] of this.#gone) names.forget(html);
    this.#layout.transaction.onRollback(() => {
      for (const [html, holder] of this.#gone) names.learn(html, holder);
    });
  }

  #drop(node: MirrorNode): void {
    this.#gone.push([ownHtml(node), node]);
    if (node.parts === undefined) return;
    eachPart(partsOf(node), (part) => isRegion(part) && part.host === node && part.leave());
    for (const child of node.children) if (child.parent === node) this.#drop(child);
  }

  diffChildren(old: readonly MirrorNode[], oldTail: string, host: MirrorNode, edits: Edit[]): Edit[] {
    const { leads } = this.#layout;
    const next = host.children;
    const stays = (was: MirrorNode | undefined, node: MirrorNode | undefined): boolean =>
      was === node && (leads.size === 0 || !leads.has(node as MirrorNode));
    const shorter = Math.min(old.length, next.length);
    let start = 0;
    let end = 0;
    while (start < shorter && stays(old[start], next[start])) start++;
    while (start + end < shorter && stays(old[old.length - 1 - end], next[next.length - 1 - end])) end++;
    const [before, after] = [old.slice(start, old.length - end), next.slice(start, next.length - end)];
    const sources = sourcesOf(before, after);
    if (before.length !== after.length || sources.some((source, index) => source !== index)) {
      edits.push(["list", start, before.length, itemsOf(sources, after, start)]);
    }
    for (const [index, node] of after.entries()) {
      const was = before[sources[index] as number];
      if (was === undefined) continue;
      if ((leads.get(was) ?? was.lead) !== node.lead)
        edits.push(["text", start + index, unescapeHtml(node.lead)]);
      const inner = was === node ? [] : this.diffElement(was, node);
      if (inner.length > 0) edits.push(["in", start + index, inner]);
    }
    if (oldTail !== host.tail) edits.push(["text", -1, unescapeHtml(host.tail)]);
    return edits;
  }

  diffElement(old: MirrorNode, next: MirrorNode): Edit[] {
    if ((!old.parts && !next.parts) || comparesWhole(old.open) || comparesWhole(next.open))
      return new Diff(old, next).edits;
    const bare = ({ open }: MirrorNode) => ({ lead: "", open, content: "" });
    const { children } = old;
    return this.diffChildren(children, old.tail, next, new Diff(bare(old), bare(next)).edits);
  }
}

/** Notes the names of all that a layout has made. */
export function learnNames(mirror: Mirror, { fresh, transaction, textLength }: Layout): void {
  const { names } = mirror;
  mirror.noteWritten(textLength);
  const made = fresh.map((node) => ownHtml(node));
  for (const [index, html] of made.entries()) names.learn(html, fresh[index] as MirrorNode);
  transaction.onRollback(() => {
    for (const html of made) names.forget(html);
  });
}

/** An element's HTML, or if there are views in it, only its tags: its children are looked at one by one. */
function ownHtml(node: MirrorNode): string {
  return node.parts === undefined ? node.html : elementHtml(node.open, "");
}

/** For each new node, the index of the old one that it is or continues, or -1. */
function sourcesOf(old: readonly MirrorNode[], next: readonly MirrorNode[]): number[] {
  const indexes = new Map(old.map((node, index) => [node, index]));
  const sources = next.map((node) => indexes.get(node) ?? -1);
  const made = next.filter((node) => !indexes.delete(node));
  if (made.length === 0 || indexes.size === 0) return sources;
  const left = [...indexes.values()];
  const pairs = pairNodes([...indexes.keys()], made);
  let at = 0;
  return sources.map((source) => (source >= 0 ? source : (left[pairs[at++] as number] ?? -1)));
}

/** After an undo, puts each node and region back under the element whose parts hold it. */
export function restore(host: MirrorNode): void {
  readopt(host);
  for (const child of host.children) if (child.parts !== undefined) restore(child);
}
