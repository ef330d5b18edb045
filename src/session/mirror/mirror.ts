import { PageCss, type Rule } from "../../components/css/rule-order.ts";
import { unknownName } from "../../components/element/tree.ts";
import type { Binding } from "../../components/events/binding.ts";
import type { Address } from "../../components/modifier/operations.ts";
import type { Edit } from "../protocol.ts";
import type { Transaction } from "../transaction.ts";
import { Diff } from "./diff.ts";
import { Names, type TwinListener } from "./names.ts";
import {
  type Fragment,
  type MirrorNode,
  NO_BINDINGS,
  nodesOf,
  type Part,
  type Region,
  rootOf,
} from "./node.ts";
import {
  eachRegion,
  ensureParts,
  partsFrom,
  putIn,
  rehost,
  replaceAt,
  spliceIn,
  takeOut,
  wayTo,
} from "./parts.ts";
import { elementHtml, type Piece, withAttributes } from "./scan.ts";
import { isWide } from "./size.ts";

/** What a mirror needs of its page. */
export interface MirrorOwner extends TwinListener {
  /** The transaction of the turn that is running. */
  readonly transaction: Transaction;
}

/** The server's copy of a live page. Every change notes its undo in the page's transaction. */
export class Mirror {
  /** The `html` element. */
  readonly root: MirrorNode;
  readonly names: Names;
  /** The characters that it began with, and whether those were wide. */
  readonly served: number;
  readonly wasWide: boolean;
  #rewritten = 0;
  #reshaped = 0;
  /** The rules of CSS that the page has got. */
  #css: PageCss | undefined;
  readonly #owner: MirrorOwner;

  /** `root` is given if the document has views, and so is split already. */
  constructor(document: Fragment & { readonly root?: MirrorNode | undefined }, owner: MirrorOwner) {
    this.#owner = owner;
    this.root = document.root ?? rootOf(document);
    this.names = new Names(this.root, owner);
    this.names.learn(document.html, this.root);
    this.served = document.html.length;
    this.wasWide = isWide(document.html);
  }

  get transaction(): Transaction {
    return this.#owner.transaction;
  }

  /** At least the characters that have come and gone since it was served. */
  get churn(): number {
    return this.#rewritten + this.names.scanned - this.served;
  }

  get head(): MirrorNode {
    return this.root.children[0] as MirrorNode;
  }

  get body(): MirrorNode {
    return this.root.children[1] as MirrorNode;
  }

  get css(): readonly string[] {
    return this.#css?.texts ?? [];
  }

  /** It grows whenever an element may have come, gone, or got another `name` attribute. */
  get shape(): number {
    return this.#reshaped + this.names.scanned;
  }

  noteWritten(characters: number): void {
    this.#rewritten += characters;
  }

  /** The element of that name. Throws if there is none. */
  get(name: string): MirrorNode {
    const node = this.names.find(name);
    if (node === undefined) throw unknownName(name, "the page", this.names.all());
    return node;
  }

  /** How the client finds an element: by its name if no other has it, and otherwise by a path. */
  addressOf(node: MirrorNode): Address {
    const { name, parent } = node;
    if (name !== undefined && !this.names.isShared(name)) return name;
    if (parent === undefined) return [0];
    const above = this.addressOf(parent);
    const { index } = node;
    return typeof above === "string" ? [above, index] : [...above, index];
  }

  /** Notes rules of CSS, and gives the texts that the page must get. */
  addCss(rules: readonly Rule[]): readonly string[] {
    if (rules.length === 0) return [];
    this.#css ??= new PageCss();
    return this.#css.add(rules, this.transaction);
  }

  /** Notes rules that the page's head holds. */
  fixCss(texts: readonly string[] | undefined): void {
    if (texts === undefined) return;
    this.#css ??= new PageCss();
    this.#css.fix(texts, this.transaction);
  }

