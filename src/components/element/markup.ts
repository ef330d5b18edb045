import { describe, ToolipsError } from "../../base/error.ts";
import { wellFormed } from "../html/escape.ts";
import { type Tag, TOP } from "../html/nesting.ts";
import { parseContent } from "../html/parse.ts";
import { doctypeIn } from "../render/assets.ts";
import { AROUND, EXPAND, type Expandable, expand, type RenderContext } from "../render/expand.ts";
import { OUTLINE, type Outline } from "../render/outline.ts";
import { APPEND, Output, type Writer } from "../render/output.ts";
import { render } from "../render/render.ts";
import { writeAll } from "../render/serialize.ts";
import { RAW_TEXT } from "./code.ts";
import type { Component } from "./component.ts";
import { type Child, type Content, PARTS, SERVABLE, type Servable, WRITE } from "./servable.ts";
import { findIn } from "./tree.ts";

/**
 * HTML that is kept as text and turned into Components only when asked: what `html`, `raw`, `parseHtml`
 * and `File.interpolate` return. Once `children` or `find` has handed some out, it renders from those
 * Components, so changes to them show.
 *
 * @example
 * const greeting: Markup = html`<p>Hello</p>`;
 */
export abstract class Markup implements Writer {
  // Set on first use. As fields, they would keep V8 from inlining the constructor, and add a tenth to a template's cost.
  /** @internal The Components, once something has looked inside. */
  declare private parsed: Content[] | undefined;
  /** @internal The same, once they were handed out and may have been changed. */
  declare private handedOut: Content[] | undefined;

  /** @internal Writes the markup as text. Servables in its holes go through `write`. */
  protected abstract writeText(out: Output, parent: Tag, within: number, depth: number): string;

  /** @internal `writeText` as an `Appender` does it, if the markup is compiled. */
  protected appendText(
    _html: string,
    _out: Output,
    _parent: Tag,
    _within: number,
    _depth: number,
  ): string | undefined {
    return undefined;
  }

  /** @internal Writes the markup for a live page. Without a compiled form for that, it goes by its Components. */
  protected writeLive(out: Output, parent: Tag, within: number, depth: number): string {
    return writeAll(this.build(parent, within, true), out, parent, within, depth + 1);
  }

  /** @internal The outline of what `writeLive` writes from compiled text. */
  protected outline(_parent: Tag, _within: number): Outline | undefined {
    return undefined;
  }

  /**
   * @internal Turns the markup into Components, as read inside `parent`. The holes' Servables keep their identity,
   * and for a `live` page so does the compiled Markup among them.
   */
  protected build(parent: Tag, within: number, _live: boolean): Content[] {
    return parseContent(this.writeText(new Output(), parent, within, 0), parent, within, []);
  }

  /** @internal Markup like this one, with what is in its holes expanded. */
  protected expandHoles(_context: RenderContext, _depth: number): Markup | Content[] {
    return this;
  }

  /** @internal The elements around a hole that bear on a view there. `expandHoles` numbers the holes. */
  protected around(_hole: number): Component[] {
    return [];
  }

  /** @internal Other Markup that would write handed-out Components as this does. */
  protected twin(): Markup {
    return new RawMarkup("");
  }

  /** @internal The doctype that the markup begins with, as typed, or else no text. */
  get doctype(): string {
    return "";
  }

  /** @internal Whether this is sure to write the same HTML as other content, and to gather nothing beside it. */
  writesLike(other: unknown): boolean {
    return this.handedOut === undefined && this.hasValuesOf(other) && other.handedOut === undefined;
  }

  /** @internal Whether both are one compiled text, with only the same plain values in its holes. */
  protected hasValuesOf(_other: unknown): _other is Markup {
    return false;
  }

  /** @internal The view that is all of this markup. It stands in its place, which halves the cost of a list of such. */
  get soleView(): Expandable | undefined {
    return this.handedOut === undefined ? this.viewInHole() : undefined;
  }

  /** @internal */
  protected viewInHole(): Expandable | undefined {
    return undefined;
  }

