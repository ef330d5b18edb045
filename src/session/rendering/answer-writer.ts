import { type Child, type Content, flatten } from "../../components/element/servable.ts";
import { enter, type Tag, TOP, tagOf } from "../../components/html/nesting.ts";
import { writeLiveDocument } from "../../components/render/document.ts";
import { expand, outermostScope, RenderContext } from "../../components/render/expand.ts";
import { Output } from "../../components/render/output.ts";
import type { MarkupWriter, PageWriter } from "../../components/render/page-writer.ts";
import { writeAll } from "../../components/render/serialize.ts";
import type { Fragment, MirrorNode } from "../mirror/node.ts";
import { Layout } from "../views/layout.ts";
import type { PageViews } from "../views/page-views.ts";
import { writeDocument } from "../views/refresh.ts";
import { numbered } from "./edits.ts";

export const CLOSING = "</body></html>";

const BODY = tagOf("body");
/** Where the chunks after the first stand. */
export const IN_BODY: [Tag, number] = [BODY, enter(BODY, TOP, 0)];

/** A chunk of a live page: at first its `html` element, and after that more for its body. */
export interface LiveChunk extends Fragment {
  readonly doctype: string;
  /** If it has views: the first chunk's `html` element, or a later chunk's content, in a `body` of its own. */
  readonly root?: MirrorNode | undefined;
  readonly out: Output;
  /** The text that the `onRender` hooks were given. */
  readonly offered: string;
}

type Written = Pick<LiveChunk, "doctype" | "html" | "root">;

/** What a writer needs to know of its answer. */
interface Answer {
  /** Writes it if it is not a live page. */
  readonly plain: PageWriter;
  readonly basePath: string;
  /** Whether the route has asked for its page. */
  hasPage(): boolean;
  /** Makes the views of the page that this may become. */
  openViews(): PageViews;
  /** Whether another extension's `onRender` comes before the Session's, and so may edit the text. */
  readonly mayBeEdited: boolean;
}

/** Writes an answer in an app that has a Session. The first chunk decides whether it is a live page. */
export class AnswerWriter implements MarkupWriter {
  hasCallbacks = false;
  readonly #answer: Answer;
  #live: boolean | undefined;
  #content: Content[] = [];
  #chunk: LiveChunk | undefined;
  #views: PageViews | undefined;

  constructor(answer: Answer) {
    this.#answer = answer;
  }

  /** The last chunk, if it was written for a live page. */
  get chunk(): LiveChunk | undefined {
    return this.#chunk;
  }

  /** They are there once the content has had a view. */
  get views(): PageViews | undefined {
    return this.#views;
  }

  write(children: readonly Child[], last: boolean): string {
    const { plain } = this.#answer;
    const context = new RenderContext();
    context.scope = outermostScope(this.#answer.basePath);
    context.firstOwner = () => {
      this.#views ??= this.#answer.openViews();
      return this.#views.ownerAt(undefined, "", this.#live !== undefined);
    };
    this.#content = expand(flatten(children), context);
    const needsPage = context.hasCallbacks || context.liveView !== undefined;
    this.#live ??= needsPage || this.#answer.hasPage();
    this.hasCallbacks ||= needsPage;
    if (this.#live) return this.writeLive(last).offered;
    if (context.owner !== undefined) {
      this.#content = expand(this.#content, Object.assign(new RenderContext(), { inlinesViews: true }));
      this.#views?.end();
      this.#views = undefined;
    }
    const html = plain.writeExpanded(this.#content, last);
    this.hasCallbacks ||= plain.hasCallbacks;
    return html;
  }

  /** Writes the last content for a live page. A hook may ask for a page when that was already written plainly. */
  writeLive(last: boolean): LiveChunk {
    const out = new Output(true);
    const first = this.#chunk === undefined;
    const { doctype, html, root } = this.#views
      ? this.#withViews(this.#views, out, first)
      : this.#withoutViews(out, first);
    let offered = doctype + (this.#answer.mayBeEdited && !root ? numbered(html) : html);
    if (first !== last) offered = first ? offered.slice(0, -CLOSING.length) : offered + CLOSING;
    this.#live = true;
    this.hasCallbacks ||= out.hasCallbacks;
    this.#chunk = { doctype, html, bindings: out.bindings, out, offered, root };
    return this.#chunk;
  }

  #withoutViews(out: Output, first: boolean): Written {
    if (!first) return { doctype: "", html: writeAll(this.#content, out, ...IN_BODY, 0) };
    const [doctype, html] = writeLiveDocument(this.#content, out);
    return { doctype, html };
  }

  #withViews(views: PageViews, out: Output, first: boolean): Written {
    const layout = new Layout(views.transaction, out);
    if (!first) {
      const root = layout.box("<body>", this.#content, ...IN_BODY);
      views.content?.push(...this.#content);
      return { doctype: "", html: root.content, root };
    }
    const { doctype, root, layOut } = writeDocument(this.#content, layout, () => views.documentHolder);
    for (const node of root.children) layout.fill(node, layOut(node));
    layout.fill(root, root.children);
    if (views.documentHolder) views.content = [...this.#content];
    return { doctype, html: root.html, root };
  }
}
