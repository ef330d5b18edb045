import type { Binding } from "../../components/events/binding.ts";
import { OPAQUE_TAGS } from "../../components/html/facts.ts";
import { enter, type Tag, TOP, tagOf } from "../../components/html/nesting.ts";
import {
  attributeIn,
  elementHtml,
  isMarked,
  markerOffsets,
  nameIn,
  type Piece,
  split,
  tagIn,
} from "./scan.ts";

/** The bindings of each marked element in some HTML, in document order. */
export type BindingLists = readonly (readonly Binding[])[];

/** Live HTML with its bindings. */
export interface Fragment {
  readonly html: string;
  readonly bindings: BindingLists;
}

/** One view's output, in the element that holds it. See `parts.ts`. */
export interface Region {
  parts: readonly Part[] | MirrorNode;
  host: MirrorNode | undefined;
  /** Whether a route or a modifier placed it, so that it leaves with its elements. */
  readonly isFree: boolean;
  /** It is no longer on the page. */
  leave(): void;
  /** A modifier has moved it, or an element around it, with those regions. `inPlace` says that the parent is the same. */
  onMoved(moved: ReadonlySet<Region>, inPlace: boolean): void;
  /** A modifier has taken one of its elements. */
  onDamaged(): void;
}

/** The HTML of some text, an element or a view's output. */
export type Part = string | MirrorNode | Region;

/** An element or a region. */
export interface Holder {
  parts: readonly Part[] | MirrorNode | undefined;
}

export const NO_BINDINGS: BindingLists = [];

/**
 * An element of the mirror. Its content stays one string of HTML until something inside it is asked for;
 * then it is split, one level at a time. So a page costs little more memory than its HTML.
 */
export class MirrorNode {
  /** How many there have been, by which a page knows that its mirror has been split further. */
  static made = 0;
  parent: MirrorNode | undefined;
  /** The HTML of the text before this element. */
  lead: string;
  /** The start tag. */
  open: string;
  /** The content as HTML, or once split, the child elements. */
  inside: string | MirrorNode[];
  /** Once split, the HTML of the text after the last child. */
  tail = "";
  /** This element's bindings. */
  own: readonly Binding[] | undefined;
  /** Until split, the bindings of the elements inside. */
  nested: BindingLists;
  /** Set if there are views inside, at any depth. */
  parts: readonly Part[] | undefined = undefined;
  /** The view at the top of whose output it is. */
  region: Region | undefined = undefined;
  /** Where it last stood among its siblings. */
  lastIndex = 0;
  #tag: string | undefined;
  #name: string | undefined;
  /** The start tag that `#name` was read from. */
  #nameSource = "";

  constructor(parent: MirrorNode | undefined, { lead, open, content }: Piece, bindings: BindingLists) {
    const marked = bindings.length > 0 && isMarked(open);
    MirrorNode.made++;
    this.parent = parent;
    this.lead = lead;
    this.open = open;
    this.inside = content;
    this.own = marked ? bindings[0] : undefined;
    this.nested = bindings.length === Number(marked) ? NO_BINDINGS : bindings.slice(Number(marked));
  }

  get tag(): string {
    this.#tag ??= tagIn(this.open);
    return this.#tag;
  }

  get name(): string | undefined {
    if (this.#nameSource !== this.open) this.#name = nameIn(this.open);
    this.#nameSource = this.open;
    return this.#name;
  }

  attribute(name: string): string | undefined {
    return attributeIn(this.open, name);
  }

  /** Its place among its parent's children, or -1. A loop over a long list would otherwise search that for each row. */
  get index(): number {
    const siblings = this.parent?.children ?? [];
    if (siblings[this.lastIndex] !== this) this.lastIndex = siblings.indexOf(this);
    return this.lastIndex;
  }

  /** The child elements. */
  get children(): MirrorNode[] {
    if (typeof this.inside !== "string") return this.inside;
    if (OPAQUE_TAGS.has(this.tag)) return [];
    const { nodes, tail } = nodesOf({ html: this.inside, bindings: this.nested }, this);
    for (const [index, node] of nodes.entries()) node.lastIndex = index;
    this.inside = nodes;
    this.tail = tail;
    this.nested = NO_BINDINGS;
    return nodes;
  }

  /** The HTML inside. */
  get content(): string {
    if (typeof this.inside === "string") return this.inside;
    let html = "";
    for (const child of this.inside) html += child.lead + child.html;
    return html + this.tail;
  }

  get html(): string {
    return elementHtml(this.open, this.content);
  }

  /** The serializer's tag and nesting bits for content placed in this element. */
  get place(): [Tag, number] {
    const [parent, within] = this.parent?.place ?? [TOP, 0];
    const tag = tagOf(this.tag);
    return [tag, enter(tag, parent, within)];
  }

  /** Whether this element is `other` or holds it. */
  contains(other: MirrorNode | undefined): boolean {
    return other !== undefined && (other === this || this.contains(other.parent));
  }

  /** The elements inside whose start tag holds `text`, in document order. */
  search(text: string): MirrorNode[] {
    if (typeof this.inside === "string" && !this.inside.includes(text)) return [];
    return this.children.flatMap((child) => [
      ...(child.open.includes(text) ? [child] : []),
      ...child.search(text),
    ]);
  }
}

/** Splits a fragment into elements, each with its share of the bindings. `count` is as in `split`. */
export function nodesOf(
  { html, bindings }: Fragment,
  parent?: MirrorNode,
  count?: number,
): { nodes: MirrorNode[]; tail: string } {
  const { pieces, tail } = split(html, count);
  let taken = 0;
  const nodes = pieces.map((piece, index) => {
    if (taken === bindings.length) return new MirrorNode(parent, piece, NO_BINDINGS);
    const from = taken;
    const isLast = index === pieces.length - 1;
    taken = isLast ? bindings.length : taken + markerOffsets(elementHtml(piece.open, piece.content)).length;
    return new MirrorNode(parent, piece, bindings.slice(from, taken));
  });
  return { nodes, tail };
}

/** The `html` element of a document, split into its head and its body. */
export function rootOf(document: Fragment): MirrorNode {
  const root = nodesOf(document, undefined, 1).nodes[0] as MirrorNode;
  root.inside = nodesOf({ html: root.content, bindings: root.nested }, root, 2).nodes;
  root.nested = NO_BINDINGS;
  return root;
}
