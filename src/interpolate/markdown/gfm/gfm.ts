// What the `gfm` option adds to the parser.
import { addFootnotes } from "./footnotes.ts";
import { addMath } from "./math.ts";
import type { CoreState, Parser, Token } from "./states.ts";

const ALERT = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;
const HEADING_ID = /(?<=^|\s)\{:? ?#([\p{L}\p{N}_][\p{L}\p{M}\p{N}_.:-]*) ?\}$/u;

/** Turns each quotation that begins with a line such as `[!NOTE]` into a box with GitHub's classes. */
function markAlerts(state: CoreState): void {
  const { tokens } = state;
  const open: Token[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.type === "blockquote_close") token.tag = (open.pop() as Token).tag;
    if (token.type !== "blockquote_open") continue;
    open.push(token);
    const [first, inline, last] = tokens.slice(index + 1, index + 4) as [Token, Token, Token];
    const found = first.type === "paragraph_open" && ALERT.exec(inline.content);
    if (!found) continue;
    const kind = (found[1] as string).toLowerCase();
    inline.content = inline.content.slice(found[0].length);
    if (inline.content === "") first.hidden = last.hidden = true;
    Object.assign(token, { type: "alert_open", tag: "div", info: kind });
  }
}

function takeHeadingIds({ tokens }: CoreState): void {
  for (const [index, token] of tokens.entries()) {
    const inline = tokens[index + 1] as Token;
    const found = token.type === "heading_open" && HEADING_ID.exec(inline.content);
    if (!found) continue;
    token.attrSet("id", found[1] as string);
    inline.content = inline.content.slice(0, found.index).trimEnd();
  }
}

/** Addresses with `http`, `https` or `www.` and e-mail addresses are links. A name such as `notes.md` is not. */
function addBareAddresses(parser: Parser): void {
  const { linkify } = parser.set({ linkify: true });
  linkify.set({ fuzzyLink: false, fuzzyEmail: true }).add("//", null).add("ftp:", null);
  // Most text holds no address, which this finds out far sooner than the library's search.
  const test = linkify.test.bind(linkify);
  linkify.test = (text) => /(?<!\]\(https?):\/\/|www\.|@/i.test(text) && test(text);
  linkify.add("www.", {
    validate: (text, at, self) => {
      const rest = /^\S{1,2000}/.exec(text.slice(at, at + 2000))?.[0] ?? "";
      return Math.max((self.matchAtStart(`http://www.${rest}`)?.lastIndex ?? 0) - "http://www.".length, 0);
    },
    normalize: (match) => {
      match.url = `http://${match.url}`;
    },
  });
}

export function addGfm(parser: Parser): void {
  addFootnotes(parser);
  addMath(parser);
  addBareAddresses(parser);
  parser.core.ruler.before("inline", "alerts", markAlerts);
  parser.core.ruler.before("inline", "heading_ids", takeHeadingIds);
  parser.renderer.rules.alert_open = (tokens, index) => {
    const kind = tokens[index]?.info ?? "";
    const title = `<p class="markdown-alert-title">${kind[0]?.toUpperCase()}${kind.slice(1)}</p>`;
    return `<div class="markdown-alert markdown-alert-${kind}" role="note">\n${title}\n`;
  };
}
