// CSS as text. The browser client shares this file, so it imports nothing.

const STRING = String.raw`"[^"\\\n\r\f]*(?:\\[^\r][^"\\\n\r\f]*)*"|'[^'\\\n\r\f]*(?:\\[^\r][^'\\\n\r\f]*)*'`;
const BARE_URL = String.raw`url\([^"'()\\{}[\]*]*\)`;
const TOKEN = /* @__PURE__ */ new RegExp(
  String.raw`${STRING}|${BARE_URL}|url\((?![ \t\n\r\f]*["'])|/\*|[()[\]"'\\;{}]`,
  "gi",
);
const DECLARATION = /* @__PURE__ */ new RegExp(String.raw`(?:${STRING}|url\([^"'()]*\)|\\[^]|[^;])+`, "gi");

/** Whether every string and bracket in a piece of CSS is closed, and nothing in it ends a declaration. */
export function isSelfContained(css: string): boolean {
  const open: string[] = [];
  for (const [token] of css.matchAll(TOKEN)) {
    if (token === "(" || token === "[") open.push(token);
    else if (token === ")" || token === "]") {
      if (open.pop() !== (token === ")" ? "(" : "[")) return false;
    } else if (!/^["'].|^url\(.*\)$/is.test(token)) return false;
  }
  return open.length === 0;
}

/** Writes each character that `special` matches as a CSS escape. */
export function escapeCss(text: string, special: RegExp): string {
  return text.replace(special, (character) => `\\${character.charCodeAt(0).toString(16)} `);
}

/**
 * Gives a value that cannot end its declaration, rule or element. One that could is escaped whole,
 * which makes the browser drop that one declaration.
 */
export function safeCssValue(value: string): string {
  if (!/[;{}<"'()[\]\\*]/.test(value)) return value;
  if (!isSelfContained(value)) return escapeCss(value, /[;{}<"'()[\]\\*]/g);
  return value.replace(/\\?<|\\./gs, (found) => (found.endsWith("<") ? "\\3c " : found));
}

/** Reads a `style` attribute into its properties and their values. A repeated property keeps its fallbacks. */
export function parseInlineStyle(style: string | null): Map<string, string> {
  const declarations = new Map<string, string>();
  for (const declaration of style?.match(DECLARATION) ?? []) {
    const colon = declaration.indexOf(":");
    const name = declaration.slice(0, colon).trim();
    const value = declaration.slice(colon + 1).trim();
    const earlier = declarations.get(name);
    if (colon > 0) declarations.set(name, earlier === undefined ? value : `${earlier};${name}:${value}`);
  }
  return declarations;
}

/** Merges declarations into a `style` attribute. A `null` value removes its property. */
export function mergeInlineStyle(
  style: string | null,
  changes: Iterable<[string, string | null]>,
): string | null {
  const declarations = parseInlineStyle(style);
  for (const [property, value] of changes) {
    // A changed property goes last, so that it wins over a shorthand that was set before it.
    declarations.delete(property);
    if (value !== null) declarations.set(property, value);
  }
  return [...declarations].map((declaration) => declaration.join(":")).join(";") || null;
}
