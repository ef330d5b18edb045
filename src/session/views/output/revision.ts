// Brings the output of a view with views in it into the mirror, in place. The elements that stay keep their nodes, and
// of each one's children only the stretch that differs is adopted and compared. For a row that is added to a thousand,
// the event costs two thirds of what it would with new nodes around them.
import type { Tag } from "../../../components/html/nesting.ts";
import { Diff } from "../../mirror/diff.ts";
import type { Mirror } from "../../mirror/mirror.ts";
import { MirrorNode, nodesOf, type Part, type Region } from "../../mirror/node.ts";
import { partsOf, type Step, setParts, wayTo } from "../../mirror/parts.ts";
import type { Edit } from "../../protocol.ts";
import type { LiveView } from "../live-view.ts";
import { attributeEdits, Change, type Edited } from "./change.ts";
import { contentOf, type Draft, type Layout, type Marks } from "./layout.ts";
import { countMarks, match } from "./matching.ts";
import { neighbourOf, type Stretch, stretchBetween } from "./stretch.ts";
import { fitsIn, isImplied, mayImply, ownHost, ungrouped, withoutImplied } from "./tables.ts";

/** New parts, and how they differ from the old. */
interface Revised {
  readonly parts: readonly Part[];
  readonly stretch: Stretch | undefined;
}

const isElement = (part: Part): part is MirrorNode => part instanceof MirrorNode;

export class Revision {
  readonly #layout: Layout;
  readonly #change: Change;

  /** Only elements within `scope` may change. */
  private constructor(mirror: Mirror, layout: Layout, scope: MirrorNode) {
    this.#layout = layout;
    this.#change = new Change(mirror, layout, scope);
  }

  /** Puts in a view's output, and gives the edits of the element that the app put the view in. */
  static ofView(mirror: Mirror, layout: Layout, view: LiveView): Edit[] {
    const scope = view.parts instanceof MirrorNode ? view.parts : ownHost(view.host as MirrorNode);
    return new Revision(mirror, layout, scope).#view(view);
  }

  /** Makes a draft the content of an element that has parts, and gives its edits. */
  static ofContent(mirror: Mirror, layout: Layout, host: MirrorNode, draft: Draft): Edit[] {
    const revision = new Revision(mirror, layout, host);
    const edits = revision.#content(host, draft);
    revision.#change.finish();
    return edits;
  }

