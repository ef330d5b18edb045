// Gives elements of the mirror other children, and finds the edits that do the same in the browser. It compares nodes,
// not text, so the elements of a view that was skipped cost one comparison each, whatever is in them.
import { comparesWhole, Diff, itemsOf, textEdit } from "../../mirror/diff.ts";
import { pairNodes } from "../../mirror/identity.ts";
import type { Mirror } from "../../mirror/mirror.ts";
import type { MirrorNode, Part, Region } from "../../mirror/node.ts";
import { Adoption, adopt, eachPart, isRegion, partsOf, readopt } from "../../mirror/parts.ts";
import { elementHtml } from "../../mirror/scan.ts";
import type { Edit } from "../../protocol.ts";
import type { Layout } from "./layout.ts";
import type { Neighbour } from "./stretch.ts";
import { grouped, ownHost } from "./tables.ts";

/** The elements that have been changed in place, with their edits. */
export type Edited = Map<MirrorNode, Edit[]>;

/** Where some parts go: in an element, in one of its regions or none, between two neighbours. */
export interface Gap {
  readonly host: MirrorNode;
  readonly region: Region | undefined;
  readonly left: Neighbour;
  readonly right: Neighbour;
}

/** Make one before the new parts are laid out, since those take nodes from the old. */
export class Change {
  /** The element within which nodes may get other parents, and so are put back after an undo. */
  scope: MirrorNode;
  readonly #mirror: Mirror;
  readonly #layout: Layout;
  /** The HTML whose names have gone, with its element. */
  readonly #gone: [html: string, holder: MirrorNode][] = [];
  /** The regions and the children that have lost their place. Those that have none again at the end have left. */
  readonly #loose: Region[] = [];
  readonly #taken: [host: MirrorNode, children: readonly MirrorNode[]][] = [];

  constructor(mirror: Mirror, layout: Layout, scope: MirrorNode) {
    this.#mirror = mirror;
    this.#layout = layout;
    this.scope = scope;
    layout.transaction.onRollback(() => restore(this.scope));
  }

