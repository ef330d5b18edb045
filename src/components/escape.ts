const SPECIAL = /[&<>"\r\0\ud800-\udfff]/;
const MALFORMED = /\0|\p{Surrogate}/gu;

/**
 * Escapes text for an element's content or a double-quoted attribute. A carriage return is escaped
 * too, since a parser would read it as a line feed.
 */
export function escapeHtml(text: string): string {
  if (!SPECIAL.test(text)) return text;
  let escaped = "";
  let from = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    let entity: string;
    if (code > 62) {
      if ((code & 0xf800) !== 0xd800) continue;
      if (code < 0xdc00 && (text.charCodeAt(index + 1) & 0xfc00) === 0xdc00) {
        index++;
        continue;
      }
      entity = "\ufffd";
    } else if (code === 38) entity = "&amp;";
    else if (code === 60) entity = "&lt;";
    else if (code === 62) entity = "&gt;";
    else if (code === 34) entity = "&quot;";
    else if (code === 13) entity = "&#13;";
    else if (code === 0) entity = "\ufffd";
    else continue;
    escaped += text.slice(from, index) + entity;
    from = index + 1;
  }
  return escaped + text.slice(from);
}

const UNESCAPED: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#13": "\r" };

/** The inverse of `escapeHtml`. It knows only the entities which that writes. */
export function unescapeHtml(html: string): string {
  if (!html.includes("&")) return html;
  return html.replace(/&(amp|lt|gt|quot|#13);/g, (_, name: string) => UNESCAPED[name] as string);
}

/** Replaces what HTML cannot carry, U+0000 and lone surrogates, with U+FFFD. */
export function wellFormed(text: string): string {
  return text.replace(MALFORMED, "\ufffd");
}

/**
 * Leaves code as it is, but for what would end its `script` element or keep it from ending. There one
 * letter becomes a `\u` escape, which means the same in a JavaScript or JSON string, name or regex.
 */
export function escapeScript(code: string): string {
  const breaking = code.includes("<!--") ? /(<\/?)(s)(?=cript[\s/>])/gi : /(<\/)(s)(?=cript[\s/>])/gi;
  return wellFormed(code)
    .replace(breaking, (_, start: string, letter: string) => `${start}\\u00${letter === "s" ? 73 : 53}`)
    .replace(/(<\/)(n)(?=oscript)/gi, (_, start: string, n: string) => `${start}\\u00${n === "n" ? 6 : 4}e`);
}

/** Leaves a style sheet as it is, but for an end tag, whose slash gets a CSS escape. */
export function escapeStyle(css: string): string {
  return wellFormed(css).replace(/<\/(?=style|noscript)/gi, "<\\/");
}
