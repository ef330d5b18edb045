// HTML to Markdown. What Markdown has no form for is reduced to its text.
import { defaultTreeAdapter as adapter, type DefaultTreeAdapterTypes as Tree } from "parse5";
import type { Child } from "../../components/element/servable.ts";
import { words } from "../../components/html/facts.ts";
import { TOP } from "../../components/html/nesting.ts";
import { parseTree } from "../../components/html/parse-tree.ts";
import { render } from "../../components/render/render.ts";
import { attributeOf, fenceFor, HIDDEN, inline, plainText } from "./to-markdown-inline.ts";

const BLOCKS = words(
  "address article aside blockquote caption dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre search section summary table tr ul",
);
const LISTS = words("menu ol ul");
/** With a tenth digit, a number no longer marks an item. */
const LAST_NUMBER = 999_999_999;

function elementsOf(parent: Tree.Element, name: RegExp): Tree.Element[] {
  return parent.childNodes.filter((node): node is Tree.Element => name.test(node.nodeName));
}

function indent(text: string, first: string, rest: string): string {
  const lines = text.split("\n").map((line, index) => [index === 0 ? first : rest, line] as const);
  return lines.map(([prefix, line]) => (line === "" ? prefix.trimEnd() : prefix + line)).join("\n");
}

function codeBlock(pre: Tree.Element): string {
  const code = plainText(pre).replace(/([^\n])$/, "$1\n");
  const classes = attributeOf(elementsOf(pre, /^code$/)[0] ?? pre, "class") ?? "";
  const language = /(?:^|\s)language-([^\s`]+)/.exec(classes)?.[1] ?? "";
  const fence = fenceFor(code, 3);
  return `${fence}${language.replace(/[\\&]/g, "\\$&")}\n${code}${fence}`;
}

/** The content of each item. What stands between items, as a list typed straight into a list, joins the one before. */
function itemsOf(nodes: readonly Tree.ChildNode[], items: Tree.ChildNode[][] = []): Tree.ChildNode[][] {
  for (const node of nodes) {
    const last = items.at(-1);
    if (node.nodeName === "li") items.push([...(node as Tree.Element).childNodes]);
    else if (standsAlone(node) && !LISTS.has(node.tagName) && elementsOf(node, /^li$/).length > 0) {
      itemsOf(node.childNodes, items);
    } else if (last) last.push(node);
    else if (inline([node]) !== "") items.push([node]);
  }
  return items;
}

/** `follows` is true for every other one of several lists in a row, which another marker keeps apart. */
function list(element: Tree.Element, follows: boolean): string {
  const items = itemsOf(element.childNodes);
  const start = Number(/^\d{1,9}$/.exec(attributeOf(element, "start") ?? "")?.[0] ?? 1);
  const isLoose = items.some((item) => item.some(({ nodeName }) => nodeName === "p"));
  const written = items.map((item, index) => {
    const marker =
      element.tagName === "ol"
        ? `${Math.min(start + index, LAST_NUMBER)}${follows ? ")" : "."} `
        : follows
          ? "+ "
          : "- ";
    return indent(blocks(item, !isLoose), marker, " ".repeat(marker.length));
  });
  return written.join(isLoose ? "\n\n" : "\n");
}

function table(element: Tree.Element): string {
  const sections = elementsOf(element, /^t(head|body|foot)$/);
  const rows = sections
    .flatMap((section) => elementsOf(section, /^tr$/))
    .map((row) => elementsOf(row, /^t[hd]$/));
  const caption = blocks(elementsOf(element, /^caption$/));
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (width === 0) return caption;
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const cellText = (cell: Tree.Element | undefined): string =>
    inline(cell?.childNodes ?? [], true).replaceAll("|", "\\|");
  const head = Array.from({ length: width }, (_, index) => rows[0]?.[index]);
  const rule = head.map((cell) => {
    const hints = cell ? `${attributeOf(cell, "align")} ${attributeOf(cell, "style")}` : "";
    const align = /(?:^|text-align:\s*)(left|center|right)/.exec(hints)?.[1];
    return `${align === "left" || align === "center" ? ":" : ""}---${align === "right" || align === "center" ? ":" : ""}`;
  });
  const lines = [
    line(head.map(cellText)),
    line(rule),
    ...rows.slice(1).map((row) => line(row.map(cellText))),
  ];
  return (caption && `${caption}\n\n`) + lines.join("\n");
}

function block(element: Tree.Element): string {
  const { tagName, childNodes } = element;
  if (/^h[1-6]$/.test(tagName)) {
    return `${"#".repeat(Number(tagName[1]))} ${inline(childNodes, true).replace(/ (#+)$/, " \\$1")}`.trimEnd();
  }
  if (tagName === "hr") return "***";
  if (tagName === "pre") return codeBlock(element);
  if (tagName === "table") return table(element);
  return tagName === "blockquote" ? indent(blocks(childNodes), "> ", "> ") : blocks(childNodes);
}

/** Whether a node is a block, or an element with no meaning in Markdown that has one inside it. */
function standsAlone(node: Tree.ChildNode): node is Tree.Element {
  if (BLOCKS.has(node.nodeName)) return true;
  if (!adapter.isElementNode(node) || node.tagName === "a" || HIDDEN.has(node.tagName)) return false;
  return node.childNodes.some(standsAlone);
}

/** In a `tight` list item, blocks that can follow a line directly do so. */
function blocks(nodes: readonly Tree.ChildNode[], tight = false): string {
  let text = "";
  let run: Tree.ChildNode[] = [];
  let last = "";
  let follows = false;
  const add = (written: string, name: string): void => {
    if (written === "") return;
    const joinsLine = /^(pre|h\d|hr)$/.test(last) || /^(```|[#>]|[-+] \S|1[.)] \S|\*\*\*$)/.test(written);
    text += text && (tight && joinsLine && !(name === "blockquote" && last === name) ? "\n" : "\n\n");
    text += written;
    last = name;
  };
  for (const node of nodes) {
    if (!standsAlone(node)) {
      run.push(node);
      continue;
    }
    add(inline(run), "#text");
    run = [];
    follows = LISTS.has(node.tagName) && last === node.tagName && !follows;
    add(LISTS.has(node.tagName) ? list(node, follows) : block(node), node.tagName);
  }
  add(inline(run), "#text");
  return text;
}

/**
 * Writes content as Markdown. Text is escaped, so `markdown` reads it back as the same text.
 *
 * @example
 * toMarkdown(h1({ text: "Title" }), p({}, "Some ", em({ text: "words" }))); // "# Title\n\nSome *words*\n"
 */
export function toMarkdown(...children: Child[]): string {
  const text = blocks(parseTree(render(...children), TOP, 0));
  return text && `${text}\n`;
}
