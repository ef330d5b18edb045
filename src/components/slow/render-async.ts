import { type Child, flatten } from "../element/servable.ts";
import { renderExpanded } from "../render/render.ts";
import { Settler } from "./settler.ts";

/**
 * Renders to a string of HTML as `render` does, once all promises, deferred parts and loads among the children have
 * settled. It waits for them all at once.
 *
 * @example
 * await renderAsync(p(Promise.resolve("1 < 2"))); // "<p>1 &lt; 2</p>"
 */
export async function renderAsync(...children: Child[]): Promise<string> {
  return renderExpanded(await new Settler((error) => console.error(error)).settle(flatten(children)));
}
