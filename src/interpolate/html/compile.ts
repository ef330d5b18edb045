// Compiles the placeholders of an HTML text. All that is around them is written as it was typed.
import { decodeHTML } from "entities/decode";
import { escapeHtml, escapeScript, escapeStyle } from "../../components/html/escape.ts";
import { CODE_TAGS, NEWLINE_TAGS, TEXT_TAGS, UNPARSED_TAGS } from "../../components/html/facts.ts";
import { appendChild, settleChild } from "../../components/template/children.ts";
import { conditionalContent, conditionalFiller } from "../../components/template/holes/conditional.ts";
import { scriptFiller, scriptLanguage } from "../../components/template/holes/script.ts";
import { styleFiller } from "../../components/template/holes/style.ts";
import { firstLineText, keepFirstLine } from "../../components/template/holes/text.ts";
import { located, MARK, type Pieces, type Slot, unsafeHole } from "../../components/template/pieces.ts";
import { type HoleAppender, Program } from "../../components/template/program.ts";
import { brokenBlock, withBlocks } from "../blocks/fillers.ts";
import { blockAppender } from "../blocks/rows.ts";
import type { Marked, Placeholder } from "../marked.ts";
import { type BlockHole, type ChildHole, Part } from "./part.ts";
import { type Frame, type Span, scanHtml } from "./scan.ts";
import { compileTag } from "./tag.ts";

const TABLE_PARTS = /^(table|tbody|thead|tfoot|tr|colgroup)$/;
const CDATA = /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/;

/** What the text is in: the whole, a branch of a block, or an element whose first line feed needs care. */
interface Level {
  readonly part: Part;
  readonly program: Program;
  readonly frame?: Frame | undefined;
  readonly block?: { readonly slot: Placeholder; readonly hole: BlockHole };
}

/** An HTML text, compiled for one kind of parent. */
export class CompiledHtml {
  readonly root = new Part();
  /** The holes that take children, in all Parts. */
  readonly children: ChildHole[] = [];
  /** For each of those, and each block's tag among elements, the element that it is in. */
  readonly frames = new Map<Slot, Frame | undefined>();
  /** Whether an element has callbacks or a key. */
  hasExtras = false;
  /** Whether the tree that a parser builds may depend on the values. See `Scan`. */
  readonly isIrregular: boolean;
  readonly #marked: Marked;
  readonly #count: number;
  readonly #isLive: boolean;
  readonly #snapshots: Map<Slot, number>;
  readonly #firsts: Map<number, number>;
  readonly #outer: Level[] = [];
  #level: Level = { part: this.root, program: this.root.program };

  /**
   * `count` is the number of values. `space` is the bit of SVG or MathML, or 0 inside HTML. With `original`, the
   * text reads the same snapshots as that one. `isLive` says that it is that one's spelling for a live page.
   */
  constructor(marked: Marked, count: number, space: number, original?: CompiledHtml, isLive = false) {
    this.#snapshots = new Map(original ? original.#snapshots : []);
    this.#firsts = new Map(original ? original.#firsts : []);
    this.#marked = marked;
    this.#count = count;
    this.#isLive = isLive;
    const { text } = marked;
    let before: Span | undefined;
    const scan = text.includes(MARK) ? scanHtml(text, space, marked.label, marked.hasBlocks) : undefined;
    this.isIrregular = scan?.isIrregular === true;
    for (const span of scan?.spans ?? []) {
      this.#between(text.slice(before?.to ?? 0, span.from), before, span);
      this.#leaveElements(span.frame);
      const part = text.slice(span.from, span.to);
      const mayHaveKey =
        this.#level.part !== this.root && span.token?.attrs.some(({ name }) => name === "key");
      if (span.kind === "comment") this.#comment(part);
      else if (!part.includes(MARK) && !mayHaveKey) this.#program.text(part);
      else this.#tag(span);
      before = span;
    }
    this.#between(text.slice(before?.to ?? 0), before, undefined);
    this.#leaveElements(undefined);
    if (this.#level.block) throw brokenBlock(this.#level.block.slot);
    this.#program.finish();
  }

  get #program(): Program {
    return this.#level.program;
  }

