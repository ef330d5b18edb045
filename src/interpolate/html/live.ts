// Compiles an HTML text for a live page, which needs it balanced and in one spelling. The text is parsed once, with
// stand-ins for its holes, and written back; that is compiled as the author's own text is.

import { ToolipsError } from "../../base/error.ts";
import { type Content, isComponent, PARTS, SERVABLE, WRITE } from "../../components/element/servable.ts";
import {
  FOREIGN,
  impliedParent,
  NO_TEXT,
  SECTION,
  TABLE,
  type Tag,
  TEXT_ONLY,
  TOP,
} from "../../components/html/nesting.ts";
import { parseContent } from "../../components/html/parse.ts";
import { hasBody, isDocument } from "../../components/render/assets.ts";
import { sortDocument } from "../../components/render/document.ts";
import { isBlank, type Outline, outlineFrom, outlineOf } from "../../components/render/outline.ts";
import { Output, type Writer } from "../../components/render/output.ts";
import { writeAll } from "../../components/render/serialize.ts";
import { type Stubs, writeStub } from "../../components/render/stub.ts";
import { textOfValue } from "../../components/template/holes/text.ts";
import { MARK, mark, type Values } from "../../components/template/pieces.ts";
import type { Program } from "../../components/template/program.ts";
import { Marked } from "../marked.ts";
import { CompiledHtml } from "./compile.ts";
import type { ChildHole } from "./part.ts";
import { isClosed, scanHtml } from "./scan.ts";

/** What must follow a hole in a table, so that what it holds shares no implied parent with what comes next. */
const ENDS_ROWS = /^\s*<(\/table|caption|tbody|tfoot|thead)[\s>]/i;
const ENDS_CELLS = /^\s*<(\/|(tr|tbody|tfoot)[\s>])/i;

/** An HTML text, compiled for one place on a live page. */
export interface LiveHtml {
  readonly program: Program;
  /** The text as typed, whose values and snapshots the Program reads. */
  readonly typed: CompiledHtml;
  readonly outline: Outline | undefined;
  /** Whether a parser would leave all that these values put in the holes where it is. */
  takes(values: Values): boolean;
}

let secret: string | undefined;

/** Gives `undefined` where the tree depends on what the holes hold, so that the text must be parsed each time. */
export function compileLive(
  marked: Marked,
  count: number,
  typed: CompiledHtml,
  parent: Tag,
  within: number,
): LiveHtml | undefined {
  // The value of a select picks among its options, which only Components can do.
  if (marked.text.includes(MARK) && /<select[^>]*\svalue\s*=/i.test(marked.text)) return undefined;
  const space = within & FOREIGN;
  // Inside a `textarea` or a `title`, tags would be read as text, and their holes with them.
  if (typed.isIrregular || (within & TEXT_ONLY && marked.text.includes(MARK))) return undefined;
  secret ??= crypto.randomUUID().replaceAll("-", "");
  const text = withStandIns(marked, typed, parent, within, secret);
  if (text === undefined) return undefined;
  try {
    let parts = parseContent(text.html, parent, within, text.stubs);
    const isWhole = isComponent(parts[0]) && parts[0].tag === "html";
    if (isWhole) parts = [sortDocument(parts, true).html];
    const written = writeAll(parts, new Output(true), parent, within, 0);
    const spelt = written.replace(new RegExp(`${secret}(\\d+)x`, "g"), (_, number) => mark(Number(number)));
    const compiled = new CompiledHtml(
      new Marked(spelt, marked.placeholders, marked.label),
      count,
      space,
      typed,
      true,
    );
    let closed: boolean | undefined;
    const checkClosed = (): boolean =>
      (closed ??= isClosed(scanHtml(marked.text, space, marked.label, marked.hasBlocks).spans));
    const name = parts.find(isComponent)?.name;
    const roots = parts.flatMap((one): (Tag | string)[] =>
      isComponent(one) ? [one.kind] : typeof one === "string" ? [one] : [],
    );
    return {
      program: compiled.root.program,
      typed,
      outline: [...typed.frames.values()].every(Boolean)
        ? outlineFrom(roots, name?.includes(secret) ? null : name, isWhole, checkClosed)
        : undefined,
      takes: (values) => compiled.root.every(values, (hole, row) => fits(row, hole, parent, within)),
    };
  } catch (error) {
    // Parsing it with its values either works, or fails with an error that names them.
    if (error instanceof ToolipsError) return undefined;
    throw error;
  }
}

/** The text with a word for each hole, or where a parser would eject a word, an element that may stand anywhere. */
function withStandIns(
  { text, placeholders }: Marked,
  { frames }: CompiledHtml,
  parent: Tag,
  within: number,
  prefix: string,
): { html: string; stubs: Stubs } | undefined {
  const isWhole = parent === TOP && (isDocument(text) || hasBody(text));
  const stubs: Stubs = [];
  const parts = text.split(MARK);
  let html = parts[0] as string;
  for (let at = 1; at < parts.length; at += 2) {
    const slot = placeholders[Number(parts[at])] as Marked["placeholders"][number];
    const after = parts[at + 1] as string;
    const word = `${prefix}${parts[at]}x`;
    const frame = frames.get(slot);
    const inside = frames.has(slot) ? (frame?.within(within) ?? within) : 0;
    if (
      frames.has(slot) &&
      (frame ? frame.tag.name === "html" : isWhole || parent === TOP || inside & NO_TEXT)
    )
      return undefined;
    const runsOn =
      (inside & TABLE && !ENDS_ROWS.test(after)) || (inside & SECTION && !ENDS_CELLS.test(after));
    if (runsOn && !slot.block) return undefined;
    const standIn: Writer = { [SERVABLE]: () => word, [WRITE]: () => word };
    html += (inside & NO_TEXT ? writeStub(stubs, standIn, "template") : word) + after;
  }
  return { html, stubs };
}

function fits(values: Values, { slot, index, frame }: ChildHole, outer: Tag, outside: number): boolean {
  const parent = frame?.tag ?? outer;
  const within = frame?.within(outside) ?? outside;
  const content = values[index] as Content[] | undefined;
  if (content === undefined)
    return !(within & NO_TEXT) || isBlank(textOfValue(values[slot.index], "a table"));
  const tagFits = (tag: Tag): boolean =>
    within & FOREIGN
      ? tag.svg || !tag.isVoid
      : !(tag.conflicts & within) || impliedParent(tag.name, within) !== undefined;
  return content.every((one) => {
    if (typeof one === "string") return !(within & NO_TEXT) || isBlank(one);
    if (isComponent(one)) return tagFits(one.kind);
    if (!(PARTS in one)) return WRITE in one;
    const outline = outlineOf(one, parent, within);
    return outline?.isClosed() === true && outline.tags.every(tagFits);
  });
}
