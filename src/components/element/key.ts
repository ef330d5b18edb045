import { TOP } from "../html/nesting.ts";
import { keepingViews } from "../render/expand.ts";
import { resolve } from "../render/resolve.ts";
import { type Content, isComponent, Promised, type Servable } from "./servable.ts";

/** A view, or something that stands around views. */
interface TakesKey extends Servable {
  withKey(key: unknown): Servable;
}

const takesKey = (part: Content): part is TakesKey => typeof part === "object" && "withKey" in part;

/** Gives the key to the element or view that a function made, which may be shared and so is not changed. */
export function withKey(content: Content[], key: unknown): Content[] {
  const [only] = content;
  // Most rows with a key are one view. Resolving it would add half to the time of a list of them in `html`.
  if (content.length === 1 && takesKey(only as Content)) return [(only as TakesKey).withKey(key)];
  const parts = resolve(content, TOP, 0, 0, "all", keepingViews());
  const at = parts.findIndex((part) => isComponent(part) || takesKey(part) || part instanceof Promised);
  const first = parts[at];
  if (isComponent(first)) parts[at] = first.keyed(key);
  else if (first instanceof Promised) parts[at] = first.map((settled) => withKey(settled, key));
  else if (first !== undefined) parts[at] = (first as TakesKey).withKey(key);
  return parts;
}
