// Markdown to HTML, by markdown-it. Holes pass through it as plain words, so a value is never read as Markdown.
import { wellFormed } from "../../components/html/escape.ts";
import { safeUrl } from "../../components/html/url.ts";
import { endsInEscape } from "../../components/template/holes/script.ts";
import { MARK, mark } from "../../components/template/pieces.ts";
import type { Marked } from "../marked.ts";
import type { Dialect } from "./dialect.ts";
import { languageOf } from "./fences.ts";
import type { Token } from "./gfm/states.ts";
import { holePrefix, library, markdownParser, parseMarkdown } from "./parser.ts";

/** Changes where a text's links and pictures lead. */
export interface Links {
  inMarkdown(url: string): string;
  /** Takes a piece of the text's own HTML, which need not be balanced. */
  inHtml(html: string): string;
}

/** How one text is rendered. The texts that these functions take and give are marked. */
export interface Rendering extends Dialect {
  readonly links?: Links | undefined;
  /** Whether the hole of this number holds elements, which need no paragraph around them. */
  isBlock(number: number): boolean;
  /** What stands for a fenced block, if it is not to be shown as code. */
  fence?(code: string, info: string): string | undefined;
  /** Hears of the ids that the author gave to headings, before any other is made. */
  reserve(id: string): void;
  /** Gives a heading's id, if it is to have one. `typed` is the author's. */
  heading(text: string, level: number, typed: string | undefined): string | undefined;
}

function adjustInline(token: Token, links: Links | undefined): void {
  if (links && token.type === "html_inline") token.content = links.inHtml(token.content);
  if (token.tag === "s") token.tag = "del";
  const name = token.type === "image" ? "src" : token.type === "link_open" ? "href" : undefined;
  if (name === undefined) return;
  const url = safeUrl(`${token.attrGet(name)}`, name === "src");
  token.attrSet(name, links ? links.inMarkdown(url) : url);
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

  const markdown = markdownParser(rendering.gfm);
  const { links } = rendering;
  const tokens = parseMarkdown(toWords(marked.text), rendering, marked.label);
  const typedId = (token: Token): string | undefined => {
    const id = token.type === "heading_open" ? token.attrGet("id") : null;
    return id === null ? undefined : toMarks(`${id}`);
  };
  for (const id of rendering.gfm ? tokens.map(typedId) : []) if (id !== undefined) rendering.reserve(id);
  for (const [index, token] of tokens.entries()) {
    if (links && token.type === "html_block") token.content = links.inHtml(token.content);
    if (token.type === "fence") {
      const info = markdown.utils.unescapeAll(token.info).trim();
      const standIn = rendering.fence?.(toMarks(token.content), toMarks(info));
      if (standIn !== undefined)
        Object.assign(token, { type: "html_block", content: `${toWords(standIn)}\n` });
      else if (rendering.gfm) token.info = languageOf(info);
    }
    if (token.type !== "inline") continue;
    for (const child of token.children ?? []) adjustInline(child, links);
    const [item, open, close] = [tokens[index - 2], tokens[index - 1] as Token, tokens[index + 1] as Token];
    if (open.type === "heading_open") {
      const id = rendering.heading(toMarks(plainText(token)), Number(open.tag[1]), typedId(open));
      if (id !== undefined) open.attrSet("id", id);
    } else if (open.type === "paragraph_open") {
      if (holdsOnlyBlocks(token.content)) open.hidden = close.hidden = true;
      if (item?.type === "list_item_open") addCheckbox(item, token);
    }
  }
  return toMarks(markdown.renderer.render(tokens, markdown.options, {}));
}
