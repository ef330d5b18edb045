// Compiles the placeholders of an HTML text. All that is around them is written as it was typed.
import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import type { Token } from "parse5";
import { attributeOf, isAttributeName } from "../../components/html/attributes.ts";
import { escapeHtml, escapeScript, escapeStyle } from "../../components/html/escape.ts";
import { CODE_TAGS, NEWLINE_TAGS, TEXT_TAGS, UNPARSED_TAGS } from "../../components/html/facts.ts";
import { compileAttribute } from "../../components/template/holes/attribute.ts";
import { scriptFiller, scriptLanguage } from "../../components/template/holes/script.ts";
import { styleFiller } from "../../components/template/holes/style.ts";
import type { CallbackSlots } from "../../components/template/listeners.ts";
import {
  located,
  MARK,
  type Pieces,
  type Slot,
  soleSlot,
  unsafeHole,
} from "../../components/template/pieces.ts";
import { type HoleWriter, Program, settleChild, writeChild } from "../../components/template/program.ts";
import type { Marked } from "../source.ts";
import { writeCallbacks } from "./callbacks.ts";
import { type Frame, type Span, scanHtml } from "./scan.ts";

const TABLE_PARTS = /^(table|tbody|thead|tfoot|tr|colgroup)$/;
const CDATA = /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/;

/** A hole that takes children. Unless its value is text, it reads a snapshot, kept at `index`. */
export interface ChildHole {
  readonly slot: Slot;
  readonly index: number;
  readonly frame: Frame | undefined;
  /** Where the snapshot of the first hole of the same name is. The value may be good for one pass only. */
  readonly first: number;
  readonly settle: (value: unknown) => unknown;
}

/** An HTML text, compiled for one kind of parent. */
export class CompiledHtml {
  readonly program = new Program();
  readonly children: ChildHole[] = [];
  /** For each element that has callbacks, which values they are. */
  readonly callbacks: CallbackSlots[] = [];
  readonly #marked: Marked;
  readonly #count: number;
  readonly #snapshots: Map<Slot, number>;
  readonly #firsts: Map<number, number>;

  /**
   * `count` is the number of values. `space` is the bit of SVG or MathML, or 0 inside HTML. With `original`, the
   * text is another spelling of that one's, and reads the same snapshots.
   */
  constructor(marked: Marked, count: number, space: number, original?: CompiledHtml) {
    this.#snapshots = new Map(original ? original.#snapshots : []);
    this.#firsts = new Map(original ? original.#firsts : []);
    this.#marked = marked;
    this.#count = count;
    const { text } = marked;
    let before: Span | undefined;
    for (const span of text.includes(MARK) ? scanHtml(text, space, marked.label) : []) {
      this.#between(text.slice(before?.to ?? 0, span.from), before, span);
      const part = text.slice(span.from, span.to);
      if (span.kind === "comment" || !part.includes(MARK)) this.program.text(marked.asTyped(part));
      else this.#tag(span);
      before = span;
    }
    this.#between(text.slice(before?.to ?? 0), before, undefined);
    this.program.finish();
  }

