import { css } from "@codemirror/lang-css";
import { html } from "@codemirror/lang-html";
import { javascript } from "@codemirror/lang-javascript";
import { markdown } from "@codemirror/lang-markdown";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { isCode } from "../types/questions.ts";

/** The colours are the page's own variables, so they follow light and dark. */
export const colours: HighlightStyle = HighlightStyle.define([
  { tag: [tags.keyword, tags.tagName, tags.processingInstruction], color: "var(--keyword)" },
  { tag: [tags.string, tags.regexp, tags.monospace], color: "var(--string)" },
  { tag: [tags.number, tags.bool, tags.null, tags.atom, tags.unit, tags.color], color: "var(--number)" },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.link],
    color: "var(--call)",
  },
  { tag: [tags.typeName, tags.className, tags.attributeName], color: "var(--type)" },
  { tag: [tags.punctuation, tags.operator, tags.angleBracket, tags.documentMeta], color: "var(--faint)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: [tags.heading, tags.strong], fontWeight: "700" },
  { tag: tags.emphasis, fontStyle: "italic" },
]);

function parserOf(path: string): Extension {
  if (isCode(path)) return javascript({ typescript: true, jsx: path.endsWith("x") });
  if (/\.(html?|svg)$/i.test(path)) return html();
  if (/\.(md|markdown)$/i.test(path)) return [markdown(), EditorView.lineWrapping];
  if (/\.json$/i.test(path)) return javascript();
  return /\.css$/i.test(path) ? css() : [];
}

export function languageOf(path: string): Extension {
  return [parserOf(path), syntaxHighlighting(colours)];
}
