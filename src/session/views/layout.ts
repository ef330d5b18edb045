// Writes what views have rendered, each by itself, and makes the mirror's parts of it. A view that was skipped keeps
// the very nodes that it has.
import { compact } from "../../base/compact.ts";
import { type Content, isComponent } from "../../components/element/servable.ts";
import { impliedPlace, type Tag } from "../../components/html/nesting.ts";
import { Output } from "../../components/render/output.ts";
import { writeLoose } from "../../components/render/serialize.ts";
import { VIEW_MARK } from "../../components/render/view-run.ts";
import { whileRendering } from "../../components/state/readers.ts";
import { checkFit } from "../mirror/checks.ts";
import { type Fragment, MirrorNode, NO_BINDINGS, nodesOf, type Part } from "../mirror/node.ts";
import { adopt, eachPart, partsOf, setParts } from "../mirror/parts.ts";
import { withViewKey } from "../mirror/view-keys.ts";
import type { Transaction } from "../transaction.ts";
import type { LiveView } from "./live-view.ts";
import { grouped } from "./tables.ts";

/** In HTML this short, a slice and the text that it keeps alive cost noticeably more than a copy. */
const SHORT = 1000;

/** The places of the marks in some HTML, and how many have been read. */
export interface Marks {
  readonly places: NonNullable<Output["views"]>;
  read: number;
}

export const marksOf = (out: Output): Marks => ({ places: out.views ?? [], read: 0 });

/** One change's worth of writing. */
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
    return this.#read(writeLoose(content, out, parent, within, 0), out, undefined);
  }

  /** The parts of what a view has just rendered. Templates read their values now, so the view follows those too. */
  writeOutput(view: LiveView, parent: Tag, within: number): Part[] {
    const out = new Output(true);
    const content = view.takeOutput();
    const html = whileRendering(view, view, () => writeLoose(content, out, parent, within, 0));
    view.within = within;
    return this.#read(html, out, view.identity, content.every(isComponent) ? content.length : undefined);
  }

  /** Splits written HTML at its marks. With `identity`, its elements get that view's key. `count` is as in `split`. */
  partsIn(fragment: Fragment, marks: Marks, identity?: string, count?: number): Part[] {
    const { nodes, tail } = nodesOf(fragment, undefined, count);
    const parts: Part[] = [];
    for (const node of nodes) {
      this.#addText(node.lead, marks, parts);
      node.lead = "";
      if (identity !== undefined) node.open = withViewKey(node.open, identity);
      if ((node.inside as string).includes(VIEW_MARK)) this.fill(node, this.partsIn(contentOf(node), marks));
      else if (identity !== undefined && fragment.html.length < SHORT) node.inside = compact(node.content);
      this.fresh.push(node);
      parts.push(node);
    }
    this.#addText(tail, marks, parts);
    return parts;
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

  #read(html: string, out: Output, identity: string | undefined, count?: number): Part[] {
    this.gathered.absorb(out, identity !== undefined);
    return this.partsIn({ html, bindings: out.bindings }, marksOf(out), identity, count);
  }

  #addText(text: string, marks: Marks, parts: Part[]): void {
    if (text === "") return;
    this.textLength += text.length;
    for (const [index, piece] of text.split(VIEW_MARK).entries()) {
      if (index > 0) this.#addViews(marks.places[marks.read++] as Marks["places"][number], parts);
      if (piece !== "") parts.push(piece);
    }
  }

  #addViews({ views, parent, within }: Marks["places"][number], parts: Part[]): void {
    for (let index = 0; index < views.length; index++) {
      const view = views[index] as LiveView;
      if (view.output !== undefined) setParts(view, this.writeOutput(view, parent, within), this.transaction);
      else if (view.within !== within) this.#checkMoved(view, parent, within);
      parts.push(view);
    }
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