  /** Sets some of a node's fields until the transaction is rolled back. */
  assign(node: MirrorNode, fields: Partial<MirrorNode>): void {
    const { open, own, inside, tail, nested, parts } = node;
    this.#layout.transaction.onRollback(() =>
      Object.assign(node, { open, own, inside, tail, nested, parts }),
    );
    Object.assign(node, fields);
  }

  /** Has an element that is about to change in place count as one that has gone, and as one that was made. */
  renew(node: MirrorNode): void {
    this.#gone.push([ownHtml(node), node]);
    this.#layout.fresh.push(node);
  }

  /** Takes the regions among some parts from their place, unless they have been put in another element already. */
  loosen(parts: readonly Part[], host: MirrorNode): void {
    eachPart(parts, (part) => {
      if (!isRegion(part) || part.host === undefined || ownHost(part.host) !== host) return;
      part.host = undefined;
      this.#loose.push(part);
    });
  }

  /** Takes children from an element, unless they have been put in another already. */
  take(host: MirrorNode, children: readonly MirrorNode[]): void {
    for (const child of children) if (child.parent === host) child.parent = undefined;
    this.#taken.push([host, children]);
  }

  /** Gives an element other parts. */
  fill(host: MirrorNode, parts: readonly Part[]): void {
    const { transaction, leads } = this.#layout;
    this.take(host, host.children);
    this.assign(host, { parts: grouped(parts, host.tag, transaction, leads) });
    adopt(host, leads);
  }

  /** As `fill`, and gives the edits. */
  replace(host: MirrorNode, parts: readonly Part[], edited?: Edited): Edit[] {
    const { children, tail } = host;
    this.fill(host, parts);
    return this.#diffChildren(children, tail, host, edited);
  }

  /** Makes the children in a gap those of some parts, and gives the edits. */
  splice({ host, region, left, right }: Gap, parts: readonly Part[]): Edit[] {
    const { children, tail } = host;
    const from = left.node ? left.node.index + 1 : 0;
    const to = right.node ? right.node.index : children.length;
    const old = children.slice(from, to);
    this.take(host, old);
    const adoption = new Adoption(host, this.#layout.leads, from, left.text);
    adoption.add(parts, region);
    adoption.end(right.text, right.node);
    const made = adoption.children;
    const all = children.slice(0, from).concat(made, children.slice(to));
    this.assign(host, { inside: all, tail: right.node ? tail : adoption.gap });
    if (made.length !== old.length)
      for (let at = from + made.length; at < all.length; at++) (all[at] as MirrorNode).lastIndex = at;
    const beyond = right.node ? [right.node] : [];
    const edits = this.#diffList(old.concat(beyond), made.concat(beyond), from, undefined);
    if (tail !== host.tail) edits.push(textEdit(-1, tail, host.tail));
    return edits;
  }

  /** Lets go what has no place again. The names of the new elements are left to `learnNames`. */
  finish(): void {
    for (const region of this.#loose) if (region.host === undefined) region.leave();
    for (const [host, children] of this.#taken)
      for (const child of children) {
        if (child.parent === undefined) this.#drop(child, host);
        else if (child.parent !== host) this.#follow(child, host);
      }
    if (this.#gone.length === 0) return;
    const { names } = this.#mirror;
    for (const [html] of this.#gone) names.forget(html);
    this.#layout.transaction.onRollback(() => {
      for (const [html, holder] of this.#gone) names.learn(html, holder);
    });
  }

  diffElement(old: MirrorNode, next: MirrorNode, edited?: Edited): Edit[] {
    if ((!old.parts && !next.parts) || comparesWhole(old.open) || comparesWhole(next.open))
      return new Diff(old, next).edits;
    const { children } = old;
    return attributeEdits(old, next).concat(this.#diffChildren(children, old.tail, next, edited));
  }

  #drop(node: MirrorNode, host: MirrorNode): void {
    this.#gone.push([ownHtml(node), node]);
    if (node.parts === undefined) return;
    eachPart(partsOf(node), (part) => isRegion(part) && part.host === node && part.leave());
    for (const child of node.children) {
      if (child.parent === node) this.#drop(child, host);
      else this.#follow(child, host);
    }
  }

  /** The names in a skipped view's element may be noted at the host. If it has moved out, they must go along. */
  #follow(node: MirrorNode, host: MirrorNode): void {
    if (!host.contains(node)) this.#mirror.names.relocate(node);
  }

  #diffChildren(
    old: readonly MirrorNode[],
    tail: string,
    host: MirrorNode,
    edited: Edited | undefined,
  ): Edit[] {
    const edits = this.#diffList(old, host.children, 0, edited);
    if (tail !== host.tail) edits.push(textEdit(-1, tail, host.tail));
    return edits;
  }

  /** Compares the children that begin at an offset. */
  #diffList(
    old: readonly MirrorNode[],
    next: readonly MirrorNode[],
    offset: number,
    edited: Edited | undefined,
  ): Edit[] {
    const { leads } = this.#layout;
    const stays = (was: MirrorNode | undefined, node: MirrorNode): boolean =>
      was === node && (leads.size === 0 || !leads.has(node)) && !(edited?.size && edited.has(node));
    const shorter = Math.min(old.length, next.length);
    let start = 0;
    let end = 0;
    while (start < shorter && stays(old[start], next[start] as MirrorNode)) start++;
    while (start + end < shorter && stays(old.at(-1 - end), next.at(-1 - end) as MirrorNode)) end++;
    const [before, after] = [old.slice(start, old.length - end), next.slice(start, next.length - end)];
    const sources = sourcesOf(before, after);
    // One that has changed in place is no longer what the browser has, so no other can be made from it.
    if (edited?.size) {
      for (const [index, source] of sources.entries())
        if (before[source] !== after[index] && edited.has(before[source] as MirrorNode)) sources[index] = -1;
    }
    const edits: Edit[] = [];
    start += offset;
    if (before.length !== after.length || sources.some((source, index) => source !== index)) {
      edits.push(["list", start, before.length, itemsOf(sources, after, start)]);
    }
    for (let index = 0; index < after.length; index++) {
      const node = after[index] as MirrorNode;
      const source = sources[index] as number;
      const was = source < 0 ? undefined : before[source];
      if (was === undefined || stays(was, node)) continue;
      const lead = leads.get(was) ?? was.lead;
      if (lead !== node.lead) edits.push(textEdit(start + index, lead, node.lead));
      const inner = was === node ? edited?.get(node) : this.diffElement(was, node, edited);
      if (inner?.length) edits.push(["in", start + index, inner]);
    }
    return edits;
  }
}

/** The edits that give an element another's attributes. */
export function attributeEdits(old: MirrorNode, next: MirrorNode): Edit[] {
  const bare = ({ open }: MirrorNode) => ({ lead: "", open, content: "" });
  return old.open === next.open ? [] : new Diff(bare(old), bare(next)).edits;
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
export function sourcesOf(old: readonly MirrorNode[], next: readonly MirrorNode[]): number[] {
  if (old.length === 0) return next.map(() => -1);
  // Between two rows that were swapped, all are in their places and need no look-up.
  const indexes = new Map<MirrorNode, number>();
  for (let index = 0; index < old.length; index++)
    if (old[index] !== next[index]) indexes.set(old[index] as MirrorNode, index);
  const sources = next.map((node, index) => (node === old[index] ? index : (indexes.get(node) ?? -1)));
  const made = next.filter((node, index) => node !== old[index] && !indexes.delete(node));
  if (made.length === 0 || indexes.size === 0) return sources;
  const left = [...indexes.values()];
  const pairs = pairNodes([...indexes.keys()], made);
  let at = 0;
  return sources.map((source) => (source >= 0 ? source : (left[pairs[at++] as number] ?? -1)));
}

/** After an undo, puts each node and region back under the element whose parts hold it. */
export function restore(host: MirrorNode): void {
  if (host.parts === undefined) return;
  readopt(host);
  for (const child of host.children) restore(child);
}