  #enter(level: Level): void {
    this.#outer.push(this.#level);
    this.#level = level;
  }

  #leave(): void {
    this.#program.finish();
    this.#level = this.#outer.pop() as Level;
  }

  /** A parser drops the first line feed of some elements, and behind a block any hole may be the first. */
  #keepLineFeed(frame: Frame | undefined): void {
    const program = new Program();
    this.#program.hole((...place) => keepFirstLine(program.run(...place)));
    this.#enter({ part: this.#level.part, program, frame });
  }

  /** Ends what `#keepLineFeed` began, for the elements that are no longer open. */
  #leaveElements(open: Frame | undefined): void {
    while (!this.#level.block && this.#level.frame && !open?.isIn(this.#level.frame)) this.#leave();
  }

  #blockTag(slot: Placeholder, frame: Frame | undefined): void {
    this.frames.set(slot, frame);
    if (slot.tag?.step === "open") {
      const hole: BlockHole = { index: slot.index, branches: [new Part(), new Part()] };
      this.#level.part.holes.push(hole);
      this.#program.nest(
        blockAppender(
          slot,
          hole.branches.map(({ program }) => program),
        ),
      );
      const [part] = hole.branches;
      this.#enter({ part, program: part.program, frame, block: { slot, hole } });
      return;
    }
    const { block } = this.#level;
    // For a live page the implied elements have been written out, and a block that crosses one cannot be compiled.
    if (
      block === undefined ||
      block.slot.block !== slot.block ||
      (this.#isLive && this.#level.frame !== frame)
    )
      throw brokenBlock(slot);
    this.#leave();
    const [, part] = block.hole.branches;
    if (slot.tag?.step === "else") this.#enter({ part, program: part.program, frame, block });
  }

  /** Writes a part that can take no value. */
  #closed(part: string, inCode: boolean, place: string, advice: string): void {
    const { parts, slots } = this.#marked.pieces(part, inCode);
    if (slots[0]) throw unsafeHole(slots[0], place, advice);
    this.#program.text(parts[0] as string);
  }

  #between(part: string, before: Span | undefined, after: Span | undefined): void {
    const frame = before?.frame;
    const name = frame?.element.tagName ?? "";
    if (!part.includes(MARK)) this.#program.text(part);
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

  #text({ parts, slots }: Pieces<Placeholder>, frame: Frame | undefined, dropsNewline: boolean): void {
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
      this.#program.text(before.replace(/&#?\w*$/, (entity) => escapeHtml(decodeHTML(entity))));
      const isFirst = dropsNewline && position === 0 && before === "";
      if (slot.block) {
        if (isFirst) this.#keepLineFeed(frame);
        this.#blockTag(slot, frame);
        continue;
      }
      const index = this.#snapshotOf(slot, frame);
      const append: HoleAppender = located(slot, (html, values, out, parent, within, depth) => {
        const inside = frame?.within(within) ?? within;
        const value = values[index] ?? settleChild(values[slot.index]);
        return appendChild(html, value, out, frame?.tag ?? parent, inside, depth + (frame?.depth ?? 0) + 1);
      });
      if (isFirst) {
        const isAll = slots.length === 1 && parts[1] === "";
        const program = new Program();
        program.nest(append);
        program.finish();
        this.#program.hole(
          (...place) => {
            const html = program.run(...place);
            return html.startsWith("\n") || (html === "" && !isAll) ? `\n${html}` : html;
          },
          isAll ? { index: slot.index, text: firstLineText } : undefined,
        );
      } else {
        const takesText = name === undefined || !TABLE_PARTS.test(name);
        this.#program.nest(append, takesText ? { index: slot.index, text: escapeHtml } : undefined);
      }
    }
    this.#program.text(parts.at(-1) as string);
  }

  /** Each hole has its own, since a view that is named in two places is two instances. */
  #snapshotOf(slot: Placeholder, frame: Frame | undefined): number {
    let index = (slot.branch?.size ?? 0) + slot.index;
    let first = index;
    if (slot.branch === undefined) {
      index = this.#snapshots.get(slot) ?? this.#count + this.#snapshots.size;
      first = this.#firsts.get(slot.index) ?? index;
      this.#snapshots.set(slot, index);
      this.#firsts.set(slot.index, first);
    }
    const hole = { slot, index, frame, first, settle: located(slot, settleChild) };
    this.children.push(hole);
    this.frames.set(slot, frame);
    this.#level.part.holes.push(hole);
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
    const fill = withBlocks(pieces, (flat) =>
      isStyle ? styleFiller(flat) : scriptFiller(flat, language ?? "js"),
    );
    const protect = frame.isHtml ? (isStyle ? escapeStyle : escapeScript) : escapeHtml;
    if (pieces.slots.length === 0) this.#program.text(this.#marked.asTyped(part));
    else this.#program.hole((values) => protect(fill(values)));
  }

  #comment(part: string): void {
    const pieces = this.#marked.pieces(part, true);
    if (pieces.slots.length === 0 || conditionalContent(part) === undefined)
      this.#program.text(this.#marked.asTyped(part));
    else this.#program.hole(withBlocks(pieces, conditionalFiller));
  }

  #tag(span: Span): void {
    const { part } = this.#level;
    const readers = compileTag(this.#program, this.#marked, span, part !== this.root);
    this.hasExtras ||= readers !== undefined;
    for (const read of readers ?? []) part.handlers.push(read);
  }
}
