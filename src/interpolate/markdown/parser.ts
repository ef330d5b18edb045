// markdown-it, set up so that no text makes it drop content or do work out of proportion.
import type MarkdownIt from "markdown-it";
import { ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { checkSourceLength, limits } from "../../base/limits.ts";
import type { Dialect } from "./dialect.ts";
import { addGfm } from "./gfm/gfm.ts";
import type { Parser, Token } from "./gfm/states.ts";

export const library = onFirstUse<typeof MarkdownIt>("markdown-it");
/** No text makes more blocks than this for each character, but for tables whose rows are filled up. */
const TOKENS_PER_CHARACTER = 4;
/** The tokens, and the lines read for quotations, that even the shortest text is allowed. */
const SPARE = 250_000;
/** Brackets that nest deeper are text. Each level costs another pass over a run of them. */
const DEEPEST_BRACKETS = 32;

const parsers = new Map<boolean, Parser>();
let secret: string | undefined;
/** The lines that the quotations of the present text have read so far. */
let quotedLines = 0;

/** How the word that stands for a hole begins. No text can hold it. */
export function holePrefix(): string {
  secret ??= `h${crypto.randomUUID().replaceAll("-", "")}`;
  return secret;
}

/** Runs as each block begins, which `end` bounds. It takes no block itself. */
function checkWork({ tokens, src }: { tokens: Token[]; src: string }, line: number, end: number): false {
  // The parser bounds the cells that it adds to one table, but not to all of them together.
  if (tokens.length > src.length * TOKENS_PER_CHARACTER + SPARE) {
    throw new ToolipsError(
      "TOO_LARGE",
      `The Markdown's tables up to line ${line + 1} lack too many cells. Give each row as many as its header.`,
    );
  }
  // Each quotation reads and copies every line up to the next blank one, even those that it will not take.
  if (tokens.at(-1)?.type === "blockquote_open") quotedLines += end - line;
  if (quotedLines <= src.length + SPARE) return false;
  throw new ToolipsError(
    "TOO_LARGE",
    `The Markdown's quotations up to line ${line + 1} run on over too many lines. End each with a blank line.`,
  );
}

/** The one parser with `gfm` or the one without, and its renderer. */
export function markdownParser(gfm: boolean): Parser {
  const known = parsers.get(gfm);
  if (known !== undefined) return known;
  const parser = new (library())();
  parsers.set(gfm, parser);
  // A link that could run script is still a link, and is made inert like any other URL.
  parser.validateLink = () => true;
  // These would turn a host with a hole in it into Punycode, or drop it as too long.
  for (const method of ["normalizeLink", "normalizeLinkText"] as const) {
    const normalize = parser[method].bind(parser);
    parser[method] = (url) => (url.includes(holePrefix()) ? url : normalize(url));
  }
  parser.block.ruler.before("table", "work", checkWork);
  parser.core.ruler.before("inline", "brackets", ({ md }) => void md.set({ maxNesting: DEEPEST_BRACKETS }));
  parser.core.ruler.push("limits", ({ tokens, env }) => checkLimits(tokens, `${env.label}`));
  if (gfm) addGfm(parser);
  // CommonMark puts a line feed even in an empty quotation.
  parser.renderer.rules.blockquote_open = (tokens, index, options, _, renderer) =>
    renderer.renderToken(tokens, index, options).replace(/>$/, ">\n");
  return parser;
}

/** Refuses a text that nests too deep, or whose references would repeat into a huge page. */
function checkLimits(blocks: readonly Token[], label: string): void {
  let depth = 0;
  let repeated = 0;
  let line = 1;
  const visit = (token: Token): void => {
    line = token.map ? token.map[0] + 1 : line;
    depth += token.nesting;
    if (depth > limits.depth) {
      throw new ToolipsError(
        "TOO_DEEP",
        `${label}:${line}: this nests deeper than limits.depth, which is ${limits.depth}.`,
      );
    }
    for (const [, value] of token.attrs ?? []) repeated += `${value}`.length;
    token.children?.forEach(visit);
  };
  blocks.forEach(visit);
  checkSourceLength(repeated, `The text of the links in ${label}`);
}

/** The blocks of a text. `label` names it in errors. */
export function parseMarkdown(text: string, { html, gfm, name }: Dialect, label: string): Token[] {
  quotedLines = 0;
  // The parser drops what lies deeper than its own limit, so that is set just past the one that throws.
  return markdownParser(gfm)
    .set({ html, maxNesting: limits.depth + 2 })
    .parse(text, { name, label });
}

/** The line of the first HTML in a text, if it has any outside code. */
export function lineOfHtml(text: string, gfm: boolean, label: string): number | undefined {
  if (!/<[a-z!/]/i.test(text)) return undefined;
  let line = 1;
  for (const { type, map, children } of parseMarkdown(text, { html: true, gfm }, label)) {
    line = map ? map[0] + 1 : line;
    if (type === "html_block" || children?.some((child) => child.type === "html_inline")) return line;
  }
  return undefined;
}
