// The Markdown for what stands within a line.
import { defaultTreeAdapter as adapter, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { words } from "../../components/html/facts.ts";

/** Elements whose content a reader does not see as text. */
export const HIDDEN = words("head iframe noembed noframes script style template title");

const SIGNS = new Map(
  Object.entries({ em: "*", i: "*", strong: "**", b: "**", del: "~~", s: "~~", strike: "~~" }),
);
const SEPARATE = /^(p|div|li|h[1-6]|t[dh]|d[dt]|pre|blockquote|option)$/;
// These stand in while a line is put together, for characters that its text never holds.
const BREAK = "\r";
const OPEN = "\0(";
const CLOSE = "\0)";

/** The value of an attribute of a parsed element. */
export function attributeOf(element: Tree.Element, name: string): string | undefined {
  return element.attrs.find((attribute) => attribute.name === name)?.value;
}

/** The text inside a node, with a line feed for each `br`. */
export function plainText(node: Tree.ChildNode): string {
  if (adapter.isTextNode(node)) return node.value;
  if (node.nodeName === "br") return "\n";
  return adapter.isElementNode(node) ? node.childNodes.map(plainText).join("") : "";
}

/** A run of backticks longer than any in the code. */
export function fenceFor(code: string, least: number): string {
  return "`".repeat((code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function escapeText(text: string): string {
  return text
    .replace(/[ \t\n\f\r]+/g, " ")
    .replace(/[\\`*[\]<~]|&(?=#|\w+;|\w*$)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&");
}

function codeSpan(element: Tree.Element): string {
  const code = plainText(element).replace(/[\n\r]/g, " ");
  const pad =
    /^`|`$/.test(code) || (code.startsWith(" ") && code.endsWith(" ") && code.trim() !== "") ? " " : "";
  const fence = fenceFor(code, 1);
  // Its spaces must outlast the folding of those around it.
  return code && (fence + pad + code + pad + fence).replaceAll(" ", "\n");
}

function target(element: Tree.Element, attribute: string): string {
  const escapeIn = (text: string): string => text.replace(/[\\"<>()]|&(?=#?\w+;)/g, "\\$&");
  const url = escapeIn((attributeOf(element, attribute) ?? "").replace(/[\t\n\r]/g, "")).replace(
    /[\0- ]/g,
    encodeURI,
  );
  const title = attributeOf(element, "title");
  const titled = title ? ` "${escapeIn(title).replace(/[\n\r]/g, (end) => `&#${end.charCodeAt(0)};`)}"` : "";
  return `(${url || (titled && "<>")}${titled})`;
}

function emphasis(text: string, signs: string): string {
  const start = text.length - text.trimStart().length;
  const core = text.trim();
  if (core === "") return text;
  return `${text.slice(0, start)}${OPEN}${signs}\0${core}${CLOSE}${signs}\0${text.slice(start + core.length)}`;
}

function joinNodes(nodes: readonly Tree.ChildNode[]): string {
  const parts = nodes.map(writeNode).filter((part) => part !== "");
  // Before a link, a plain exclamation mark would make it an image.
  return parts
    .map((part, index) => (parts[index + 1]?.startsWith("[") ? part.replace(/!$/, "\\!") : part))
    .join("");
}

function writeNode(node: Tree.ChildNode): string {
  if (adapter.isTextNode(node)) return escapeText(node.value);
  if (!adapter.isElementNode(node) || HIDDEN.has(node.tagName)) return "";
  const name = node.tagName;
  if (name === "br") return BREAK;
  if (name === "code" || name === "kbd" || name === "samp") return codeSpan(node);
  if (name === "img") return `![${escapeText(attributeOf(node, "alt") ?? "")}]${target(node, "src")}`;
  if (name === "input" && attributeOf(node, "type") === "checkbox") {
    return attributeOf(node, "checked") === undefined ? "[ ] " : "[x] ";
  }
  const text = joinNodes(node.childNodes);
  if (name === "a" && attributeOf(node, "href") !== undefined) return `[${text}]${target(node, "href")}`;
  const signs = SIGNS.get(name);
  return signs ? emphasis(text, signs) : SEPARATE.test(name) ? ` ${text} ` : text;
}

/** Signs between a letter and punctuation neither open nor close, unless the letter is written as an entity. */
function settleSigns(text: string): string {
  const entity = (letter: string): string => `&#${letter.codePointAt(0)};`;
  return text
    .replace(/\0\)([*~]+)\0\0\(\1\0/g, "")
    .replace(/[^\s\p{P}\p{S}\0](?=(?:\0\([*~]+\0)+[\p{P}\p{S}])/gu, entity)
    .replace(
      /([\p{P}\p{S}](?:\0\)[*~]+\0)+)([^\s\p{P}\p{S}\0])/gu,
      (_, signs: string, letter: string) => signs + entity(letter),
    )
    .replace(/\0[()]([*~]+)\0/g, "$1");
}

/** Escapes what would begin a block at the start of a line. */
function guardLine(line: string): string {
  return line
    .replace(/^ | $/g, "")
    .replace(/^\s|\s$/g, (space) => `&#${space.charCodeAt(0)};`)
    .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2")
    .replace(/^[-+#>=]/, "\\$&");
}

/** Writes nodes as one paragraph, or with `oneLine` as the text of a heading or a cell. */
export function inline(nodes: readonly Tree.ChildNode[], oneLine = false): string {
  const text = settleSigns(joinNodes(nodes));
  const lines = (oneLine ? text.replaceAll(BREAK, " ") : text)
    .replace(/ {2,}/g, " ")
    .split(BREAK)
    .map(guardLine);
  while (lines.at(-1) === "") lines.pop();
  // Under another line, a row of dashes and bars would make a table of the two.
  const guarded = lines.map((line, index) => (index > 0 ? line.replace(/^[|:]/, "\\$&") : line));
  return guarded.map((line) => line.replaceAll("\n", " ")).join("\\\n");
}