  #view(view: LiveView): Edit[] {
    const at = view.host as MirrorNode;
    const host = ownHost(at);
    const edited: Edited = new Map();
    const stretch = this.#output(view, ...host.place, host, edited);
    if (stretch) this.#change.scope = host;
    const edits =
      this.#splice(host, at, stretch ? wayTo(at, view) : [], view, stretch, edited) ??
      this.#change.replace(host, ungrouped(partsOf(host), host.tag, this.#layout.transaction), edited);
    this.#change.finish();
    return edits;
  }

  /** Gives a view that has run its new parts. */
  #output(
    view: LiveView,
    parent: Tag,
    within: number,
    host: MirrorNode,
    edited: Edited,
  ): Stretch | undefined {
    const old = partsOf(view);
    const { parts, stretch } = this.#revise(old, this.#layout.draftOf(view, parent, within), host, edited);
    if (stretch) setParts(view, parts, this.#layout.transaction);
    return stretch;
  }

  #revise(old: readonly Part[], draft: Draft, host: MirrorNode, edited: Edited): Revised {
    const { marks } = draft;
    const { same, changed } = match(draft.nodes.length > 0 ? old.filter(isElement) : [], draft);
    const reshaped: LiveView[] = [];
    const parts = this.#layout.partsOf(draft, {
      element: (node, index) => {
        const kept = same[index] ?? changed[index];
        if (same[index]) this.#keep(same[index], node, marks);
        else if (kept) {
          const edits = kept.parts ? this.#editHolder(kept, node, marks) : this.#edit(kept, node);
          if (edits.length > 0) edited.set(kept, edits);
        }
        return kept;
      },
      view: (view, parent, within) => {
        if (view.host === undefined || ownHost(view.host) !== host) return false;
        if (this.#output(view, parent, within, host, edited)) reshaped.push(view);
        return true;
      },
    });
    const stretch = stretchBetween(old, parts, reshaped);
    if (stretch) this.#change.loosen(stretch.removed, host);
    return { parts, stretch };
  }

  #keep(node: MirrorNode, next: MirrorNode, marks: Marks): void {
    // The new node is let go, so it must not bring forward the walk that weighs the mirror: 8% for a list of them.
    MirrorNode.made--;
    marks.read += countMarks(next.inside as string);
    this.#rebind(node, next);
  }

  /** The HTML is the same, but callbacks are new in each run. */
  #rebind(node: MirrorNode, next: MirrorNode): void {
    const { own, nested } = next;
    if (own === undefined && nested.length === 0) return;
    this.#change.assign(node, node.parts ? { own } : { own, nested });
    if (node.parts === undefined || nested.length === 0) return;
    const { nodes } = nodesOf(contentOf(next));
    for (const [index, inner] of node.parts.filter(isElement).entries())
      this.#rebind(inner, nodes[index] as MirrorNode);
  }

  /** Makes an element that has no view in it equal to a new one. */
  #edit(node: MirrorNode, next: MirrorNode): Edit[] {
    const { edits } = new Diff(node, next);
    const { open, own, inside, nested } = next;
    this.#change.renew(node);
    this.#change.assign(node, { open, own, inside, nested, tail: "" });
    return edits;
  }

  /** Makes an element that has views in it equal to a new one. */
  #editHolder(host: MirrorNode, next: MirrorNode, marks: Marks): Edit[] {
    const { open, own } = next;
    const edits = attributeEdits(host, next);
    if (open !== host.open || host.tag === "dialog") this.#change.renew(host);
    if (open !== host.open || own) this.#change.assign(host, { open, own });
    return edits.concat(this.#content(host, this.#layout.split(contentOf(next), marks)));
  }

  #content(host: MirrorNode, draft: Draft): Edit[] {
    const edited: Edited = new Map();
    const { parts: old, implied, offset } = withoutImplied(host);
    const { parts, stretch } = this.#revise(old, draft, host, edited);
    const at = implied ?? host;
    const inner = stretch && { ...stretch, start: stretch.start - offset };
    const after = old.length - offset - partsOf(at).length;
    const isInside = !inner || (inner.start >= 0 && inner.start + inner.removed.length <= partsOf(at).length);
    if (inner && isInside)
      this.#change.assign(at, { parts: implied ? parts.slice(offset, parts.length - after) : parts });
    const spliced = isInside ? this.#splice(host, at, [], at, inner, edited) : undefined;
    return spliced ?? this.#change.replace(host, parts, edited);
  }

  /**
   * Gives `at`, which is the host or an element implied in it, the children of a stretch of a holder's parts. It gives the
   * host's edits, or nothing if the implied elements must be made anew.
   */
  #splice(
    host: MirrorNode,
    at: MirrorNode,
    way: readonly Step[],
    holder: MirrorNode | Region,
    stretch: Stretch | undefined,
    edited: Edited,
  ): Edit[] | undefined {
    let edits: Edit[] = [];
    if (stretch) {
      const { start, added } = stretch;
      const left = neighbourOf([...way, [holder, start]], -1);
      const right = neighbourOf([...way, [holder, start + added.length - 1]], 1);
      // Rows may join or leave an implied element that is beside the stretch.
      const near = (): MirrorNode[] =>
        at.children.slice(left.node?.index, right.node && right.node.index + 1);
      if (mayImply(at) && (!fitsIn(at, added) || near().some(isImplied))) return undefined;
      const region = holder instanceof MirrorNode ? undefined : holder;
      edits = inside(host, at, this.#change.splice({ host: at, region, left, right }, added));
    }
    for (const [node, inner] of edited) edits.push(...inside(host, node, inner));
    return edits;
  }
}

/** An element's edits as those of one around it. */
function inside(outer: MirrorNode, node: MirrorNode, edits: Edit[]): Edit[] {
  if (node === outer || edits.length === 0) return edits;
  return inside(outer, node.parent as MirrorNode, [["in", node.index, edits]]);
}
