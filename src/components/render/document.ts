import { describe, ToolipsError } from "../../base/error.ts";
import { isSheet } from "../css/sheet.ts";
import type { Markup } from "../element/markup.ts";
import { isProps } from "../element/props.ts";
import {
  type Child,
  type Content,
  flatten,
  isComponent,
  PARTS,
  SERVABLE,
  WRITE,
} from "../element/servable.ts";
import { enter, misplaced, type Tag, TOP, tagOf } from "../html/nesting.ts";
import { hasBody } from "./assets.ts";
import { EXPAND, expand, type RenderContext } from "./expand.ts";
import { isBlank, outlineOf } from "./outline.ts";
import type { Output, Writer } from "./output.ts";
import { render } from "./render.ts";
import { resolve } from "./resolve.ts";
import { write, writeAll } from "./serialize.ts";
import { type PlacedView, ViewRun } from "./view-run.ts";
import { Component } from "./whole-documents.ts";

const VIEWPORT = "width=device-width, initial-scale=1";
const METAS = `<meta charset="utf-8"><meta name="viewport" content="${VIEWPORT}">`;
const STRUCTURE = /^(html|head|body)$/;
const HEAD_PART = /^(base|link|meta|style|title)$/;

/**
 * What `htmlDocument` puts around the content.
 *
 * @example
 * const options: DocumentOptions = { title: "Hallo", lang: "de" };
 */
export interface DocumentOptions {
  title?: string;
  /** The language of the page. Default: `"en"`. */
  lang?: string;
  /** More for the head: links, metas, scripts, styles. */
  head?: Child;
}

/**
 * A whole HTML document.
 *
 * @example
 * const page: HtmlDocument = htmlDocument({ title: "Hello" }, h1({ text: "Hello" }));
 */
export class HtmlDocument implements Writer {
  readonly #root: Component;
  readonly #content: Content[];

  constructor({ title, lang, head }: DocumentOptions, content: Content[]);
  /** @internal */
  constructor(options: DocumentOptions, content: Content[], root: Component);
  constructor({ title, lang = "en", head }: DocumentOptions, content: Content[], root?: Component) {
    const titled = title === undefined ? null : new Component("title", { text: title });
    this.#root = root ?? new Component("html", { lang }, new Component("head", titled, head));
    this.#content = content;
  }

  /** The first Component of that name in the document. */
  find(name: string): Component | undefined {
    return this.#root.withChildren(this[PARTS]()).find(name);
  }

  [SERVABLE](): Child {
    return this;
  }

