// What XML says about text, for XML and SVG files alike.

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find.
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const DOCTYPE_PART = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|"[^"]*"?|'[^']*'?|[[\]>]/g;

/** Replaces what XML cannot hold, even as a reference, with U+FFFD. */
export function xmlCharacters(text: string): string {
  return text.toWellFormed().replace(FORBIDDEN, "\ufffd");
}

/** Where a text's doctype begins, or -1 if it has none. */
export function doctypeStart(text: string): number {
  const leading = /\s+|<!--[\s\S]*?-->|<\?[\s\S]*?\?>/y;
  let at = 0;
  while (leading.test(text)) at = leading.lastIndex;
  return /^<!doctype/i.test(text.slice(at, at + 9)) ? at : -1;
}

/** Where the doctype that begins at `from` ends. Unlike in HTML, it may hold declarations between brackets. */
export function doctypeEnd(text: string, from: number): number {
  let isInside = false;
  DOCTYPE_PART.lastIndex = from;
  for (let found = DOCTYPE_PART.exec(text); found; found = DOCTYPE_PART.exec(text)) {
    if (found[0] === ">" && !isInside) return DOCTYPE_PART.lastIndex;
    if (found[0] === "[" || found[0] === "]") isInside = found[0] === "[";
  }
  return text.length;
}
