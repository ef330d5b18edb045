import { areContent, type Child, type Content, flatten } from "../element/servable.ts";
import { TOP } from "../html/nesting.ts";
import { addAssets, assetsOf, isDocument } from "./assets.ts";
import { expand, inUse } from "./expand.ts";
import { Output } from "./output.ts";
import { write, writeAll } from "./serialize.ts";

/**
 * Renders to a string of HTML. A whole document also gets the CSS that its Components carry and, if it
 * has client callbacks, the script that runs them.
 *
 * @example
 * render(p({ text: "1 < 2" })); // "<p>1 &lt; 2</p>"
 */
export function render(...children: Child[]): string {
  const content = areContent(children) ? (children as Content[]) : flatten(children);
  return renderExpanded(inUse.views ? expand(content) : content);
}

/** `render`, for content whose views have run. */
export function renderExpanded(content: readonly Content[]): string {
  const out = new Output();
  // One part needs no loop, which saves a twentieth of the time of a very small page.
  const html =
    content.length === 1 ? write(content[0] as Content, out, TOP, 0, 0) : writeAll(content, out, TOP, 0, 0);
  if (out.css === undefined && !out.needsClient) return html;
  return isDocument(html) ? addAssets(html, assetsOf(out)) : html;
}
