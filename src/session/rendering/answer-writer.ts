import { type Child, type Content, flatten } from "../../components/element/servable.ts";
import { enter, type Tag, TOP, tagOf } from "../../components/html/nesting.ts";
import { writeLiveDocument } from "../../components/render/document.ts";
import { expand, RenderContext } from "../../components/render/expand.ts";
import { Output } from "../../components/render/output.ts";
import type { MarkupWriter } from "../../components/render/page-writer.ts";
import { writeAll } from "../../components/render/serialize.ts";
import type { Fragment } from "../mirror/node.ts";
import { numbered } from "./edits.ts";

export const CLOSING = "</body></html>";

const BODY = tagOf("body");
/** Where the chunks after the first stand. */
export const IN_BODY: [Tag, number] = [BODY, enter(BODY, TOP, 0)];

/** A chunk of a live page: at first its `html` element, and after that more for its body. */
export interface LiveChunk extends Fragment {
  readonly doctype: string;
  readonly out: Output;
  /** The text that the `onRender` hooks were given. */
  readonly offered: string;
}

/** What a writer needs to know of its answer. */
interface Answer {
  /** Writes it if it is not a live page. */
  readonly plain: MarkupWriter;
  /** Whether the route has asked for its page. */
  readonly hasPage: boolean;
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

  constructor(answer: Answer) {
    this.#answer = answer;
  }

  /** The last chunk, if it was written for a live page. */
  get chunk(): LiveChunk | undefined {
    return this.#chunk;
  }

  write(children: readonly Child[], last: boolean): string {
    const { plain, hasPage } = this.#answer;
    const context = new RenderContext();
    this.#content = expand(flatten(children), context);
    this.#live ??= hasPage || context.hasCallbacks;
    if (this.#live) return this.writeLive(last).offered;
    const html = plain.write(this.#content, last);
    this.hasCallbacks = plain.hasCallbacks;
    return html;
  }

  /** Writes the last content for a live page. A hook may ask for a page when that was already written plainly. */
  writeLive(last: boolean): LiveChunk {
    const out = new Output(true);
    const first = this.#chunk === undefined;
    const [doctype, html] = first
      ? writeLiveDocument(this.#content, out)
      : ["", writeAll(this.#content, out, ...IN_BODY, 0)];
    let offered = doctype + (this.#answer.mayBeEdited ? numbered(html) : html);
    if (first !== last) offered = first ? offered.slice(0, -CLOSING.length) : offered + CLOSING;
    this.#live = true;
    this.hasCallbacks ||= out.hasCallbacks;
    this.#chunk = { doctype, html, bindings: out.bindings, out, offered };
    return this.#chunk;
  }
}
