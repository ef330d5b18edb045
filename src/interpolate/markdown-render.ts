// Markdown to HTML, by markdown-it. Holes pass through it as plain words, so a value is never read as Markdown.
import type MarkdownIt from "markdown-it";
import { ToolipsError } from "../components/error.ts";
import { wellFormed } from "../components/escape.ts";
import { limits } from "../components/limits.ts";
import { checkSourceLength } from "../components/parse.ts";
import { MARK, mark } from "../components/template/pieces.ts";
import { endsInEscape } from "../components/template/script-holes.ts";
import { safeUrl } from "../components/url.ts";
import { onFirstUse } from "./load.ts";
import type { Marked } from "./source.ts";

type Parser = InstanceType<typeof MarkdownIt>;
type Token = ReturnType<Parser["parse"]>[number];

const library = onFirstUse<typeof MarkdownIt>("markdown-it");
/** No text makes more blocks than this for each character, but for tables whose rows are filled up. */
const [TOKENS_PER_CHARACTER, SPARE_TOKENS] = [4, 250_000];
/** Brackets that nest deeper are text. Each level costs another pass over a run of them. */
const DEEPEST_BRACKETS = 32;
let parser: Parser | undefined;
let secret: string | undefined;

/** How one text is rendered. The texts that these functions take and give are marked. */
export interface Rendering {
  readonly html: boolean;
  /** Whether the hole of this number holds elements, which need no paragraph around them. */
  isBlock(number: number): boolean;
  /** What stands for a fenced block, if it is not to be shown as code. */
  fence?(code: string, info: string): string | undefined;
  headingId?(text: string): string;
}

function parserFor(html: boolean): Parser {
  if (parser === undefined) {
    parser = new (library())();
    // A link that could run script is still a link, and is made inert like any other URL.
    parser.validateLink = () => true;
    // The parser bounds the cells that it adds to one table, but not to all of them together.
    parser.block.ruler.before("table", "size", ({ tokens, src }, line) => {
      if (tokens.length <= src.length * TOKENS_PER_CHARACTER + SPARE_TOKENS) return false;
      throw new ToolipsError(
        "TOO_LARGE",
        `The Markdown's tables up to line ${line + 1} lack too many cells. Give each row as many as its header.`,
      );
    });
    parser.core.ruler.before("inline", "brackets", ({ md }) => void md.set({ maxNesting: DEEPEST_BRACKETS }));
    // CommonMark puts a line feed even in an empty quotation.
    parser.renderer.rules.blockquote_open = (tokens, index, options, _, renderer) =>
      renderer.renderToken(tokens, index, options).replace(/>$/, ">\n");
  }
  // The parser drops what lies deeper than its own limit, so that is set just past the one that throws.
  return parser.set({ html, maxNesting: limits.depth + 2 });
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

function adjustInline(token: Token): void {
  if (token.tag === "s") token.tag = "del";
  const name = token.type === "image" ? "src" : token.type === "link_open" ? "href" : undefined;
  if (name) token.attrSet(name, safeUrl(`${token.attrGet(name)}`, name === "src"));
}

function addCheckbox(item: Token, inline: Token): void {
  const first = inline.children?.[0];
  const state = /^\[([ xX])\][ \t]/.exec(inline.content)?.[1];
  if (state === undefined || first?.type !== "text" || !first.content.startsWith(`[${state}]`)) return;
  const box = new (library().Token)("html_inline", "", 0);
  const checked = state === " " ? 'aria-label="To do"' : 'checked aria-label="Done"';
  box.content = `<input type="checkbox" disabled ${checked}>`;
  first.content = first.content.slice(3);
  inline.children?.unshift(box);
  item.attrJoin("class", "task-list-item");
}

function plainText(inline: Token): string {
  const textOf = ({ type, content }: Token): string =>
    type === "softbreak" ? " " : type === "text" || type === "code_inline" ? content : "";
  return inline.children?.map(textOf).join("") ?? "";
}

/** Renders marked Markdown to marked HTML. */
export function renderMarkdown(marked: Marked, rendering: Rendering): string {
  secret ??= `h${crypto.randomUUID().replaceAll("-", "")}`;
  const word = new RegExp(`${secret}(\\d+)x`, "g");
  const toMarks = (text: string): string => text.replace(word, (_, number: string) => mark(Number(number)));
  const toWords = (text: string): string =>
    text
      .split(MARK)
      .map((part, index, all) => {
        if (index % 2 === 0) return part;
        // As for any other sign, a backslash makes the dollar plain text.
        return endsInEscape(all[index - 1] as string)
          ? marked.asTyped(mark(Number(part)))
          : `${secret}${part}x`;
      })
      .join("");
  const holdsOnlyBlocks = (text: string): boolean =>
    text.startsWith(secret as string) &&
    text.replace(word, (all, number: string) => (rendering.isBlock(Number(number)) ? "" : all)).trim() === "";

  const markdown = parserFor(rendering.html);
  const tokens = markdown.parse(toWords(marked.text), {});
  checkLimits(tokens, marked.label);
  for (const [index, token] of tokens.entries()) {
    if (token.type === "fence") {
      const info = markdown.utils.unescapeAll(token.info).trim();
      const standIn = rendering.fence?.(toMarks(token.content), toMarks(info));
      if (standIn !== undefined)
        Object.assign(token, { type: "html_block", content: `${toWords(standIn)}\n` });
    }
    if (token.type !== "inline") continue;
    token.children?.forEach(adjustInline);
    const [item, open, close] = [tokens[index - 2], tokens[index - 1] as Token, tokens[index + 1] as Token];
    if (open.type === "heading_open" && rendering.headingId) {
      open.attrSet("id", rendering.headingId(toMarks(plainText(token))));
    } else if (open.type === "paragraph_open") {
      if (holdsOnlyBlocks(token.content)) open.hidden = close.hidden = true;
      if (item?.type === "list_item_open") addCheckbox(item, token);
    }
  }
  return toMarks(wellFormed(markdown.renderer.render(tokens, markdown.options, {})));
}
