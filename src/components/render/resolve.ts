import { type Content, isComponent, PARTS } from "../element/servable.ts";
import type { Tag } from "../html/nesting.ts";
import { expand, RenderContext } from "./expand.ts";
import { type Outline, outlineOf } from "./outline.ts";

interface HasParts {
  [PARTS]?(parent: Tag, within: number, live: boolean): Content[];
}

/**
 * Brings the top level of some content into view, in a new list. Each Servable of the app's own is replaced with
 * what it stands for, and `opens` says which Markup is replaced with its parts. For a live page it is a function,
 * which picks by its outline the Markup that stays as it is.
 */
export function resolve(
  all: readonly Content[],
  parent: Tag,
  within: number,
  depth: number,
  opens: "none" | "all" | ((outline: Outline) => boolean),
  shared = new RenderContext(),
): Content[] {
  const resolved: Content[] = [];
  const add = (one: Content): void => {
    const parts = typeof one === "string" || opens === "none" ? undefined : (one as HasParts)[PARTS];
    const isLive = typeof opens === "function";
    const outline = parts && isLive ? outlineOf(one, parent, within) : undefined;
    if (parts === undefined || (isLive && outline && opens(outline))) resolved.push(one);
    else parts.call(one, parent, within, isLive).forEach(add);
  };
  for (const one of all) {
    if (typeof one === "string" || isComponent(one)) resolved.push(one);
    else expand([one], shared, depth).forEach(add);
  }
  return resolved;
}
