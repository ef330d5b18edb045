import { isUtf8 } from "node:buffer";
import { type PageTag, parseTags, scanTags } from "./page-tags.ts";

/**
 * Sees each link of a page as it was written, and gives the one to write in its place. One that `isAside` is read by
 * other sites, as the picture of a shared link is, and the page is whole without it.
 */
export type LinkVisitor = (link: string, base: string | undefined, isAside: boolean) => string;
type Visit = (link: string, isAside?: boolean) => string;

/** A page with its links changed, and what it tells search engines. */
export interface MappedPage {
  readonly html: string;
  readonly robots: string;
  readonly canonical: string | undefined;
}

const URL_ATTRIBUTES = new Set(["href", "src", "poster"]);
const NOT_FETCHED = /\b(preconnect|dns-prefetch|pingback|webmention)\b/i;
const SHARED_MEDIA =
  /^(og:(image|video|audio)(:(secure_)?url)?|twitter:image(:src)?|msapplication-TileImage|image)$/i;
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

function attribute(element: PageTag, name: string): string | undefined {
  return element.attrs.find((one) => one.name === name)?.value;
}

function mapAttribute(element: PageTag, name: string, value: string, visit: Visit): string {
  const tag = element.tagName;
  if (tag === "base" || (tag === "link" && NOT_FETCHED.test(attribute(element, "rel") ?? ""))) return value;
  if (URL_ATTRIBUTES.has(name) || (tag === "object" && name === "data")) return visit(value);
  if (name === "srcset" || name === "imagesrcset") return mapSrcset(value, visit);
  if (name === "style") return mapCssLinks(value, visit);
  if (name !== "content") return value;
  const kinds = ["property", "name", "itemprop"].map((one) => attribute(element, one) ?? "");
  if (kinds.some((kind) => SHARED_MEDIA.test(kind))) return visit(value, true);
  if (attribute(element, "http-equiv")?.toLowerCase() !== "refresh") return value;
  return value.replace(/(url\s*=\s*['"]?)([^'"]+)/i, (_, lead, link) => lead + visit(link));
}

/** The same page, byte for byte, except for the links that `visitor` changes. */
export function mapHtmlLinks(page: string, visitor: LinkVisitor): MappedPage {
  const elements = scanTags(page) ?? parseTags(page);
  const valuesOf = (tag: string, name: string, kind?: [name: string, value: string]): string[] =>
    elements
      .filter((one) => one.tagName === tag && (!kind || attribute(one, kind[0])?.toLowerCase() === kind[1]))
      .flatMap((one) => attribute(one, name) || []);
  const [base] = valuesOf("base", "href");
  const visit: Visit = (link, isAside = false) => visitor(link, base, isAside);
  // By where they start, since the parser repeats a formatting element that was left open.
  const edits = new Map<number, { end: number; text: string }>();
  for (const element of elements) {
    for (const { name, fullName, value, range } of element.attrs) {
      const next = mapAttribute(element, name, value, visit);
      if (next === value || !range) continue;
      const text = `${fullName}="${next.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`;
      edits.set(range[0], { end: range[1], text });
    }
    const { css } = element;
    if (css) edits.set(css[0], { end: css[1], text: mapCssLinks(page.slice(...css), visit) });
  }
  let result = "";
  let done = 0;
  for (const [start, { end, text }] of [...edits].sort(([a], [b]) => a - b)) {
    result += page.slice(done, start) + text;
    done = end;
  }
  const robots = valuesOf("meta", "content", ["name", "robots"]).join();
  return {
    html: result + page.slice(done),
    robots,
    canonical: valuesOf("link", "href", ["rel", "canonical"])[0],
  };
}

/** The pictures that a web app manifest names. */
export function manifestLinks(json: string): string[] {
  return Array.from(json.matchAll(/"src"\s*:\s*"((?:\\\/|[^"\\])*)"/g), ([, link = ""]) =>
    link.replaceAll("\\", ""),
  );
}