  /** @internal Whether it still renders as text, and not from Components that were handed out. */
  protected get isUntouched(): boolean {
    return this.handedOut === undefined;
  }

  /** The top-level Components and text. */
  get children(): Content[] {
    this.handedOut ??= this.peek();
    return this.handedOut;
  }

  /** @internal The children, for reading only: the markup goes on rendering as text. */
  peek(): Content[] {
    this.parsed ??= this.build(TOP, 0, false);
    return this.parsed;
  }

  /** @internal What stands for this markup in a deep copy. */
  copyWith(copyAll: (content: Content[]) => Content[]): Content[] {
    if (this.handedOut !== undefined) return copyAll(this.handedOut);
    return this instanceof RawMarkup ? [new RawMarkup(this.writeText())] : copyAll(this.peek());
  }

  /** The first Component of that name, at any depth. */
  find(name: string): Component | undefined {
    return findIn([this], name);
  }

  [SERVABLE](): Child {
    return this;
  }

  /** @internal */
  [PARTS](parent: Tag, within: number, live = false): Content[] {
    return this.handedOut ?? this.build(parent, within, live);
  }

  /** @internal */
  [OUTLINE](parent: Tag, within: number): Outline | undefined {
    return this.handedOut === undefined ? this.outline(parent, within) : undefined;
  }

  /** @internal */
  [EXPAND](context: RenderContext, depth: number, previous?: Content): Servable | Content[] {
    const { soleView } = this;
    if (soleView !== undefined) return soleView[EXPAND](context, depth, previous);
    if (this.handedOut === undefined) return this.expandHoles(context, depth + 1);
    const children = expand(this.handedOut, context, depth + 1);
    if (children === this.handedOut) return this;
    const twin = this.twin();
    twin.handedOut = children;
    return twin;
  }

  /** @internal */
  [AROUND](hole: number): Component[] {
    return this.handedOut === undefined ? this.around(hole) : [];
  }

  /** @internal */
  [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    const parts = this.handedOut;
    if (parts === undefined) {
      return out.live && out.stubs === undefined
        ? this.writeLive(out, parent, within, depth)
        : this.writeText(out, parent, within, depth);
    }
    const doctype = !out.live && (parts[0] as Component | undefined)?.tag === "html" ? "<!doctype html>" : "";
    return doctype + writeAll(parts, out, parent, within, depth + 1);
  }

  /** @internal */
  [APPEND](html: string, out: Output, parent: Tag, within: number, depth: number): string | undefined {
    return this.handedOut === undefined ? this.appendText(html, out, parent, within, depth) : undefined;
  }

  /** @internal Errors name all kinds of Markup alike. */
  get [Symbol.toStringTag](): string {
    return "Markup";
  }

  toString(): string {
    return render(this);
  }
}

class RawMarkup extends Markup {
  readonly #text: string;

  constructor(text: string) {
    super();
    if (typeof text !== "string") {
      throw new ToolipsError("BAD_MARKUP", `Markup is made from a string, but ${describe(text)} came.`);
    }
    this.#text = wellFormed(text);
  }

  override get doctype(): string {
    return doctypeIn(this.#text);
  }

  [RAW_TEXT](): string {
    return this.#text;
  }

  override writeText(): string {
    return this.#text;
  }

  protected override twin(): Markup {
    return new RawMarkup(this.#text);
  }
}

/**
 * Marks text as HTML, to be written as given. It is not sanitised: never pass it a visitor's text.
 *
 * @example
 * div(raw("<b>trusted</b>"));
 */
export function raw(text: string): Markup {
  return new RawMarkup(text);
}

/**
 * Parses HTML into Components, in the context that its first tag needs. It is not sanitised.
 *
 * @example
 * parseHtml('<tr id="row"><td>1</td></tr>').find("row")?.set("class", "odd");
 */
export function parseHtml(text: string): Markup {
  const markup = new RawMarkup(text);
  void markup.children;
  return markup;
}