  setAttributes(node: MirrorNode, changes: Readonly<Record<string, string | null>>, own = node.own): void {
    const before = { open: node.open, own: node.own };
    const set = (to: typeof before): void => {
      const old = node.open;
      Object.assign(node, to);
      if ("name" in changes) this.#reshaped++;
      if (!("id" in changes)) return;
      this.names.forget(elementHtml(old, ""));
      this.names.learn(elementHtml(node.open, ""), node);
    };
    set({ open: withAttributes(node.open, changes), own });
    this.transaction.onRollback(() => set(before));
  }

  /** Replaces an element's content. */
  setContent(node: MirrorNode, { html, bindings }: Fragment): void {
    this.#rewrite(node, node.open, node.own, html, bindings, true);
  }

  /** Makes an element's content equal to a fragment, and gives the edits that do the same in the browser. */
  diffContent(node: MirrorNode, { html, bindings }: Fragment): Edit[] {
    return this.#diff(node, node.open, node.own, html, bindings);
  }

  /** As `diffContent`, for the element's attributes and bindings too. `next` must have the same tag. */
  diffElement(node: MirrorNode, next: MirrorNode): Edit[] {
    return this.#diff(node, next.open, next.own, next.content, next.nested);
  }

  /** Adds a fragment after `index` children, or at the end if that is -1 or there are fewer. */
  insert(parent: MirrorNode, index: number, fragment: Fragment): void {
    const { nodes, tail } = nodesOf(fragment, parent);
    this.#attach(parent, index, nodes, tail, parent.parts && partsFrom(nodes, tail));
    for (const node of nodes) this.names.checkSiblings(node, parent.children);
  }

  /** As `insert`, for the content of an element that has views in it. */
  insertParts(parent: MirrorNode, index: number, { children, tail, parts }: MirrorNode): void {
    ensureParts(parent, this.transaction);
    this.#attach(parent, index, children, tail, parts);
  }

  /** Takes an element out. The text before it stays. The views in it leave, unless their owner `recalls` them. */
  remove(node: MirrorNode, recalls = false): void {
    const taken = this.#detach(node, ({ isFree }) => isFree && !recalls);
    if (!recalls) eachRegion([taken], (region) => region.leave());
  }

