// Reads text as people save it.
import { isUtf8 } from "node:buffer";
import { ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { badOption } from "../../base/options.ts";
import { warnOnce } from "./warnings.ts";

const decoders = onFirstUse<typeof import("@exodus/bytes/encoding.js")>("@exodus/bytes/encoding.js");
const sniffer = onFirstUse<(bytes: Uint8Array) => string>("html-encoding-sniffer");

/** Which kind of declaration of its encoding a file may hold. */
export type Declares = "html" | "css" | undefined;

const XML_DECLARATION = /^(<\?xml[^>]*?\sencoding\s*=\s*["'])([\w.:-]+)/;
const CSS_DECLARATION = /^(@charset ")([\w.:-]+)/;
const META_OR_RAW = /<!--[\s\S]*?(?:-->|$)|<(script|style|textarea)\b[\s\S]*?(?:<\/\1|$)|<meta\s[^<>]*>/gi;

/** The names that Windows and Node have for encodings, where the web has others. */
const ALIASES: Readonly<Record<string, string>> = {
  cp874: "windows-874",
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  utf16le: "utf-16le",
};
/** What text in another code page looks like when it is read as windows-1252, and Western text does not. */
const NOT_WESTERN = new RegExp(
  [
    String.raw`[\x80-\x9fƒ]`,
    // A word with no plain letter, but for those such as "à".
    String.raw`(?<!\p{L})(?![àáåéèíóôÀÁÅÉÈÍÓÔªºµ](?!\p{L}))[^\P{L}a-zA-Z]+(?!\p{L})`,
    String.raw`[^\P{L}a-zA-Z]{4}`,
    // A sign inside a word, or beside another.
    String.raw`[\p{L}‚†‡‰¡-©¬¯-³¶¸¹¼-¿][‚†‡‰˜¡-©¬¯±³¶¸¹¼-¿×÷][\p{L}‚¡-©¬¯-³¶¸¹¼-¿]`,
    "[¡-¿]{4}",
    // The two bytes of one character, standing alone, or with a second byte that reads as ASCII.
    String.raw`(?<![\p{L}\d])[^\0-\xa0“”‘’«»…–—¿¡]{2}(?![\p{L}\d])`,
    String.raw`[‚„…†‡ˆ‰Š‹ŒŽ•–—˜™š›œžŸ][\\{}^]`,
  ].join("|"),
  "u",
);

/** The standard name of the encoding that an option names. */
export function encodingNamed(label: unknown): string {
  const lower = typeof label === "string" ? label.toLowerCase() : "";
  const name = decoders().normalizeEncoding(
    Object.hasOwn(ALIASES, lower) ? (ALIASES[lower] as string) : lower,
  );
  if (name !== null && name !== "replacement") return name;
  throw badOption(
    "encoding",
    label,
    'the name of an encoding, such as "windows-1251", "gbk", "shift_jis" or "euc-kr"',
  );
}

function lineAt(text: string, index: number): number {
  return cleanText(text.slice(0, index)).split("\n").length;
}

/**
 * Where the first character of two bytes stands, if all that is not ASCII pairs up as in GBK, cp949 or cp932. Western
 * text seldom does, but for an apostrophe, a dash or an ellipsis between two letters.
 */
function firstDoubleByte(bytes: Buffer): number {
  const text = bytes.toString("latin1");
  const pairsUp = (pair: RegExp): boolean => !/[\x80-\xff]/.test(text.replace(pair, ""));
  if (pairsUp(/[\xa1-\xfe]{2}/g)) return text.search(/[\xa1-\xfe]/);
  const isCp932 = pairsUp(/[\x81-\x9f][\x40-\xfc]/g);
  return isCp932 ? text.search(/(?!(?<=[a-z\d])[\x85\x92\x96\x97][a-z])[\x81-\x9f]/i) : -1;
}

/** No code page can be told from the others for sure, so the text stays as it is read, and the author is told. */
function warnIfNotWestern(bytes: Buffer, path: string): void {
  const text = new (decoders().TextDecoder)("windows-1252").decode(bytes);
  const odd = text.search(NOT_WESTERN);
  const at = odd < 0 ? firstDoubleByte(bytes) : odd;
  // What has control characters is no text at all.
  if (at < 0 || /[\0-\b]/.test(text)) return;
  warnOnce(
    path,
    "encoding",
    `${path}:${lineAt(text, at)}: the file is not in UTF-8, so it is read as windows-1252, but it seems to be in another code page and may come out garbled. Save it as UTF-8, or set the encoding option, as in { encoding: "windows-1251" }.`,
  );
}

/** UTF-16 with no byte-order mark shows by the zero halves of its ASCII characters. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  // Other text may hold a stray zero byte, and is then otherwise valid UTF-8.
  if (Math.max(even, odd) * 8 < sample.length && isUtf8(bytes)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Refuses UTF-8 with stray bytes in it, which no one encoding would read right. */
function refuseMixed(bytes: Buffer, path: string): void {
  const text = bytes.toString();
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, "").length;
  if (!text.startsWith("\ufeff") && count(/[\u0080-\ufffc]/g) <= count(/\ufffd/g)) return;
  const line = lineAt(text, text.indexOf("\ufffd"));
  throw new ToolipsError(
    "BAD_ENCODING",
    `${path}:${line}: the file is in UTF-8, but a character in this line is not. Type it again, and save as UTF-8. If the file is in a code page, name that in the encoding option.`,
  );
}

function checkNamed(bytes: Buffer, encoding: string, path: string): string {
  const { TextDecoder } = decoders();
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return encoding;
  } catch (cause) {
    const text = new TextDecoder(encoding).decode(bytes);
    const message = `${path}:${lineAt(text, text.indexOf("\ufffd"))}: this line is not in ${encoding}, which the encoding option names. Name the encoding that the file was saved in.`;
    throw new ToolipsError("BAD_ENCODING", message, { cause });
  }
}

function encodingOf(bytes: Buffer, declares: Declares, path: string, named: string | undefined): string {
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") {
    throw new ToolipsError("BAD_ENCODING", `${path} is in UTF-32. Save it as UTF-8, UTF-16 or windows-1252.`);
  }
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  if (named !== undefined && !start.startsWith("efbbbf")) return checkNamed(bytes, named, path);
  const utf16 = unmarkedUtf16(bytes);
  if (utf16) return utf16;
  // Bytes beyond ASCII are hardly ever valid UTF-8 by chance, whereas a declaration is often stale.
  if (isUtf8(bytes)) return "utf-8";
  const head = bytes.toString("latin1", 0, 200);
  let label = (declares === "css" ? CSS_DECLARATION : XML_DECLARATION).exec(head)?.[2];
  if (declares === "html") label ??= sniffer()(bytes);
  const declared = label === undefined ? null : decoders().normalizeEncoding(label);
  if (declared !== null && !/^(utf-|replacement|windows-1252)/.test(declared)) return declared;
  refuseMixed(bytes, path);
  warnIfNotWestern(bytes, path);
  return "windows-1252";
}

function declareUtf8(text: string, declares: Declares): string {
  const fix = (all: string, before: string, label: string): string =>
    /^utf-8$/i.test(label) ? all : `${before}utf-8`;
  if (declares === "css") return text.replace(CSS_DECLARATION, fix);
  const fixed = text.replace(XML_DECLARATION, fix);
  if (declares !== "html") return fixed;
  return fixed.replace(META_OR_RAW, (found) =>
    /^<meta(\s+charset|.*\shttp-equiv\s*=\s*["']?content-type|[^"']*(?:"[^"]*"[^"']*)*\scharset)/is.test(
      found,
    )
      ? found.replace(/(charset\s*=\s*["']?)([\w.:-]+)/i, fix)
      : found,
  );
}

/** Decodes a file. The text has no byte-order mark, has line feeds only, and declares itself as UTF-8. */
export function decodeText(bytes: Buffer, declares: Declares, path: string, named?: string): string {
  const encoding = encodingOf(bytes, declares, path, named);
  const text = encoding === "utf-8" ? bytes.toString() : new (decoders().TextDecoder)(encoding).decode(bytes);
  return declareUtf8(cleanText(text), declares);
}

/** Drops byte-order marks from the start, and turns every kind of line end into a line feed. */
export function cleanText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}
