// Shows what the server rendered, indented so that it can be read.
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { languageOf } from "./languages.ts";

let view: EditorView | undefined;

function linesOf(node: Node, indent: string): string[] {
  if (!(node instanceof Element)) {
    const holder = node.ownerDocument?.createElement("div");
    holder?.append(node.cloneNode());
    return [indent + (holder?.innerHTML.trim() ?? "")].filter((line) => line.trim());
  }
  const isStyle = node.localName === "style";
  if (!isStyle && (node.childElementCount === 0 || node.localName === "pre"))
    return [indent + node.outerHTML];
  const close = `</${node.localName}>`;
  const open = (node.cloneNode() as Element).outerHTML.slice(0, -close.length);
  const inside = isStyle
    ? (node.innerHTML.replace(/\s+/g, " ").match(/[^\s}][^}]*[\s}]*/g) ?? []).map(
        (rule) => `${indent}  ${rule}`,
      )
    : [...node.childNodes].flatMap((child) => linesOf(child, `${indent}  `));
  return [indent + open, ...inside, indent + close];
}

export function showHtml(parent: HTMLElement, html: string): void {
  const { doctype, documentElement, head, body } = new DOMParser().parseFromString(html, "text/html");
  const nodes = doctype ? [documentElement] : [...head.childNodes, ...body.childNodes];
  const doc = (doctype ? "<!doctype html>\n" : "") + nodes.flatMap((node) => linesOf(node, "")).join("\n");
  const extensions = [
    languageOf("page.html"),
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({ "aria-label": "Rendered HTML" }),
  ];
  view ??= new EditorView({ parent, extensions });
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: doc } });
}
