import { type Child, type Content, flatten, isComponent } from "../element/servable.ts";
import { TOP } from "../html/nesting.ts";
import { addAssets, hasBody, isDocument, writeClient, writeCss } from "./assets.ts";
import { wrapDocument } from "./document.ts";
import { expand, inUse, outermostScope, RenderContext } from "./expand.ts";
import { Output } from "./output.ts";
import { writeAll } from "./serialize.ts";

/** Turns the chunks of one answer into HTML. */
export interface MarkupWriter {
  /** Whether anything written so far has a server callback or a load. */
  readonly hasCallbacks: boolean;
  write(children: readonly Child[], last: boolean): string;
}

/**
 * Writes an HTML answer, whole or in chunks. It wraps content in a document where that is needed, and
 * keeps the document open until the last chunk, so that later chunks land in its body.
 */
export class PageWriter implements MarkupWriter {
  readonly #out = new Output();
  readonly #context = new RenderContext();
  readonly #clientUrl: string;
  #started = false;
  #hasClient = false;
  #closing = "";

  constructor({ clientUrl, basePath = "" }: { clientUrl: string; basePath?: string }) {
    this.#context.scope = outermostScope(basePath);
    this.#clientUrl = clientUrl;
  }

  get hasCallbacks(): boolean {
    return this.#out.hasCallbacks || this.#context.hasLoads;
  }

  write(children: readonly Child[], last: boolean): string {
    const content = flatten(children);
    return this.writeExpanded(inUse.views ? expand(content, this.#context) : content, last);
  }

  writeExpanded(content: readonly Content[], last: boolean): string {
    const out = this.#out;
    let html = writeAll(content, out, TOP, 0, 0);
    let assets = out.css ? writeCss(out.takeCss()) : "";
    if (out.needsClient && !this.#hasClient) assets += writeClient(this.#clientUrl);
    this.#hasClient = out.needsClient;
    if (this.#started) return assets + html + (last ? this.#closing : "");

    this.#started = true;
    if (!isDocument(html)) {
      const holdsBody = content.some((one) => isComponent(one) && one.tag === "body") || hasBody(html);
      if (!holdsBody && !out.needsClient) return assets + html;
      html = wrapDocument(html, holdsBody);
    }
    html = addAssets(html, assets);
    if (last) return html;
    this.#closing = /(<\/body>\s*)?<\/html>\s*$/i.exec(html.slice(-200))?.[0] ?? "";
    return html.slice(0, html.length - this.#closing.length);
  }
}
