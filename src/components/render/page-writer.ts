import { PageCss } from "../css/rule-order.ts";
import { type Child, type Content, flatten, isComponent } from "../element/servable.ts";
import { slowChildren } from "../element/settlement.ts";
import { TOP } from "../html/nesting.ts";
import { PartStream, type PartsAnswer, type Renew } from "../slow/part-stream.ts";
import { resume, Waiting } from "../slow/waiting.ts";
import { addAssets, hasBody, isDocument, writeClient, writeCss } from "./assets.ts";
import { wrapDocument } from "./document.ts";
import { inUse, outermostScope, RenderContext } from "./expand.ts";
import { Output } from "./output.ts";
import { writeAll } from "./serialize.ts";

/** Turns the chunks of one answer into HTML. */
export interface MarkupWriter {
  /** Whether anything written so far has a server callback or a load. */
  readonly hasCallbacks: boolean;
  /** Whether deferred parts have yet to be written. The document stays open for them, whatever `last` says. */
  readonly awaitsParts: boolean;
  /** Takes the next chunk. If it holds promises, the result is to be waited for before `write`. */
  take(children: readonly Child[]): Waiting | undefined;
  write(last: boolean): string;
  /** Writes the deferred parts that are ready. `last` says that there will be no other chunk. */
  writeParts(last: boolean): string;
  /**
   * Lets go of the content, once all is written. A finished answer lingers until a full collection, and a tree that it
   * kept alive would be copied by every small one. That doubled the cost of a page in the `http` benchmark.
   */
  release(): void;
}

/** What a writer needs of its answer. */
export interface PageAnswer extends PartsAnswer {
  readonly basePath: string;
  /** Where the script for client callbacks is served, and the one that places deferred parts. */
  readonly clientUrl: string;
  readonly partsUrl: string;
  /** Notes the HTML of a script of toolips' own, which is to get the answer's nonce, and gives it back. */
  ownScript(html: string): string;
}

/** WebKit parses nothing of a stream until it has about this many bytes to judge its type by. */
const SNIFFED = 1024;

/** Whether a page has been written in vain, as it had a promise that `slowChildren` did not foretell. */
let wasSurprised = false;

/**
 * Writes an HTML answer, whole or in chunks. It wraps content in a document where that is needed, and
 * keeps the document open until the last chunk, so that later chunks land in its body.
 */
export class PageWriter implements MarkupWriter {
  readonly #out = new Output();
  readonly #answer: PageAnswer;
  #context: RenderContext | undefined;
  #parts: PartStream | undefined;
  #content: Content[] = [];
  /** The HTML of the content, if that needed no expansion. */
  #html: string | undefined;
  #css: PageCss | undefined;
  #started = false;
  #hasClient = false;
  #hasPartsScript = false;
  #closing = "";

  constructor(answer: PageAnswer) {
    this.#answer = answer;
  }

  get hasCallbacks(): boolean {
    return this.#out.hasCallbacks || this.#context?.hasLoads === true;
  }

  get awaitsParts(): boolean {
    return this.#parts?.isOpen === true;
  }

  get parts(): PartStream {
    this.#parts ??= new PartStream(this.#answer);
    return this.#parts;
  }

  take(children: readonly Child[]): Waiting | undefined {
    this.#content = flatten(children);
    this.#html = inUse.views || wasSurprised || slowChildren.open > 0 ? undefined : this.#writeAsItIs();
    if (this.#html !== undefined) return undefined;
    this.#context ??= this.newContext();
    const waiting = new Waiting();
    this.#content = waiting.begin(this.#content, this.#context);
    return waiting.isPending ? waiting : undefined;
  }

  write(last: boolean): string {
    if (this.#html !== undefined) return this.#chunk(this.#content, this.#html, last);
    return this.writeExpanded(resume(this.#content, this.#context as RenderContext), last);
  }

  release(): void {
    this.#content = [];
    this.#context = this.#html = undefined;
  }

  /** A context for expanding this answer's content. */
  newContext(): RenderContext {
    const context = new RenderContext();
    context.scope = outermostScope(this.#answer.basePath);
    context.stream = this.parts;
    return context;
  }

  writeExpanded(content: readonly Content[], last: boolean): string {
    const html = writeAll(content, this.#out, TOP, 0, 0);
    this.#parts?.follow(0);
    const chunk = this.#chunk(content, html, last && !this.awaitsParts);
    if (this.#hasPartsScript || !this.awaitsParts) return chunk;
    this.#hasPartsScript = true;
    // The padding leaves the page with the script.
    const padding = " ".repeat(Math.max(0, SNIFFED - chunk.length));
    return chunk + this.#answer.ownScript(writeClient(this.#answer.partsUrl).replace("</", `${padding}</`));
  }

  /** `goLive` may give what makes the page live, and so ends the parts. */
  writeParts(last: boolean, renew?: Renew, goLive?: () => string | undefined): string {
    const html = this.parts.write(this.#out, renew);
    const live = goLive?.();
    if (live !== undefined) this.#hasClient = true;
    return this.#chunk([], html + (live ?? ""), last && !this.awaitsParts);
  }

  /** Gives nothing if it meets a promise. */
  #writeAsItIs(): string | undefined {
    const out = this.#out;
    const { refused } = slowChildren;
    const css = out.css && new Map(out.css);
    try {
      return writeAll(this.#content, out, TOP, 0, 0);
    } catch (error) {
      if (slowChildren.refused === refused) throw error;
      wasSurprised = true;
      out.css = css;
      return undefined;
    }
  }

  #chunk(content: readonly Content[], written: string, last: boolean): string {
    const out = this.#out;
    let html = written;
    this.#css ??= out.css && new PageCss();
    let assets = this.#css ? writeCss(this.#css.add(out.takeCss())) : "";
    if (out.needsClient && !this.#hasClient)
      assets += this.#answer.ownScript(writeClient(this.#answer.clientUrl));
    this.#hasClient ||= out.needsClient;
    if (this.#started) return assets + html + (last ? this.#closing : "");

    this.#started = true;
    if (!isDocument(html)) {
      const holdsBody = content.some((one) => isComponent(one) && one.tag === "body") || hasBody(html);
      if (!holdsBody && !out.needsClient && !this.awaitsParts) return assets + html;
      html = wrapDocument(html, holdsBody);
    }
    html = addAssets(html, assets);
    if (last) return html;
    this.#closing = /(<\/body>\s*)?<\/html>\s*$/i.exec(html.slice(-200))?.[0] ?? "";
    return html.slice(0, html.length - this.#closing.length);
  }
}
