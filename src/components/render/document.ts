import { describe, ToolipsError } from "../../base/error.ts";
import { isSheet } from "../css/sheet.ts";
import { Component } from "../element/component.ts";
import { isProps } from "../element/props.ts";
import { type Child, type Content, flatten, SERVABLE, WRITE, type Writer } from "../element/servable.ts";
import { enter, misplaced, type Tag, TOP, tagOf } from "../html/nesting.ts";
import { hasBody } from "./assets.ts";
import { Output } from "./output.ts";
import { render } from "./render.ts";
import { isComponent, PARTS, resolve, write, writeAll } from "./serialize.ts";

const VIEWPORT = "width=device-width, initial-scale=1";
const METAS = `<meta charset="utf-8"><meta name="viewport" content="${VIEWPORT}">`;
const STRUCTURE = /^(html|head|body)$/;

/** What `htmlDocument` puts around the content. */
export interface DocumentOptions {
  title?: string;
  /** The language of the page. Default: `"en"`. */
  lang?: string;
  /** More for the head: links, metas, scripts, styles. */
  head?: Child;
}

/** A whole HTML document. */
export class HtmlDocument implements Writer {
  readonly #root: Component;
  readonly #content: Content[];

  constructor({ title, lang = "en", head }: DocumentOptions, content: Content[]) {
    const titled = title === undefined ? null : new Component("title", { text: title });
    this.#root = new Component("html", { lang }, new Component("head", titled, head));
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
  [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    if (within !== 0) throw misplaced("html", parent.name, "A document must be outermost.");
    const content = resolve(this.#content, out, TOP, 0, depth);
    const head = this.#root.children[0] as Component;
    if (head.children.some(isOwnMeta) || content.some((one) => isComponent(one) && STRUCTURE.test(one.tag))) {
      return `<!doctype html>${write(documentTree([this.#root, ...content], false), out, TOP, 0, depth)}`;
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

/**
 * Sorts content into one `html` element with one `head` and one `body`, as a parser would. The given
 * Components are left as they are. With `parse`, Markup is looked into as well.
 */
export function documentTree(content: readonly Content[], parse: boolean): Component {
  const parts = { html: new Component("html"), head: new Component("head"), body: new Component("body") };
  const sort = (all: readonly Content[]): void => {
    for (const one of resolve(all, new Output(), TOP, 0, 0, parse)) {
      if (isComponent(one) && STRUCTURE.test(one.tag)) {
        const part = parts[one.tag as keyof typeof parts].merge(one);
        if (one.tag === "html") sort(one.children);
        else for (const child of one.children) part.children.push(child);
      } else if (parts.body.children.length > 0) parts.body.children.push(one);
      else if (isSheet(one) || (isComponent(one) && /^(base|link|meta|style|title)$/.test(one.tag))) {
        parts.head.children.push(one);
      } else if (typeof one !== "string" || one.trim() !== "") parts.body.children.push(one);
    }
  };
  sort(content);
  const metas = parts.head.children.filter(isOwnMeta) as Component[];
  if (!metas.some((meta) => meta.get("name") === "viewport")) {
    parts.head.insert(0, new Component("meta", { name: "viewport", content: VIEWPORT }));
  }
  if (!metas.some((meta) => meta.get("charset")))
    parts.head.insert(0, new Component("meta", { charset: "utf-8" }));
  return parts.html.push(parts.head, parts.body);
}
