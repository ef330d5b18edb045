// What can be known of Markup without turning it into Components, so that it stays compiled on a live page.
import type { Content } from "../element/servable.ts";
import type { Tag } from "../html/nesting.ts";

/** The method by which Markup gives its outline for a place, if it has one there. */
export const OUTLINE: unique symbol = Symbol.for("toolips.outline");

/** The top level of compiled Markup. Markup that has a hole at its top level has no outline. */
export interface Outline {
  /** The tag of each element. */
  readonly tags: readonly Tag[];
  /** The tag that they all have, if there is no text beside them but white space. */
  readonly tag: Tag | undefined;
  /** The first element's name: `undefined` if it has none, and `null` if that depends on a value. */
  readonly name: string | undefined | null;
  /** Whether it is an `html` element that holds one `head`, one `body` and nothing else. */
  readonly isDocument: boolean;
  /** Whether its text closes all that it opens and nothing else, so that it reads the same inside other text. */
  readonly isClosed: () => boolean;
}

/** Makes an outline from top-level elements and text. */
export function outlineFrom(
  roots: readonly (Tag | string)[],
  name: Outline["name"],
  isDocument = false,
  isClosed = (): boolean => true,
): Outline {
  const tags = roots.filter((root) => typeof root !== "string");
  const isUniform = roots.every((root) => (typeof root === "string" ? isBlank(root) : root === tags[0]));
  return { tags, tag: isUniform ? tags[0] : undefined, name, isDocument, isClosed };
}

/** The outline of Markup that can be written at a place from its compiled text. */
export function outlineOf(content: Content, parent: Tag, within: number): Outline | undefined {
  if (typeof content === "string") return undefined;
  return (content as { [OUTLINE]?(parent: Tag, within: number): Outline | undefined })[OUTLINE]?.(
    parent,
    within,
  );
}

/** Whether content is text that a parser takes for white space. */
export function isBlank(content: Content): boolean {
  return typeof content === "string" && !/[^ \t\n\f]/.test(content);
}
