// A template's line breaks and indentation are there for its author. They become one space where a
// reader would see one, and otherwise nothing.
import { words } from "../html/facts.ts";

/** Elements beside which a space never shows. */
const BLOCKS = /* @__PURE__ */ words(
  "address article aside base blockquote body br caption col colgroup dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li link main menu meta nav ol optgroup option p pre search section summary table tbody td tfoot th thead title tr ul",
);
/** Elements that hold other elements, and no words. */
const WORDLESS = /* @__PURE__ */ words(
  "colgroup datalist defs dl g head html menu ol optgroup picture select svg table tbody tfoot thead tr ul",
);

/** Folds the line breaks in a run of text, given the tags of its parent and of its neighbours. */
export function foldLineBreaks(text: string, parent: string, before?: string, after?: string): string {
  const hidesSpace = (tag: string | undefined): boolean => tag === undefined || BLOCKS.has(tag.toLowerCase());
  return text.replace(/[ \t\n\f]+/g, (space: string, at: number) => {
    if (!space.includes("\n")) return space;
    const [isFirst, isLast] = [at === 0, at + space.length === text.length];
    if ((isFirst && hidesSpace(before)) || (isLast && hidesSpace(after))) return "";
    const betweenElements =
      (isFirst || text[at - 1] === "\0") && (isLast || text[at + space.length] === "\0");
    return betweenElements && WORDLESS.has(parent) ? "" : " ";
  });
}
