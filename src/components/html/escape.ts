/// <reference lib="es2024.string" />

/** All that may need a change, with the surrogates, which must come in pairs. It is for text up to `SHORT`. */
const SUSPECT = /[&<>"\r\0\ud800-\udfff]/;
const SHORT = 32;
/** Passes over Latin-1 that needs no change, eight characters a step. That makes a long article a sixth quicker. */
const LATIN = /* @__PURE__ */ latinRun();
/** Global, so that a search can go on from the last match. A range of surrogates here would make it slow. */
const SPECIAL = /[&<>"\r\0]/g;
/** Special characters come in clusters, so this many after a match are read rather than searched. */
const CLUSTER = 8;
const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
  "\0": "\ufffd",
};
/** The same by character code, with "" for a character that stays. */
const ENTITIES = /* @__PURE__ */ Array.from(
  { length: 63 },
  (_, code) => ESCAPES[String.fromCharCode(code)] ?? "",
);

/**
 * Escapes text for an element's content or a double-quoted attribute. A carriage return is escaped
 * too, since a parser would read it as a line feed.
 */
export function escapeHtml(text: string): string {
  return text.length <= SHORT && !SUSPECT.test(text) ? text : escapeRest(text);
}

/** Kept apart, so that the test above is small enough to be inlined. */
function escapeRest(text: string): string {
  let from = 0;
  // On text in other scripts a search is the quicker.
  if (text.length > SHORT && text.charCodeAt(0) < 256) {
    LATIN.lastIndex = 0;
    LATIN.test(text);
    from = LATIN.lastIndex;
    if (from === text.length) return text;
  }
  const whole = text.isWellFormed() ? text : text.toWellFormed();
  SPECIAL.lastIndex = from;
  return SPECIAL.test(whole) ? escapeMatches(whole) : whole;
}

function latinRun(): RegExp {
  const one = String.raw`[^&<>"\r\0\u0100-\uffff]`;
  return new RegExp(`(?:${one.repeat(8)})*${one}*`, "y");
}

function escapeMatches(text: string): string {
  let escaped = "";
  let from = 0;
  do {
    let index = SPECIAL.lastIndex - 1;
    for (let end = index + 1; index < end; index++) {
      const code = text.charCodeAt(index);
      const entity = code < ENTITIES.length ? ENTITIES[code] : "";
      if (entity === "") continue;
      escaped = escaped + text.slice(from, index) + entity;
      from = index + 1;
      end = Math.min(from + CLUSTER, text.length);
    }
    SPECIAL.lastIndex = index;
  } while (SPECIAL.test(text));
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
  const whole = text.isWellFormed() ? text : text.toWellFormed();
  return whole.includes("\0") ? whole.replaceAll("\0", "\ufffd") : whole;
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
