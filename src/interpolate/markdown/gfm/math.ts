// Math between dollar signs stays as typed, signs and all, for a renderer such as KaTeX to find.
import { type BlockState, type InlineState, indentOf, type Parser, startOf } from "./states.ts";

/** Each ends at the first dollar sign that follows, so no text is searched twice, and prices are not math. */
const INLINE = /\$\$(?:[^$`\\]|\\.)+\$\$|(?<![\w$])\$(?!\s)(?:[^$`\\]|\\.)+(?<!\s)\$(?!\w)/sy;
const LONGEST = 10_000;

function inlineMath(state: InlineState, silent: boolean): boolean {
  const { src, pos } = state;
  if (src[pos] !== "$") return false;
  const from = Math.max(pos - 1, 0);
  INLINE.lastIndex = pos - from;
  const typed = INLINE.exec(src.slice(from, Math.min(state.posMax, pos + LONGEST)))?.[0];
  if (typed === undefined) return false;
  // Unlike plain text, this is not searched for addresses.
  if (!silent) state.push("text_special", "", 0).content = typed;
  state.pos += typed.length;
  return true;
}

/** Within `$$`, a line that begins with `+` or is only `=` makes no list or heading. */
function blockMath(state: BlockState, first: number, end: number, silent: boolean): boolean {
  if (indentOf(state, first) >= 4 || !state.src.startsWith("$$", startOf(state, first))) return false;
  const textOf = (line: number): string =>
    state.src.slice(startOf(state, line) + (line === first ? 2 : 0), state.eMarks[line]).trimEnd();
  let last = first;
  while (!textOf(last).includes("$$")) {
    if (++last >= end || state.isEmpty(last) || indentOf(state, last) < 0) return false;
  }
  // Math within one line, or with text after it, is part of a paragraph.
  if (last === first || textOf(last).indexOf("$$") !== textOf(last).length - 2) return false;
  if (silent) return true;
  const token = state.push("math_block", "p", 0);
  token.content = state.getLines(first, last + 1, state.blkIndent, false).trim();
  token.map = [first, last + 1];
  state.line = last + 1;
  return true;
}

export function addMath(parser: Parser): void {
  parser.inline.ruler.before("escape", "math", inlineMath);
  parser.block.ruler.before("table", "math", blockMath, { alt: ["paragraph"] });
  parser.renderer.rules.math_block = (tokens, index) =>
    `<p>${parser.utils.escapeHtml(tokens[index]?.content ?? "")}</p>\n`;
}
