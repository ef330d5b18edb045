// A server says in a header how a page is encoded. Many static hosts do not, so the file must.
import { htmlDocument, raw, render } from "../../components/index.ts";

const SPACE = String.raw`(?:[\s\ufeff]|<!--.*?-->|<\?[^>]*>)*`;
const tag = (name: string): string => String.raw`<${name}(?=[\s>])(?:"[^"]*"|'[^']*'|[^"'>])*>`;
const OPENING = new RegExp(
  `^${SPACE}(?:${tag("!doctype")}|${tag("html")})(?:\\s*${tag("html")})?(?:\\s*${tag("head")})?`,
  "is",
);
/** A browser looks for the declaration in this many bytes. */
const PRESCAN = 1024;

/** The UTF-8 text of a route's page as a document that says so. */
export function wholePage(html: string): string {
  const opening = OPENING.exec(html.slice(0, 8 * PRESCAN))?.[0];
  if (opening === undefined) return render(htmlDocument({ lang: "" }, raw(html)));
  const isClear = /^\ufeff|<meta\s[^>]*charset\s*=/i.test(html.slice(0, PRESCAN)) || !/\P{ASCII}/u.test(html);
  return isClear ? html : `${opening}<meta charset="utf-8">${html.slice(opening.length)}`;
}
