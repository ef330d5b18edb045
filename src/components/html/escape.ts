/// <reference lib="es2024.string" />

/** All that may need a change: the special characters, and surrogates, which must come in pairs. */
const SUSPECT = /[&<>"\r\0\ud800-\udfff]/;
/** Up to this length, one search for those is quickest. */
const SHORT = 32;
// These two pass over text at eight characters a step, which is twice as fast as a search or as `isWellFormed`.
// As one expression they are a third slower on text in several scripts, whose branches cannot be predicted.
const ORDINARY = /* @__PURE__ */ new RegExp(runOf('[^&<>"\\r\\0]'), "y");
const PAIRED = /* @__PURE__ */ new RegExp(
  `${runOf("[^\\ud800-\\udfff]")}(?:[\\ud800-\\udbff][\\udc00-\\udfff]${runOf("[^\\ud800-\\udfff]")}){0,64}`,
  "y",
);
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
  return text.length <= SHORT && !SUSPECT.test(text) ? text : escapeAll(text);
}

/** Kept apart, so that the test above is small enough to be inlined. */
function escapeAll(given: string): string {
  PAIRED.lastIndex = 0;
  PAIRED.test(given);
  const text = PAIRED.lastIndex === given.length ? given : given.toWellFormed();
  let escaped = "";
  let from = 0;
  for (let index = 0; index < text.length; ) {
    ORDINARY.lastIndex = index;
    ORDINARY.test(text);
    index = ORDINARY.lastIndex;
    for (let end = Math.min(index + 1, text.length); index < end; index++) {
      const code = text.charCodeAt(index);
      const entity = code < ENTITIES.length ? ENTITIES[code] : "";
      if (entity === "") continue;
      escaped = escaped + text.slice(from, index) + entity;
      from = index + 1;
      end = Math.min(from + CLUSTER, text.length);
    }
  }
  return from === 0 ? text : escaped + text.slice(from);
}

function runOf(character: string): string {
  return `(?:${character.repeat(8)})*${character}*`;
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