  /** Writes a part that can take no value. */
  #closed(part: string, inCode: boolean, place: string, advice: string): void {
    const { parts, slots } = this.#marked.pieces(part, inCode);
    if (slots[0]) throw unsafeHole(slots[0], place, advice);
    this.program.text(parts[0] as string);
  }

  #between(part: string, before: Span | undefined, after: Span | undefined): void {
    const frame = before?.frame;
    const name = frame?.element.tagName ?? "";
    if (!part.includes(MARK)) this.program.text(part);
    else if (frame && CODE_TAGS.has(name)) {
      if (before?.kind === "start" && after?.token?.tagName === name && after.kind === "end")
        this.#code(part, frame);
      else this.#closed(part, true, `in a <${name}> that holds tags or never ends`, "Mend the element.");
    } else if (frame?.isHtml && (UNPARSED_TAGS.has(name) || name === "plaintext")) {
      this.#closed(part, true, `inside <${name}>`, "Move it out.");
    } else if (/<[a-z]|<\/[a-z]|<!\[CDATA\[/i.test(part) && !(frame?.isHtml && TEXT_TAGS.has(name))) {
      this.#closed(
        part,
        false,
        "by a CDATA section or a tag that never ends",
        "Remove the one or end the other.",
      );
    } else {
      const dropsNewline = before?.kind === "start" && NEWLINE_TAGS.has(name);
      this.#text(this.#marked.pieces(part, frame?.showsCode === true), frame, dropsNewline);
    }
  }

  #text({ parts, slots }: Pieces, frame: Frame | undefined, dropsNewline: boolean): void {
    const name = frame?.tag.name;
    for (const [position, slot] of slots.entries()) {
      const before = parts[position] as string;
      if (/<(\/[a-z]*)?$/i.test(before)) {
        throw unsafeHole(
          slot,
          "where a tag's name would",
          "Write &lt; for the bracket, or supply a Component.",
        );
      }
      // An entity that is left open would run on into the value.
      this.program.text(before.replace(/&#?\w*$/, (entity) => escapeHtml(decodeHTML(entity))));
      const index = this.#snapshotOf(slot, frame);
      const write: HoleWriter = located(slot, (values, out, parent, within, depth) => {
        const inside = frame?.within(within) ?? within;
        return writeChild(
          values[index] ?? values[slot.index],
          out,
          frame?.tag ?? parent,
          inside,
          depth + (frame?.depth ?? 0) + 1,
        );
      });
      if (dropsNewline && position === 0 && before === "") {
        const isAll = slots.length === 1 && parts[1] === "";
        this.program.hole((...place) => {
          const html = write(...place);
          return html.startsWith("\n") || (html === "" && !isAll) ? `\n${html}` : html;
        });
      } else this.program.hole(write, name !== undefined && TABLE_PARTS.test(name) ? -1 : slot.index);
    }
    this.program.text(parts.at(-1) as string);
  }

  /** Each hole has its own, since a view that is named in two places is two instances. */
  #snapshotOf(slot: Slot, frame: Frame | undefined): number {
    const index = this.#snapshots.get(slot) ?? this.#count + this.#snapshots.size;
    const first = this.#firsts.get(slot.index) ?? index;
    this.#snapshots.set(slot, index);
    this.#firsts.set(slot.index, first);
    this.children.push({ slot, index, frame, first, settle: located(slot, settleChild) });
    return index;
  }

  #code(part: string, frame: Frame): void {
    const isStyle = frame.tag.name === "style";
    const type = frame.attribute("type") ?? "";
    const language = scriptLanguage(type);
    if (!isStyle && language === undefined) {
      this.#closed(part, true, "in a script that is neither JavaScript nor JSON", "Use a <template>.");
      return;
    }
    // In SVG, code is ordinary text, with entities and CDATA sections.
    const code = frame.isHtml
      ? part
      : part
          .split(CDATA)
          .map((section, index) => (index % 2 ? section : decodeHTML(section)))
          .join("");
    const pieces = this.#marked.pieces(code, true);
    const fill = isStyle ? styleFiller(pieces) : scriptFiller(pieces, language ?? "js");
    const protect = frame.isHtml ? (isStyle ? escapeStyle : escapeScript) : escapeHtml;
    if (pieces.slots.length === 0) this.program.text(this.#marked.asTyped(part));
    else this.program.hole((values) => protect(fill(values)));
  }

  #tag(span: Span): void {
    const { text } = this.#marked;
    const { tagName, attrs, location } = span.token as Token.TagToken;
    const outsideValues = (part: string): void =>
      this.#closed(
        part,
        false,
        "in a tag, outside an attribute's value",
        'Write name="$value"; false leaves it out.',
      );
    const valid = attrs.filter(({ name }) => isAttributeName(name));
    const siblings = Object.fromEntries(valid.map(({ name, value }) => [name, value]));
    const callbacks: [string, Slot][] = [];
    let done = span.from;
    for (const { name } of span.kind === "start" ? valid : []) {
      // The parser has read each mark's U+0000 as U+FFFD.
      if (!siblings[name]?.includes("\ufffd") || name.includes("\ufffd")) continue;
      const from = location?.attrs?.[name]?.startOffset ?? done;
      // The parser's end of an attribute is not reliable where no space follows it.
      const found = /^[^=]+=[\t\n\f\r ]*(?:"([^"]*)"|'([^']*)'|([^\t\n\f\r >]*))/.exec(
        text.slice(from, span.to),
      );
      const value = found?.[1] ?? found?.[2] ?? found?.[3] ?? "";
      if (!found || !value.includes(MARK)) continue;
      const attribute = attributeOf(name);
      const typed = this.#marked.pieces(value, attribute.kind === "event" || name === "style");
      const end = from + found[0].length;
      if (typed.slots.length === 0) {
        outsideValues(text.slice(done, from));
        this.program.text(this.#marked.asTyped(found[0]));
      } else {
        outsideValues(text.slice(done, from).trimEnd());
        const pieces = { slots: typed.slots, parts: typed.parts.map((part) => decodeHTMLAttribute(part)) };
        const sole = soleSlot(pieces);
        if (sole && attribute.kind === "event") callbacks.push([name, sole]);
        else compileAttribute(this.program, tagName, attribute, pieces, siblings);
        if (!/[\s>]/.test(text[end] as string)) this.program.text(" ");
      }
      done = end;
    }
    if (callbacks.length > 0) {
      const number = this.callbacks.push(callbacks) - 1;
      this.program.hole((values, out, _, within) =>
        writeCallbacks(callbacks, number, values, out, span.frame?.within(within) ?? within),
      );
    }
    outsideValues(text.slice(done, span.to));
  }
}
