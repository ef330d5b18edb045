// The rule for when an element is the same element, as docs/live-pages.md states it. The server's diff, the
// client's comparison and the addressing of events all use this file, each on its own kind of tree.
import { IGNORE_ATTRIBUTE, KEY_ATTRIBUTE, OPAQUE_TAGS } from "./facts.ts";

/** How to read one kind of tree. */
export interface Tree<Node> {
  tag(node: Node): string;
  attribute(node: Node, name: string): string | undefined;
  /** All the text inside. */
  text(node: Node): string;
  /** The texts and elements directly inside, in order. */
  parts(node: Node): Iterable<Node | string>;
}

/** An element is known by its first few marks, so a large one costs no more than a small one. */
export const MOST_MARKS = 12;
/** A mark keeps this many characters from each end of a long text. */
export const MARK_END = 32;

/**
 * What an element must keep to stay the same element: its tag; a field's `type` and `name`; the value of an
 * option, checkbox or radio button; and its key, or else its name.
 */
export function identityOf<Node>(tree: Tree<Node>, node: Node): string {
  const tag = tree.tag(node);
  const label = labelOf(tree.attribute(node, KEY_ATTRIBUTE), tree.attribute(node, "id"));
  if (!/^(input|select|textarea|option)$/.test(tag)) return tag + label;
  const value = tree.attribute(node, "value");
  const type = tree.attribute(node, "type") ?? "text";
  // With a key or a name, a password field that turns plain is "show password", and no other field.
  const kind = label && type === "password" ? "text" : type;
  const isChoice = !label && /^(checkbox|radio)$/.test(type);
  const choice = tag === "option" ? (value ?? tree.text(node)) : isChoice ? value : "";
  return tag + JSON.stringify([kind, tree.attribute(node, "name"), choice]) + label;
}

/** What a key, or else a name, adds to a tag. Revision 1 of the protocol knows even a field by those two alone. */
export function labelOf(key: string | undefined, name: string | undefined): string {
  return key === undefined ? (name ? `#${name}` : "") : `=${key}`;
}

/**
 * What a named element must keep to stay the same element anywhere on the page: its identity, and the keys
 * around it. A key holds only among siblings, so the name of its list counts too.
 */
export function scopeOf<Node>(
  tree: Tree<Node>,
  node: Node,
  parentOf: (node: Node) => Node | undefined,
): string {
  let scope = identityOf(tree, node);
  for (let above = parentOf(node); above; above = parentOf(above)) {
    if (tree.attribute(above, KEY_ATTRIBUTE) === undefined) continue;
    const list = tree.attribute(above, "id") ? undefined : parentOf(above);
    scope += `<${identityOf(tree, above)}<${(list && tree.attribute(list, "id")) ?? ""}`;
  }
  return scope;
}

/**
 * What tells an element from siblings of the same identity. Each mark begins with its kind: `<` for an identity
 * that is more than a tag, `=` for a value, and a space for a text or a URL. Classes, styles and states such as
 * `checked` pass from row to row, and so are no marks.
 */
export function marksOf<Node>(tree: Tree<Node>, node: Node, marks: string[] = []): string[] {
  const add = (kind: string, text = ""): unknown =>
    text.trim() &&
    marks.length < MOST_MARKS &&
    marks.push(kind + (text.length > 2 * MARK_END ? text.slice(0, MARK_END) + text.slice(-MARK_END) : text));
  const read = (name: string): string | undefined => tree.attribute(node, name);
  const tag = tree.tag(node);
  const identity = identityOf(tree, node);
  const isTypedIn = tag === "textarea" || read("contenteditable") !== undefined;
  // The name tells apart two that share a key.
  if (identity !== tag) add("<", identity + (read("id") ?? ""));
  add("=", isTypedIn ? tree.text(node) : read("value"));
  add(" ", read("src") ?? read("href"));
  if (isTypedIn || tag === "select" || OPAQUE_TAGS.has(tag) || read(IGNORE_ATTRIBUTE) !== undefined)
    return marks;
  for (const part of tree.parts(node)) {
    if (typeof part === "string") add(" ", part);
    else marksOf(tree, part, marks);
    if (marks.length === MOST_MARKS) break;
  }
  return marks;
}

/** A mark without what changes while an element stays itself: a value, or the numbers in a text. */
export function wordingOf(mark: string): string {
  return mark[0] === "<" ? mark : mark.replace(/^=.*|-?\d[\d.,]*/gs, "");
}
