// The Markup that an HTML or SVG text becomes once it is filled.

import { Component } from "../../components/element/component.ts";
import { Markup } from "../../components/element/markup.ts";
import { type Content, PARTS, PAYLOAD, type Payload } from "../../components/element/servable.ts";
import { runsOnServer } from "../../components/events/prop-value.ts";
import { FOREIGN, type Tag, TOP } from "../../components/html/nesting.ts";
import { parseContent } from "../../components/html/parse.ts";
import { doctypeIn } from "../../components/render/assets.ts";
import { expand, type RenderContext } from "../../components/render/expand.ts";
import type { Outline } from "../../components/render/outline.ts";
import { Output } from "../../components/render/output.ts";
import { writeAll } from "../../components/render/serialize.ts";
import { located } from "../../components/template/pieces.ts";
import type { Marked } from "../source.ts";
import { attachCallbacks } from "./callbacks.ts";
import { type ChildHole, CompiledHtml } from "./compile.ts";
import { compileLive, type LiveHtml } from "./live.ts";

/** A marked text with its compiled forms. Inside SVG or MathML, the same text is read by other rules. */
class HtmlTemplate {
  readonly inHtml: CompiledHtml;
  readonly count: number;
  /** The media type, if it is not HTML when served alone. */
  readonly type: string | undefined;
  readonly #marked: Marked;
  readonly #foreign = new Map<number, CompiledHtml>();
  readonly #live = new Map<string, LiveHtml | undefined>();
  /** The rows of a list ask for the same place, one after another. */
  #last: { parent: Tag; within: number; live: LiveHtml | undefined } | undefined;

  constructor(marked: Marked, count: number, type: string | undefined) {
    this.inHtml = new CompiledHtml(marked, count, 0);
    this.count = count;
    this.type = type;
    this.#marked = marked;
  }

  compiledFor(space: number): CompiledHtml {
    if (space === 0) return this.inHtml;
    const compiled =
      this.#foreign.get(space) ?? new CompiledHtml(this.#marked, this.count, space, this.inHtml);
    this.#foreign.set(space, compiled);
    return compiled;
  }

  get doctype(): string {
    return this.#marked.asTyped(doctypeIn(this.#marked.text));
  }

  /** An attribute as the parser read it, which is with U+FFFD around the number of each hole, and then filled. */
  fill(attribute: string | undefined, values: readonly unknown[]): string | undefined {
    const { placeholders } = this.#marked;
    return attribute?.replace(
      /\ufffd(\d+)\ufffd/g,
      (_, number) => `${values[placeholders[number]?.index ?? -1] ?? ""}`,
    );
  }

  liveFor(parent: Tag, within: number): LiveHtml | undefined {
    if (this.#last?.parent !== parent || this.#last.within !== within) {
      const place = `${within} ${parent === TOP} ${parent.svg} ${parent.name}`;
      if (!this.#live.has(place)) {
        const typed = this.compiledFor(within & FOREIGN);
        this.#live.set(place, compileLive(this.#marked, this.count, typed, parent, within));
      }
      this.#last = { parent, within, live: this.#live.get(place) };
    }
    return this.#last.live;
  }
}

function snapshot(compiled: CompiledHtml, values: unknown[]): unknown[] {
  const { children } = compiled;
  for (let position = 0; position < children.length; position++) {
    const { slot, index, first, settle } = children[position] as ChildHole;
    const value = values[slot.index];
    if (typeof value !== "string" && typeof value !== "number")
      values[index] ??= values[first] ?? settle(value);
  }
  return values;
}

class FilledHtml extends Markup {
  readonly #template: HtmlTemplate;
  readonly #values: unknown[];

  constructor(template: HtmlTemplate, values: unknown[]) {
    super();
    this.#template = template;
    this.#values = values;
  }

  #valuesFor(compiled: CompiledHtml): unknown[] {
    // Inside SVG or MathML, a hole that was code or text may take children.
    return compiled === this.#template.inHtml ? this.#values : snapshot(compiled, [...this.#values]);
  }

  #run(out: Output, parent: Tag, within: number, depth: number): string {
    const compiled = this.#template.compiledFor(within & FOREIGN);
    return compiled.program.run(this.#valuesFor(compiled), out, parent, within, depth);
  }

  protected writeText(out: Output, parent: Tag, within: number, depth: number): string {
    // Inside other markup that is being parsed, callbacks survive only on Components.
    if (out.stubs && this.#template.inHtml.callbacks.length > 0) {
      return writeAll(this[PARTS](parent, within, out.live), out, parent, within, depth + 1);
    }
    return this.#run(out, parent, within, depth);
  }

  /** The form for a live page, if the holes hold what can be written into it. */
  #liveAt(parent: Tag, within: number): LiveHtml | undefined {
    const live = this.#template.liveFor(parent, within);
    return live?.takes(this.#valuesFor(live.typed)) ? live : undefined;
  }

  protected override writeLive(out: Output, parent: Tag, within: number, depth: number): string {
    const live = this.#liveAt(parent, within);
    if (live === undefined) return super.writeLive(out, parent, within, depth);
    return live.program.run(this.#valuesFor(live.typed), out, parent, within, depth);
  }

  protected override outline(parent: Tag, within: number): Outline | undefined {
    return this.#liveAt(parent, within)?.outline;
  }

  protected override expandHoles(context: RenderContext, depth: number): Markup {
    const { children, callbacks } = this.#template.inHtml;
    for (const slots of callbacks) {
      for (const [, { index }] of slots) context.hasCallbacks ||= runsOnServer(this.#values[index]);
    }
    let changed: unknown[] | undefined;
    for (const [position, { slot, index }] of children.entries()) {
      const content = this.#values[index] as Content[] | undefined;
      context.holes[depth - 1] = position;
      const expanded = content && located(slot, expand)(content, context, depth);
      if (expanded === content) continue;
      changed ??= [...this.#values];
      changed[index] = expanded;
    }
    return changed ? this.twin(changed) : this;
  }

  protected override around(hole: number): Component[] {
    const elements: Component[] = [];
    for (let frame = this.#template.inHtml.children[hole]?.frame; frame; frame = frame.outer) {
      const element = new Component<string>(frame.tag);
      element.id = this.#template.fill(frame.attribute("id"), this.#values) || undefined;
      elements.unshift(element);
    }
    return elements;
  }

  protected override twin(values = this.#values): Markup {
    return new FilledHtml(this.#template, values);
  }

  override get doctype(): string {
    // The doctype may come from another file, in the first hole.
    const [place] = this.#template.inHtml.children;
    const [first] = (place && !place.frame && (this.#values[place.index] as Content[] | undefined)) || [];
    return this.#template.doctype || (first instanceof Markup ? first.doctype : "");
  }

  protected override build(parent: Tag, within: number, live: boolean): Content[] {
    const out = new Output(live);
    out.stubs = [];
    const content = parseContent(this.#run(out, parent, within, 0), parent, within, out.stubs);
    const { callbacks } = this.#template.compiledFor(within & FOREIGN);
    if (callbacks.length > 0) attachCallbacks(content, callbacks, this.#values, new Set(out.stubs));
    return content;
  }

  [PAYLOAD](): Payload | undefined {
    const { type } = this.#template;
    return type === undefined ? undefined : { type, body: this.toString() };
  }
}

/** Compiles a marked HTML text that has `count` values. `type` is its media type, unless that is HTML. */
export function compileHtml(marked: Marked, count: number, type?: string): (values: unknown[]) => Markup {
  const template = new HtmlTemplate(marked, count, type);
  return (values) => new FilledHtml(template, snapshot(template.inHtml, values));
}
