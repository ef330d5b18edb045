// Footnotes as GitHub has them. The usual plugin takes time that grows with the square of their number.
import { escapeHtml } from "../../../components/html/escape.ts";
import {
  type BlockState,
  type CoreState,
  type InlineState,
  indentOf,
  type Parser,
  startOf,
  type Token,
} from "./states.ts";

const REFERENCE = /\[\^([^\s[\]]{1,200})\]/y;
const DEFINITION = /\[\^([^\s[\]]{1,200})\]:[ \t]*/y;

interface Note {
  readonly blocks: Token[];
  /** Its place in the list, from 1, once it is referred to. */
  number: number;
  uses: number;
}

/** What one parse knows of its footnotes. `name` keeps the ids of two texts on one page apart. */
interface Notes {
  name?: string | undefined;
  notes?: Map<string, Note>;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function definition(state: BlockState, line: number, end: number, silent: boolean): boolean {
  const found = indentOf(state, line) < 4 && matchAt(DEFINITION, state.src, startOf(state, line));
  if (!found) return false;
  if (silent) return true;
  const env = state.env as Notes;
  const label = (found[1] as string).toLowerCase();
  const note: Note = { blocks: [], number: 0, uses: 0 };
  env.notes ??= new Map();
  if (!env.notes.has(label)) env.notes.set(label, note);
  state.push("note_open", "", 1).meta = { note };
  // The rest of the line is read as if it were indented like the lines that go on with the note.
  const columns = [state.bMarks, state.tShift, state.sCount];
  const before = columns.map((column) => column[line] as number);
  state.blkIndent += 4;
  state.bMarks[line] = found.index + found[0].length;
  state.tShift[line] = 0;
  state.sCount[line] = state.blkIndent;
  state.md.block.tokenize(state, line, end);
  state.blkIndent -= 4;
  for (const [index, column] of columns.entries()) column[line] = before[index] as number;
  state.push("note_close", "", -1);
  return true;
}

function reference(state: InlineState, silent: boolean): boolean {
  const found = state.src[state.pos] === "[" && matchAt(REFERENCE, state.src, state.pos);
  const note = found && (state.env as Notes).notes?.get((found[1] as string).toLowerCase());
  if (!found || !note || state.pos + found[0].length > state.posMax) return false;
  if (!silent) state.push("note_reference", "", 0).meta = { note };
  state.pos += found[0].length;
  return true;
}

/** Takes the definitions out of the text, and gives what is left. */
function takeNotes(tokens: readonly Token[]): Token[] {
  const open: Token[][] = [[]];
  for (const token of tokens) {
    if (token.type === "note_open") open.push((token.meta as { note: Note }).note.blocks);
    else if (token.type === "note_close") open.pop();
    else open.at(-1)?.push(token);
  }
  return open[0] as Token[];
}

/** Numbers the notes in the order of their first use, and lists them at the end. */
function listNotes(state: CoreState): void {
  const { notes, name } = state.env as Notes;
  if (notes === undefined) return;
  const tokens = takeNotes(state.tokens);
  const used: Note[] = [];
  // No heading's text gives an id with a colon.
  const idOf = (kind: string, { number }: Note, use = 1): string =>
    escapeHtml(`${kind}:${name ? `${name}:` : ""}${number}${use > 1 ? `:${use}` : ""}`);
  const asHtml = (content: string): Token => Object.assign(new state.Token("note_html", "", 0), { content });
  const number = (blocks: readonly Token[]): void => {
    for (const token of blocks.flatMap(({ children }) => children ?? [])) {
      if (token.type !== "note_reference") continue;
      const { note } = token.meta as { note: Note };
      note.number ||= used.push(note);
      const link = `href="#${idOf("fn", note)}" id="${idOf("fnref", note, ++note.uses)}" role="doc-noteref"`;
      token.content = `<sup class="footnote-ref"><a ${link}>${note.number}</a></sup>`;
    }
  };
  number(tokens);
  for (const note of used) number(note.blocks);
  if (used.length > 0) tokens.push(asHtml('<section class="footnotes" aria-label="Footnotes">\n<ol>\n'));
  for (const note of used) {
    const back = Array.from({ length: note.uses }, (_, index) => {
      const link = `href="#${idOf("fnref", note, index + 1)}" class="footnote-backref" role="doc-backlink"`;
      return ` <a ${link} aria-label="Back to the text">\u21a9\ufe0e</a>`;
    });
    const close = note.blocks.at(-1)?.type === "paragraph_close" ? note.blocks.splice(-1) : [];
    tokens.push(asHtml(`<li id="${idOf("fn", note)}">\n`));
    for (const token of note.blocks) tokens.push(token);
    tokens.push(asHtml(back.join("")), ...close, asHtml("</li>\n"));
  }
  if (used.length > 0) tokens.push(asHtml("</ol>\n</section>\n"));
  state.tokens = tokens;
}

export function addFootnotes(parser: Parser): void {
  parser.block.ruler.before("reference", "note", definition, { alt: ["paragraph", "reference"] });
  parser.inline.ruler.before("link", "note", reference);
  parser.core.ruler.push("notes", listNotes);
  const { rules } = parser.renderer;
  rules.note_html = rules.note_reference = (tokens, index) => tokens[index]?.content ?? "";
}
