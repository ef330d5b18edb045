// Shows TypeScript's Markdown: blocks of code, and paragraphs with code in them. All of it becomes text nodes.
import { typescriptLanguage } from "@codemirror/lang-javascript";
import { highlightCode } from "@lezer/highlight";
import { element } from "../element.ts";
import { colours } from "../languages.ts";

function codeBlock(text: string): HTMLElement {
  const block = element("pre", "");
  // TypeScript puts the kind of a name before its declaration, which no parser expects.
  const [, kind = "", code = ""] = /^(\([a-z ]+\) )?(.*)$/s.exec(text) ?? [];
  if (kind !== "(alias) ") block.append(element("span", "faint", kind));
  highlightCode(
    code,
    typescriptLanguage.parser.parse(code),
    colours,
    (piece, classes) => block.append(element("span", classes, piece)),
    () => block.append("\n"),
  );
  return block;
}

function paragraph(text: string): HTMLElement {
  const pieces = text
    .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
    .replace(/\{@link (\S+?) ?\}/g, "`$1`")
    .split(/(`[^`]+`|\*@\w+\*)/)
    .map((piece, at) => {
      if (at % 2 === 0) return piece;
      return piece.startsWith("`")
        ? element("code", "", piece.slice(1, -1))
        : element("span", "faint", piece.slice(1, -1));
    });
  return element("p", "", ...pieces);
}

export function documentation(markdown: string): HTMLElement {
  const blocks = markdown.split(/^```\w*\n([\s\S]*?)\n```$/m).flatMap((part, at) => {
    if (at % 2 === 1) return codeBlock(part);
    return part.split(/\n\s*\n/).flatMap((text) => (text.trim() ? paragraph(text.trim()) : []));
  });
  return element("div", "documentation", ...blocks);
}
