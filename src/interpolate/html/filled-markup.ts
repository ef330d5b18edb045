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
import { located, mark, type Values } from "../../components/template/pieces.ts";
import type { Program } from "../../components/template/program.ts";
import { blockFiller } from "../blocks/fillers.ts";
import { pairBlocks } from "../blocks/pair.ts";
import { withinOutput } from "../blocks/rows.ts";
import { xmlCharacters } from "../files/xml-text.ts";
import type { Marked, Placeholder } from "../marked.ts";
import { CompiledHtml } from "./compile.ts";
import { attachExtras } from "./extras.ts";
import { compileLive, type LiveHtml } from "./live.ts";
import type { Part } from "./part.ts";
import { htmlPlaces } from "./places.ts";
import type { Frame } from "./scan.ts";

/** A marked text with its compiled forms. Inside SVG or MathML, the same text is read by other rules. */
class HtmlTemplate {
  readonly inHtml: CompiledHtml;
  readonly count: number;
  /** The media type, if it is not HTML when served alone. */
  readonly type: string | undefined;
  readonly firstInBlock: Placeholder | undefined;
  readonly #marked: Marked;
  readonly #foreign = new Map<number, CompiledHtml>();
  readonly #live = new Map<string, LiveHtml | undefined>();
  /** The rows of a list ask for the same place, one after another. */
  #last: { parent: Tag; within: number; live: LiveHtml | undefined } | undefined;

  constructor(marked: Marked, count: number, type: string | undefined) {
    this.inHtml = new CompiledHtml(marked, count, 0);
    this.count = count;
    this.type = type;
    this.firstInBlock = marked.firstInBlock;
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
  fill(attribute: string | undefined, path: readonly Values[]): string | undefined {
    if (!attribute?.includes("\ufffd")) return attribute;
    const { placeholders } = this.#marked;
    const pieces = this.#marked.pieces(
      attribute.replace(/\ufffd(\d+)\ufffd/g, (all, number) => (placeholders[number] ? mark(number) : all)),
      true,
    );
    const values = path[pieces.slots[0]?.branch?.depth ?? 0] ?? [];
    return blockFiller(pieces, () => (value) => `${value ?? ""}`)(values);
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

class FilledHtml extends Markup {
  readonly #template: HtmlTemplate;
  readonly #values: unknown[];
  /** While a hole is expanded: the element around it, and the values of the Parts around it. */
  #expanding: { frame: Frame | undefined; readonly path: Values[] } | undefined;

  constructor(template: HtmlTemplate, values: unknown[]) {
    super();
    this.#template = template;
    this.#values = values;
  }

  #valuesFor(compiled: CompiledHtml): unknown[] {
    // Inside SVG or MathML, a hole that was code or text may take children.
    return compiled === this.#template.inHtml ? this.#values : compiled.root.snapshot([...this.#values]);
  }

  #write(program: Program, values: Values, out: Output, parent: Tag, within: number, depth: number): string {
    const { firstInBlock } = this.#template;
    if (firstInBlock === undefined) return program.run(values, out, parent, within, depth);
    return withinOutput(firstInBlock, program.run.bind(program, values, out, parent, within, depth));
  }

  #run(out: Output, parent: Tag, within: number, depth: number): string {
    const compiled = this.#template.compiledFor(within & FOREIGN);
    return this.#write(compiled.root.program, this.#valuesFor(compiled), out, parent, within, depth);
  }

  protected writeText(out: Output, parent: Tag, within: number, depth: number): string {
    // Inside other markup that is being parsed, callbacks and keys survive only on Components.
    if (out.stubs && this.#template.inHtml.hasExtras) {
      return writeAll(this[PARTS](parent, within, out.live), out, parent, within, depth + 1);
    }
    return this.#run(out, parent, within, depth);
  }

  protected override appendText(
    html: string,
    out: Output,
    parent: Tag,
    within: number,
    depth: number,
  ): string | undefined {
    const { inHtml, firstInBlock } = this.#template;
    if (within & FOREIGN || firstInBlock !== undefined) return undefined;
    return inHtml.root.program.append(html, this.#values, out, parent, within, depth);
  }

  /** The form for a live page, if the holes hold what can be written into it. */
  #liveAt(parent: Tag, within: number): LiveHtml | undefined {
    const live = this.#template.liveFor(parent, within);
    return live?.takes(this.#valuesFor(live.typed)) ? live : undefined;
  }

  protected override writeLive(out: Output, parent: Tag, within: number, depth: number): string {
    const live = this.#liveAt(parent, within);
    if (live === undefined) return super.writeLive(out, parent, within, depth);
    return this.#write(live.program, this.#valuesFor(live.typed), out, parent, within, depth);
  }

  protected override outline(parent: Tag, within: number): Outline | undefined {
    return this.#liveAt(parent, within)?.outline;
  }

  protected override expandHoles(context: RenderContext, depth: number): Markup {
    const { inHtml } = this.#template;
    if (inHtml.root.holes.length === 0 && !inHtml.hasExtras) return this;
    const place = { frame: undefined as Frame | undefined, path: [] };
    const visit = ({ handlers }: Part, values: Values): void => {
      for (const read of handlers) context.hasCallbacks ||= runsOnServer(read(values));
    };
    const changed = inHtml.root.map(this.#values, place.path, visit, (content, { slot, frame }) => {
      place.frame = frame;
      this.#expanding = place;
      return located(slot, expand)(content, context, depth);
    });
    return changed === this.#values ? this : this.twin(changed);
  }

  protected override around(): Component[] {
    const elements: Component[] = [];
    const { frame: innermost, path = [] } = this.#expanding ?? {};
    for (let frame = innermost; frame; frame = frame.outer) {
      const element = new Component<string>(frame.tag, {
        key: this.#template.fill(frame.attribute("key"), path),
      });
      element.id = this.#template.fill(frame.attribute("id"), path) || undefined;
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
    const [first] =
      (place && !place.frame && !place.slot.branch && (this.#values[place.index] as Content[] | undefined)) ||
      [];
    return this.#template.doctype || (first instanceof Markup ? first.doctype : "");
  }

  protected override build(parent: Tag, within: number, live: boolean): Content[] {
    const out = new Output(live);
    out.stubs = [];
    const content = parseContent(this.#run(out, parent, within, 0), parent, within, out.stubs);
    attachExtras(content, out);
    return content;
  }

  [PAYLOAD](): Payload | undefined {
    const { type } = this.#template;
    return type === undefined ? undefined : { type, body: xmlCharacters(this.toString()) };
  }
}

/** Compiles a marked HTML text that has `count` values. `type` is its media type, unless that is HTML. */
export function compileHtml(marked: Marked, count: number, type?: string): (values: unknown[]) => Markup {
  const paired = pairBlocks(marked, count, htmlPlaces);
  const template = new HtmlTemplate(paired?.marked ?? marked, paired?.count ?? count, type);
  const { root } = template.inHtml;
  return (values) => new FilledHtml(template, root.snapshot(paired ? paired.bind(values) : values));
}
