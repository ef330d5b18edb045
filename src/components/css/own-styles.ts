// Once a page is text, nothing in it shows which `style` elements toolips wrote, and any mark could be copied by raw
// HTML. So they are known by their CSS: to copy that is to add nothing.

/** Each of the two generations holds about this many characters. A text is asked about soon after it is written. */
const GENERATION = 524_288;
const ENTRY = 64;

let [recent, older] = [new Set<string>(), new Set<string>()];
let size = 0;

/** Notes the content of a `style` element of toolips' own, and gives it back. */
export function ownStyle(css: string): string {
  if (recent.has(css)) return css;
  if (size > GENERATION) [older, recent, size] = [recent, new Set(), 0];
  recent.add(css);
  // One large sheet must not push out the rest of its page.
  size += Math.min(css.length, GENERATION / 8) + ENTRY;
  return css;
}

export function isOwnStyle(css: string): boolean {
  return recent.has(css) || older.has(css);
}
