import { type Child, type Content, flatten } from "../../components/element/servable.ts";
import { enter, type Tag, TOP, tagOf } from "../../components/html/nesting.ts";
import { writeLiveDocument } from "../../components/render/document.ts";
import { expand, RenderContext } from "../../components/render/expand.ts";
import { Output } from "../../components/render/output.ts";
import type { MarkupWriter, PageWriter } from "../../components/render/page-writer.ts";
import { writeAll } from "../../components/render/serialize.ts";
import type { Renew } from "../../components/slow/part-stream.ts";
import { resume, Waiting } from "../../components/slow/waiting.ts";
import type { Fragment, MirrorNode } from "../mirror/node.ts";
import type { LiveView } from "../views/live-view.ts";
import { Layout } from "../views/output/layout.ts";
import { writeDocument } from "../views/output/refresh.ts";
import type { PageViews } from "../views/page-views.ts";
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
  /** Whether the route has asked for its page. */
  hasPage(): boolean;
  isRevival(): boolean;
  /** Makes a page live whose HTML has gone, and gives what tells the browser. */
  goLive(chunk: LiveChunk, views: PageViews): string;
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
  #isUndecided = false;
  #context: RenderContext | undefined;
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

  get awaitsParts(): boolean {
    return this.#answer.plain.awaitsParts;
  }

  /** Whether it went out as a plain page with deferred parts, one of which may make it live. */
  get isUndecided(): boolean {
    return this.#isUndecided;
  }

  take(children: readonly Child[]): Waiting | undefined {
    const context = this.#answer.plain.newContext();
    // V8 makes a function that is assigned straight to a property in its old generation. From there it would keep each
    // answer alive until a full collection, which costs the cards page of the `http` benchmark a tenth of its time.
    const firstOwner = (): object => {
      this.#views ??= this.#answer.openViews();
      return this.#views.ownerAt(undefined, "", this.#live !== undefined);
    };
    context.firstOwner = firstOwner;
    const waiting = new Waiting();
    this.#context = context;
    this.#content = waiting.begin(flatten(children), context);
    return waiting.isPending ? waiting : undefined;
  }

  write(last: boolean): string {
    const answer = this.#answer;
    const { plain } = answer;
    const context = this.#context as RenderContext;
    const first = this.#live === undefined;
    this.#content = resume(this.#content, context);
    const needsPage = needsLivePage(context);
    this.#live ??= needsPage || answer.hasPage() || (plain.awaitsParts && answer.isRevival());
    this.hasCallbacks ||= needsPage || (this.#live && plain.awaitsParts);
    if (this.#live) return this.writeLive(last).offered;
    const content = context.owner ? inlined(this.#content) : this.#content;
    const html = plain.writeExpanded(content, last);
    this.hasCallbacks ||= plain.hasCallbacks;
    if (plain.awaitsParts) this.#isUndecided = first && last;
    else if (context.owner !== undefined) {
      this.#content = content;
      this.#views?.end();
      this.#views = undefined;
    }
    return html;
  }

  release(): void {
    this.#content = [];
    this.#context = this.#chunk = undefined;
  }

  writeParts(last: boolean): string {
    const answer = this.#answer;
    const views = this.#views as PageViews;
    let needsPage = false;
    const renew: Renew = (instance, context) => {
      try {
        const output = views.runAlone(instance as LiveView, context);
        needsPage ||= needsLivePage(context);
        if (this.#isUndecided || !needsLivePage(context)) return inlined(output);
      } catch (error) {
        if (!this.#isUndecided) throw error;
        // Only a live page can run a boundary's owner again. The view is still due there.
        needsPage = true;
        return undefined;
      }
      throw answer.plain.parts.refusal();
    };
    const goLive = (): string | undefined =>
      this.#isUndecided && (needsPage || answer.hasPage())
        ? answer.goLive(this.#writeLive(true), views)
        : undefined;
    return answer.plain.writeParts(last, renew, goLive);
  }

  /** Writes the last content for a live page. A hook may ask for a page when that was already written plainly. */
  writeLive(last: boolean): LiveChunk {
    const chunk = this.#writeLive(last);
    this.#isUndecided = false;
    this.hasCallbacks ||= chunk.out.hasCallbacks;
    return chunk;
  }

  #writeLive(last: boolean): LiveChunk {
    this.#answer.plain.parts.release();
    const out = new Output(true);
    const first = this.#chunk === undefined;
    const { doctype, html, root } = this.#views
      ? this.#withViews(this.#views, out, first)
      : this.#withoutViews(out, first);
    let offered = doctype + (this.#answer.mayBeEdited && !root ? numbered(html) : html);
    if (first !== last) offered = first ? offered.slice(0, -CLOSING.length) : offered + CLOSING;
    this.#live = true;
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
    const { doctype, root, draftOf } = writeDocument(this.#content, layout, () => views.documentHolder);
    for (const node of root.children) layout.fill(node, layout.partsOf(draftOf(node)));
    layout.fill(root, root.children);
    if (views.documentHolder) views.content = [...this.#content];
    return { doctype, html: root.html, root };
  }
}

function needsLivePage({ hasCallbacks, liveView }: RenderContext): boolean {
  return hasCallbacks || liveView !== undefined;
}

/** Content with the output of each view in its place. */
function inlined(content: Content[]): Content[] {
  return expand(content, Object.assign(new RenderContext(), { inlinesViews: true }));
}
