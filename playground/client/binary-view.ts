import type { Extension } from "@codemirror/state";
import { EditorView, showPanel } from "@codemirror/view";
import { element } from "./element.ts";

/** Stands in the editor for a file that is not text. It shows a picture, and says how to use the file. */
export function binaryView(path: string, url: string): Extension {
  const usage = `asset(new URL(${JSON.stringify(`./${path}`)}, import.meta.url))`;
  const dom = element(
    "figure",
    "binary",
    element("figcaption", "", "In app.ts, its address is", element("code", "", usage)),
  );
  if (url.startsWith("data:image/")) dom.prepend(Object.assign(new Image(), { src: url, alt: path }));
  return [
    EditorView.editable.of(false),
    EditorView.editorAttributes.of({ class: "shows-binary" }),
    showPanel.of(() => ({ dom, top: true })),
  ];
}