  /** @internal */
  [PARTS](): Content[] {
    return [this.#root, ...this.#content];
  }

  /** @internal */
  [EXPAND](context: RenderContext, depth: number): HtmlDocument {
    const parts = this[PARTS]();
    const expanded = expand(parts, context, depth + 1);
    return expanded === parts ? this : new HtmlDocument({}, expanded.slice(1), expanded[0] as Component);
  }

  /** @internal */
  [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    if (within !== 0) throw misplaced("html", parent.name, "A document must be outermost.");
    const content = resolve(this.#content, TOP, 0, depth, "none");
    const head = this.#root.children[0] as Component;
    if (head.children.some(isOwnMeta) || content.some((one) => isComponent(one) && STRUCTURE.test(one.tag))) {
      return `<!doctype html>${write(sortDocument([this.#root, ...content], false).withMetas(), out, TOP, 0, depth)}`;
    }
    const body = tagOf("body");
    const inHead = writeAll(head.children, out, head.kind, enter(head.kind, TOP, 0), depth + 2);
    const html = writeAll(content, out, body, enter(body, TOP, 0), depth + 2);
    return wrapDocument(html, hasBody(html), this.#root.attributes, inHead);
  }

  toString(): string {
    return render(this);
  }
}

/**
 * A whole document: doctype, charset, viewport, each rule of CSS once, and the client script only if
 * something needs it. The content may be a `body`, or what goes in one.
 *
 * @example
 * render(htmlDocument({ title: "Hello" }, h1({ text: "Hello" })));
 */
export function htmlDocument(options: DocumentOptions = {}, ...content: Child[]): HtmlDocument {
  if (!isProps(options)) {
    throw new ToolipsError(
      "BAD_ARGUMENT",
      `htmlDocument takes its options first, as in htmlDocument({ title }, content), but ${describe(options)} came.`,
    );
  }
  return new HtmlDocument(options, flatten(content));
}

/** Wraps rendered content in a document. `holdsBody` says that it brings its own `body` element. */
export function wrapDocument(html: string, holdsBody: boolean, attributes = "", head = ""): string {
  const start = `<!doctype html><html${attributes}><head>${METAS}${head}`;
  if (!holdsBody) return `${start}</head><body>${html}</body></html>`;
  const ownHead = /^\s*<head(\s[^>]*)?>/i.exec(html);
  return ownHead ? `${start}${html.slice(ownHead[0].length)}</html>` : `${start}</head>${html}</html>`;
}

function isOwnMeta(content: Content): boolean {
  if (!isComponent(content) || content.tag !== "meta") return false;
  return content.get("charset") != null || content.get("name") === "viewport";
}

/** Content sorted into one `html` element with one `head` and one `body`, as a parser would sort it. */
class SortedDocument {
  readonly html = new Component("html");
  readonly head = new Component("head");
  readonly body = new Component("body");
  /** Set if the content begins as a whole document, whose head is then its author's. */
  doctype: string | undefined;
  readonly #live: boolean;
  #begun = false;

  /** For a `live` page, Markup is looked into as well. */
  constructor(live: boolean) {
    this.#live = live;
    this.html.push(this.head, this.body);
  }

  /** The given Components are left as they are. */
  add(one: Content): void {
    if (isComponent(one) && STRUCTURE.test(one.tag)) {
      if (one.tag === "html") this.#begin("<!doctype html>");
      this.#begun = true;
      const part = this[one.tag as "html" | "head" | "body"].merge(one);
      if (one.tag === "html") for (const child of expand(one.children)) this.add(child);
      else for (const child of one.children) part.children.push(child);
    } else if (one instanceof ViewRun && one.views.some(givesDocument)) {
      for (const view of one.views) {
        if (!givesDocument(view)) this.add(new ViewRun([view]));
        else for (const part of view.holdDocument()) this.add(part);
      }
    } else if (this.#live && typeof one === "object" && PARTS in one && !this.#staysCompiled(one)) {
      if (one instanceof HtmlDocument) this.#begun = true;
      else if ((one as Markup).doctype) this.#begin((one as Markup).doctype);
      for (const part of (one as Markup)[PARTS](TOP, 0, true)) this.add(part);
    } else if (this.body.children.length > 0) this.body.children.push(one);
    else if (typeof one !== "string" || one.trim() !== "") {
      this.#begun = true;
      (isSheet(one) || (isComponent(one) && HEAD_PART.test(one.tag)) ? this.head : this.body).children.push(
        one,
      );
    }
  }

  /** The `html` element, with a charset and a viewport if the head has none. */
  withMetas(): Component {
    const metas = this.head.children.filter(isOwnMeta) as Component[];
    if (!metas.some((meta) => meta.get("name") === "viewport")) {
      this.head.insert(0, new Component("meta", { name: "viewport", content: VIEWPORT }));
    }
    if (!metas.some((meta) => meta.get("charset")))
      this.head.insert(0, new Component("meta", { charset: "utf-8" }));
    return this.html;
  }

  #begin(doctype: string): void {
    if (!this.#begun) this.doctype = doctype;
    this.#begun = true;
  }

  /** Whether all of some Markup belongs in the body. */
  #staysCompiled(markup: Content): boolean {
    const tags = outlineOf(markup, TOP, 0)?.tags;
    if (!tags?.[0] || tags.some(({ name }) => STRUCTURE.test(name))) return false;
    return this.body.children.length > 0 || !HEAD_PART.test(tags[0].name);
  }
}

/** Whether some output gives the document's `html`, `head` or `body`. */
export function givesDocument({
  output,
  holdsDocument,
}: Pick<PlacedView, "output" | "holdsDocument">): boolean {
  const isStructure = (one: Content): boolean => {
    if (typeof one === "string") return false;
    if (isComponent(one)) return STRUCTURE.test(one.tag);
    if (one instanceof ViewRun) return one.views.some(givesDocument);
    if (one instanceof HtmlDocument || (one as Markup).doctype) return true;
    const tags = outlineOf(one, TOP, 0)?.tags;
    return tags
      ? tags.some(({ name }) => STRUCTURE.test(name))
      : PARTS in one && (one as Markup)[PARTS](TOP, 0, true).some(isStructure);
  };
  return holdsDocument || output?.some(isStructure) === true;
}

/** Sorts expanded content into a document. */
export function sortDocument(content: readonly Content[], live: boolean): SortedDocument {
  const sorted = new SortedDocument(live);
  for (const one of content) sorted.add(one);
  return sorted;
}

/** Writes expanded content as the `html` element of a live page, and gives that with its doctype. */
export function writeLiveDocument(content: readonly Content[], out: Output): [doctype: string, html: string] {
  const [only, other] = content.filter((one) => !isBlank(one));
  if (only !== undefined && other === undefined && outlineOf(only, TOP, 0)?.isDocument) {
    return [(only as Markup).doctype || "<!doctype html>", write(only, out, TOP, 0, 0)];
  }
  const sorted = sortDocument(content, true);
  const root = sorted.doctype === undefined ? sorted.withMetas() : sorted.html;
  return [sorted.doctype ?? "<!doctype html>", write(root, out, TOP, 0, 0)];
}
