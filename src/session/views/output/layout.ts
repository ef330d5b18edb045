// Writes what views have rendered, each by itself, and makes the mirror's parts of it. A view that was skipped keeps
// the very nodes that it has.
import { compact } from "../../../base/compact.ts";
import { type Content, isComponent } from "../../../components/element/servable.ts";
import { impliedPlace, type Tag } from "../../../components/html/nesting.ts";
import { Output } from "../../../components/render/output.ts";
import { writeLoose } from "../../../components/render/serialize.ts";
import { VIEW_MARK } from "../../../components/render/view-run.ts";
import { whileRendering } from "../../../components/state/readers.ts";
import { checkFit } from "../../mirror/checks.ts";
import { type Fragment, MirrorNode, NO_BINDINGS, nodesOf, type Part } from "../../mirror/node.ts";
import { adopt, eachPart, partsOf, setParts } from "../../mirror/parts.ts";
import { withViewKey } from "../../mirror/view-keys.ts";
import type { Transaction } from "../../transaction.ts";
import type { LiveView } from "../live-view.ts";
import { RowCache } from "./row-cache.ts";
import { grouped } from "./tables.ts";

/** In HTML this short, a slice and the text that it keeps alive cost noticeably more than a copy. */
const SHORT = 1000;

/** The places of the marks in some HTML, and how many have been read. */
export interface Marks {
  readonly places: NonNullable<Output["views"]>;
  read: number;
}

export const marksOf = (out: Output): Marks => ({ places: out.views ?? [], read: 0 });

/** Written HTML, split into elements that are not laid out yet, and the text after the last. */
export interface Draft {
  readonly nodes: readonly MirrorNode[];
  readonly tail: string;
  readonly marks: Marks;
}

/** What keeps old nodes in place of a draft's. */
export interface NodeKeeper {
  /** Gives the old element that now stands for a new one, if there is one. It reads that one's marks. */
  element(node: MirrorNode, index: number): MirrorNode | undefined;
  /** Gives a view that has run its parts, or gives false. */
  view(view: LiveView, parent: Tag, within: number): boolean;
}

/** Writes the HTML of one change to the page, and gathers what that brings. */
export class Layout {
  /** The CSS, the fields and the needs of all that was written. */
  readonly gathered: Output;
  /** The elements that were made, without those inside one that has no view in it. */
  readonly fresh: MirrorNode[] = [];
  /** The text that stood before each element whose text has changed. */
  readonly leads = new Map<MirrorNode, string>();
  readonly transaction: Transaction;
  /** The characters of text between elements. */
  textLength = 0;

  constructor(transaction: Transaction, gathered = new Output(true)) {
    this.transaction = transaction;
    this.gathered = gathered;
  }

  /** The parts of expanded content that is no view's output. */
  write(content: readonly Content[], parent: Tag, within: number): Part[] {
    const out = new Output(true);
    return this.partsOf(this.#read(writeLoose(content, out, parent, within, 0), out, undefined));
  }

  /** The parts of what a view has just rendered. */
  writeOutput(view: LiveView, parent: Tag, within: number): Part[] {
    return this.partsOf(this.draftOf(view, parent, within));
  }

  /** Writes what a view has just rendered. Templates read their values now, so the view follows those too. */
  draftOf(view: LiveView, parent: Tag, within: number): Draft {
    const out = new Output(true);
    const content = view.takeOutput();
    const wasWritten = view.within !== -1;
    if (wasWritten) out.lists = new RowCache(view);
    const html = whileRendering(view, view, () => writeLoose(content, out, parent, within, 0));
    view.within = within;
    return this.#read(html, out, view.identity, content.every(isComponent) ? content.length : undefined);
  }

  /** Splits written HTML. With `identity`, its elements get that view's key. `count` is as in the mirror's `split`. */
  split(fragment: Fragment, marks: Marks, identity?: string, count?: number): Draft {
    const { nodes, tail } = nodesOf(fragment, undefined, count);
    if (identity !== undefined) {
      for (const node of nodes) {
        node.open = withViewKey(node.open, identity);
        if (fragment.html.length < SHORT && !hasMarks(node)) node.inside = compact(node.content);
      }
    }
    return { nodes, tail, marks };
  }

  /** Lays a draft out: each of its marks gives way to views. */
  partsOf({ nodes, tail, marks }: Draft, keeper?: NodeKeeper): Part[] {
    let parts: Part[] = [];
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index] as MirrorNode;
      parts = this.#withText(parts, node.lead, marks, keeper);
      node.lead = "";
      const kept = keeper?.element(node, index);
      if (kept === undefined) {
        if (hasMarks(node)) this.fill(node, this.partsOf(this.split(contentOf(node), marks)));
        this.fresh.push(node);
      }
      parts.push(kept ?? node);
    }
    return this.#withText(parts, tail, marks, keeper);
  }

  /** Expanded content in an element of its own, for the mirror to take out of that. */
  box(open: string, content: readonly Content[], parent: Tag, within: number): MirrorNode {
    const box = new MirrorNode(undefined, { lead: "", open, content: "" }, NO_BINDINGS);
    this.fill(box, this.write(content, parent, within));
    return box;
  }

  /** Gives a new element its parts. */
  fill(node: MirrorNode, parts: readonly Part[]): void {
    node.parts = grouped(parts, node.tag, this.transaction, this.leads);
    node.nested = NO_BINDINGS;
    adopt(node, this.leads);
  }

  #read(html: string, out: Output, identity: string | undefined, count?: number): Draft {
    this.gathered.absorb(out, identity !== undefined);
    return this.split({ html, bindings: out.bindings }, marksOf(out), identity, count);
  }

  #withText(parts: Part[], text: string, marks: Marks, keeper: NodeKeeper | undefined): Part[] {
    this.textLength += text.length;
    if (text === VIEW_MARK && parts.length === 0) return this.#viewsAt(marks, keeper);
    for (let from = 0; from < text.length; ) {
      const mark = text.indexOf(VIEW_MARK, from);
      if (mark !== from) parts.push(text.slice(from, mark < 0 ? undefined : mark));
      if (mark < 0) break;
      for (const view of this.#viewsAt(marks, keeper)) parts.push(view);
      from = mark + 1;
    }
    return parts;
  }

  /** The views of the next mark, each with its parts. */
  #viewsAt(marks: Marks, keeper: NodeKeeper | undefined): LiveView[] {
    const { views, parent, within } = marks.places[marks.read++] as Marks["places"][number];
    for (let index = 0; index < views.length; index++) {
      const view = views[index] as LiveView;
      if (view.output === undefined) {
        if (view.within !== within) this.#checkMoved(view, parent, within);
      } else if (!keeper?.view(view, parent, within))
        setParts(view, this.writeOutput(view, parent, within), this.transaction);
    }
    return views.slice() as LiveView[];
  }

  /** A skipped view has other elements around it now, which may not take what it holds. */
  #checkMoved(view: LiveView, parent: Tag, within: number): void {
    eachPart(partsOf(view), (part) => {
      if (typeof part === "string") checkFit(part, parent, within);
      else if (part instanceof MirrorNode) checkFit(part.html, ...impliedPlace(part.tag, parent, within));
    });
    const before = view.within;
    view.within = within;
    this.transaction.onRollback(() => {
      view.within = before;
    });
  }
}

/** What is inside an element that has not been split. */
export function contentOf({ inside, nested }: MirrorNode): Fragment {
  return { html: inside as string, bindings: nested };
}

/** Whether an element that has just been written has views in it. */
export function hasMarks({ inside }: MirrorNode): boolean {
  return (inside as string).includes(VIEW_MARK);
}