  /** Gives the part that left its parent: the element, or a region of which it is all and which `takes` accepts. */
  #detach(node: MirrorNode, takes: (region: Region) => boolean): Part {
    const parent = node.parent as MirrorNode;
    const { transaction } = this;
    const taken = parent.parts ? takeOut(node, takes, transaction) : node;
    if (taken !== node) transaction.onRollback(() => rehost(taken, parent));
    if (taken === node) node.region?.onDamaged();
    const siblings = parent.children;
    const { index, lead } = node;
    this.#setGap(parent, index + 1, lead + gapAt(parent, index + 1));
    this.names.forget(node.html);
    siblings.splice(index, 1);
    this.transaction.onRollback(() => {
      Object.assign(node, { parent, lead });
      siblings.splice(index, 0, node);
      this.names.learn(node.html, node);
    });
    return taken;
  }

  /** Puts another element in an element's place. */
  replace(node: MirrorNode, next: MirrorNode): void {
    const siblings = (node.parent as MirrorNode).children;
    const { index } = node;
    const swap = (old: MirrorNode, fresh: MirrorNode): void => {
      this.names.forget(old.html);
      siblings[index] = Object.assign(fresh, { parent: old.parent, lead: old.lead });
      this.names.learn(fresh.html, fresh);
    };
    const step = node.parent?.parts && wayTo(node.parent, node).at(-1);
    if (step) replaceAt(step, [next], this.transaction);
    next.region = node.region;
    this.#dropViewsIn(node);
    swap(node, next);
    this.transaction.onRollback(() => swap(next, node));
  }

  move(node: MirrorNode, parent: MirrorNode, index: number): void {
    const { region } = node;
    this.transaction.onRollback(() => {
      node.region = region;
    });
    const from = node.parent;
    const taken = this.#detach(node, () => true);
    Object.assign(node, { parent, lead: "", region: undefined });
    if (taken !== node || node.parts) ensureParts(parent, this.transaction);
    const moved = new Set<Region>();
    eachRegion([taken], (one) => moved.add(one));
    for (const one of moved) one.onMoved(moved, from === parent);
    this.#attach(parent, index, [node], "", [taken]);
  }

  #dropViewsIn(node: MirrorNode): void {
    if (node.parts) eachRegion(node.parts, (region) => region.leave());
  }

  #attach(
    parent: MirrorNode,
    index: number,
    nodes: MirrorNode[],
    tail: string,
    parts: readonly Part[] | undefined,
  ): void {
    const siblings = parent.children;
    const atEnd = index < 0 || index > siblings.length;
    const at = atEnd ? siblings.length : index;
    const [first] = nodes;
    if (atEnd && first) first.lead = parent.tail + first.lead;
    const kept = atEnd && first ? "" : gapAt(parent, at);
    this.#setGap(parent, at, atEnd ? kept + tail : tail + kept);
    for (const node of nodes) this.names.learn(node.html, node);
    for (const [offset, node] of nodes.entries()) node.lastIndex = at + offset;
    spliceIn(siblings, at, 0, nodes);
    this.transaction.onRollback(() => {
      for (const node of siblings.splice(at, nodes.length)) this.names.forget(node.html);
    });
    if (parent.parts && parts)
      putIn(parent, atEnd ? "end" : (siblings[at - 1] ?? "start"), parts, this.transaction);
  }

  #setGap(parent: MirrorNode, index: number, html: string): void {
    const old = gapAt(parent, index);
    if (old === html) return;
    this.noteWritten(Math.abs(html.length - old.length));
    const next = parent.children[index];
    const set = (to: string): void => {
      if (next) next.lead = to;
      else parent.tail = to;
    };
    set(html);
    this.transaction.onRollback(() => set(old));
  }

  #diff(node: MirrorNode, open: string, own: Own, content: string, nested: Fragment["bindings"]): Edit[] {
    const old: Piece = { lead: "", open: node.open, content: node.content };
    const { edits, reshapes } = new Diff(old, { lead: "", open, content });
    this.#rewrite(node, open, own, content, nested, reshapes);
    return edits;
  }

  /** The new HTML takes the place of all that was split below, which keeps the mirror compact. */
  #rewrite(
    node: MirrorNode,
    open: string,
    own: Own,
    inside: string,
    nested: Fragment["bindings"],
    reshapes: boolean,
  ): void {
    const before = {
      open: node.open,
      own: node.own,
      inside: node.inside,
      tail: node.tail,
      nested: node.nested,
      parts: node.parts,
    };
    this.#dropViewsIn(node);
    this.noteWritten(inside.length + node.inside.length);
    const set = (to: typeof before): void => {
      const wasSplit = typeof node.inside !== "string";
      const mayHoldNames =
        wasSplit || to.open !== node.open || holdsTags(node.inside) || holdsTags(to.inside);
      if (mayHoldNames) this.#reshaped++;
      const old = (reshapes || wasSplit) && mayHoldNames ? node.html : undefined;
      Object.assign(node, to);
      if (old === undefined) return;
      this.names.forget(old);
      this.names.learn(node.html, node);
    };
    set({ open, own, inside, tail: "", nested: nested.length ? nested : NO_BINDINGS, parts: undefined });
    this.transaction.onRollback(() => set(before));
  }
}

type Own = readonly Binding[] | undefined;

function holdsTags(inside: string | MirrorNode[]): boolean {
  return typeof inside !== "string" || inside.includes("<");
}

/** The text before a child, or after the last. */
function gapAt(parent: MirrorNode, index: number): string {
  return parent.children[index]?.lead ?? parent.tail;
}
