// Blocks in Markdown. What a line means depends on the lines around it, so the branches are typed out before it is read.
import { checkSourceLength } from "../../base/limits.ts";
import type { Markup } from "../../components/element/markup.ts";
import { endsInEscape } from "../../components/template/holes/script.ts";
import { markedText } from "../../components/template/pieces.ts";
import { unrolled } from "../blocks/fillers.ts";
import { type Place, pairBlocks } from "../blocks/pair.ts";
import { htmlPlaces } from "../html/places.ts";
import { Marked, type Placeholder } from "../marked.ts";
import type { Compiler } from "../source.ts";
import type { Dialect } from "./dialect.ts";
import { renderMarkdown } from "./render.ts";

/** The tags that have only tags before them on their line, or else only tags after them. */
function edgesOf(marked: Marked): Map<Placeholder, Place["edge"]> {
  const edges = new Map<Placeholder, Place["edge"]>();
  for (const line of marked.text.split("\n")) {
    const { parts, slots } = marked.split(line);
    for (let at = slots.length - 1; slots[at]?.tag && parts[at + 1]?.trim() === ""; at--)
      edges.set(slots[at] as Placeholder, "end");
    for (let at = 0; slots[at]?.tag && /^[\s>]*$/.test(parts[at] as string); at++)
      edges.set(slots[at] as Placeholder, "start");
  }
  return edges;
}

function markdownPlaces(marked: Marked, dialect: Dialect): (Place | undefined)[] {
  const nothing = (): undefined => undefined;
  const html = renderMarkdown(marked, {
    ...dialect,
    isBlock: () => false,
    reserve: nothing,
    heading: nothing,
  });
  const inHtml = htmlPlaces(marked, html);
  const places = new Map(marked.split(html).slots.map((slot, position) => [slot, inHtml[position]]));
  const edges = edgesOf(marked);
  const { parts, slots } = marked.split(marked.text);
  return slots.map((slot, position) => {
    if (endsInEscape(parts[position] as string)) return undefined;
    // The parser drops some text, such as a row's spare cells.
    const place = places.has(slot) ? places.get(slot) : { within: slot, inCode: false };
    return place && !place.inCode ? { ...place, edge: edges.get(slot) } : place;
  });
}

/** A line that holds only tags is no line of the text: it would end a list or a table. */
function withoutTagLines(marked: Marked): string {
  const lines = marked.text.split(/(?<=\n)/).map((line) => {
    const { parts, slots } = marked.split(line);
    const isBlank = /^[\s>]*$/.test(parts[0] as string) && parts.slice(1).join("").trim() === "";
    return slots.length > 0 && isBlank && slots.every(({ block }) => block)
      ? line.replace(/[\s>]/g, "")
      : line;
  });
  return lines.join("");
}

/** Adds blocks to a compiler of Markdown. */
export function withMarkdownBlocks(compile: Compiler<Markup>, dialect: Dialect): Compiler<Markup> {
  return (marked, given) => {
    const paired = pairBlocks(marked, given.length, () => markdownPlaces(marked, dialect));
    if (paired === undefined) return compile(marked, given);
    const fill = unrolled(
      paired.marked.split(withoutTagLines(paired.marked)),
      (flat, values) => {
        const text = markedText(flat.parts);
        checkSourceLength(text.length, `What the blocks of ${marked.label} write`);
        return compile(new Marked(text, flat.slots, marked.label), values);
      },
      (values) => values.map((value) => (typeof value === "object" && value !== null ? "o" : "t")).join(""),
    );
    return (values) => fill(paired.bind(values));
  };
}
