import { isUtf8 } from "node:buffer";
import { type DefaultTreeAdapterTypes as Html, parse } from "parse5";

/** Sees each link of a page as it was written, and gives the one to write in its place. */
export type LinkVisitor = (link: string, base: string | undefined) => string;
type Visit = (link: string) => string;

const URL_ATTRIBUTES = new Set(["href", "src", "poster"]);
const NOT_FETCHED = /\b(preconnect|dns-prefetch|pingback|webmention)\b/i;
const CSS_TOKEN =
  /\/\*[\s\S]*?(?:\*\/|$)|(\burl\(\s*|@import\s*)(["'])((?:\\.|[^\\\n])*?)\2|(\burl\(\s*)([^\s"')]+)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gi;

/** How to read a mounted file so that its links can be seen, and all else is written back as it was. */
export function encodingOf(bytes: Uint8Array): BufferEncoding {
  if (isUtf8(bytes)) return "utf8";
  return bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "latin1";
}

/** The same CSS, with `url()` and `@import` passed through `visit`. Comments and strings are skipped. */
export function mapCssLinks(css: string, visit: Visit): string {
  return css.replace(CSS_TOKEN, (token, lead, quote, quoted, bareLead, bare) => {
    const written: string | undefined = quoted ?? bare;
    if (written === undefined) return token;
    const link = written.replace(/\\([^0-9a-f\n])/gi, "$1");
    const next = visit(link);
    if (next === link) return token;
    return `${lead ?? bareLead}${quote ?? ""}${next.replace(/["'()\\]/g, "\\$&")}${quote ?? ""}`;
  });
}

function mapSrcset(value: string, visit: Visit): string {
  // A candidate is a URL, which may hold commas but not end in one, and then its descriptors.
  return value.replace(/([^\s,](?:\S*[^\s,])?)(,|[^,]*)/g, (_, link, rest) => visit(link) + rest);
}

function attribute(element: Html.Element, name: string): string | undefined {
  return element.attrs.find((one) => one.name === name)?.value;
}

function mapAttribute(element: Html.Element, name: string, value: string, visit: Visit): string {
  const tag = element.tagName;
  if (tag === "base" || (tag === "link" && NOT_FETCHED.test(attribute(element, "rel") ?? ""))) return value;
  if (URL_ATTRIBUTES.has(name) || (tag === "object" && name === "data")) return visit(value);
  if (name === "srcset" || name === "imagesrcset") return mapSrcset(value, visit);
  if (name === "style") return mapCssLinks(value, visit);
  if (name !== "content" || attribute(element, "http-equiv")?.toLowerCase() !== "refresh") return value;
  return value.replace(/(url\s*=\s*['"]?)([^'"]+)/i, (_, lead, link) => lead + visit(link));
}

function elementsOf(root: Html.ParentNode): Html.Element[] {
  const elements: Html.Element[] = [];
  const waiting = root.childNodes.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (!("tagName" in node)) continue;
    elements.push(node);
    for (const child of node.childNodes.toReversed()) waiting.push(child);
  }
  return elements;
}

/** The same page, byte for byte, except for the links that `visitor` changes. */
export function mapHtmlLinks(page: string, visitor: LinkVisitor): string {
  const elements = elementsOf(parse(page, { sourceCodeLocationInfo: true, scriptingEnabled: false }));
  const base = elements.flatMap(
    (element) => (element.tagName === "base" && attribute(element, "href")) || [],
  )[0];
  const visit: Visit = (link) => visitor(link, base);
  // By where they start, since the parser repeats a formatting element that was left open.
  const edits = new Map<number, { end: number; text: string }>();
  for (const element of elements) {
    for (const { name, prefix, value } of element.attrs) {
      const next = mapAttribute(element, name, value, visit);
      const fullName = prefix ? `${prefix}:${name}` : name;
      const place = element.sourceCodeLocation?.attrs?.[fullName];
      if (next === value || !place) continue;
      const text = `${fullName}="${next.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`;
      edits.set(place.startOffset, { end: place.endOffset, text });
    }
    const place = element.tagName === "style" && element.childNodes[0]?.sourceCodeLocation;
    if (!place) continue;
    const text = mapCssLinks(page.slice(place.startOffset, place.endOffset), visit);
    edits.set(place.startOffset, { end: place.endOffset, text });
  }
  let result = "";
  let done = 0;
  for (const [start, { end, text }] of [...edits].sort(([a], [b]) => a - b)) {
    result += page.slice(done, start) + text;
    done = end;
  }
  return result + page.slice(done);
}
