import { TOP } from "../html/nesting.ts";
import { resolve } from "../render/resolve.ts";
import { type Content, isComponent } from "./servable.ts";

/** Gives the key to the element that a function made, which may be shared and so is not changed. */
export function withKey(content: Content[], key: unknown): Content[] {
  const parts = resolve(content, TOP, 0, 0, "all");
  const first = parts.find(isComponent);
  return parts.map((part) =>
    first && part === first ? first.withChildren(first.children).set("key", key as string) : part,
  );
}
