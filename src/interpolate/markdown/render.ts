// Markdown to HTML, by markdown-it. Holes pass through it as plain words, so a value is never read as Markdown.
import { wellFormed } from "../../components/html/escape.ts";
import { safeUrl } from "../../components/html/url.ts";
import { endsInEscape } from "../../components/template/holes/script.ts";
import { MARK, mark } from "../../components/template/pieces.ts";
import type { Marked } from "../marked.ts";
import { holePrefix, library, markdownParser, parseMarkdown, type Token } from "./parser.ts";

/** How one text is rendered. The texts that these functions take and give are marked. */
export interface Rendering {
  readonly html: boolean;
  /** Whether the hole of this number holds elements, which need no paragraph around them. */
  isBlock(number: number): boolean;
  /** What stands for a fenced block, if it is not to be shown as code. */
  fence?(code: string, info: string): string | undefined;
  headingId?(text: string): string;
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
  const secret = holePrefix();
  const word = new RegExp(`${secret}(\\d+)x`, "g");
  // The parser decodes %00 in an autolink's text, which must not pass for a mark.
  const toMarks = (text: string): string =>
    wellFormed(text).replace(word, (_, number: string) => mark(Number(number)));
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
    text.startsWith(secret) &&
    text.replace(word, (all, number: string) => (rendering.isBlock(Number(number)) ? "" : all)).trim() === "";

  const markdown = markdownParser();
  const tokens = parseMarkdown(toWords(marked.text), rendering.html, marked.label);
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
  return toMarks(markdown.renderer.render(tokens, markdown.options, {}));
}
