// What a modifier may not do to a page, because a browser would then hold another tree than the mirror.
import { ToolipsError } from "../../base/error.ts";
import { OPAQUE_TAGS, UNPARSED_TAGS, VOID_TAGS } from "../../components/html/facts.ts";
import { enter, FOREIGN, misplaced, NO_TEXT, type Tag, tagOf } from "../../components/html/nesting.ts";
import type { MirrorNode } from "./node.ts";
import { split, tagIn } from "./scan.ts";

/** Names an element in a message. */
export function label({ tag, name }: MirrorNode): string {
  return name === undefined ? `<${tag}>` : `<${tag} id=${JSON.stringify(name)}>`;
}

export function unchangeable(node: MirrorNode): ToolipsError {
  return new ToolipsError(
    "UNSAFE_TARGET",
    `A modifier cannot change ${label(node)}. Remove it and add another.`,
  );
}

/** Refuses an element whose children a modifier cannot change. */
export function checkContainer(node: MirrorNode): void {
  const { tag } = node;
  if (OPAQUE_TAGS.has(tag) || tag === "html") throw unchangeable(node);
  if (!VOID_TAGS.has(tag) && !UNPARSED_TAGS.has(tag)) return;
  const advice = tag === "input" ? " Use setValue for what it holds." : "";
  throw new ToolipsError("VOID_ELEMENT", `${label(node)} can have no text or children.${advice}`);
}

/** Refuses the elements that every page has. */
export function checkRemovable(node: MirrorNode): void {
  if (node.parent?.parent) return;
  throw new ToolipsError("BAD_TARGET", `${label(node)} must stay on the page. Change its children instead.`);
}

/** Refuses a move into the element itself, or to where a parser would not read it as it is now. */
export function checkMove(node: MirrorNode, parent: MirrorNode): void {
  checkRemovable(node);
  if (node.contains(parent)) {
    const why = `${label(node)} cannot move into ${label(parent)}, which is itself or inside it.`;
    throw new ToolipsError("CYCLE", why);
  }
  const [tag, within] = parent.place;
  checkFit(node.html, tag, within);
  const [, before] = (node.parent as MirrorNode).place;
  if ((before & FOREIGN) !== (within & FOREIGN)) throw misplaced(node.tag, parent.tag);
}

/** Checks HTML that was written for no place in particular against the place where it is to stand. */
export function checkFit(html: string, parent: Tag, within: number): void {
  const { pieces, tail } = split(html);
  if (within & NO_TEXT && /[^ \t\n\f]/.test(tail + pieces.map(({ lead }) => lead).join(""))) {
    throw misplaced("#text", parent.name);
  }
  for (const { open, content } of pieces) {
    const tag = tagOf(tagIn(open));
    const inner = enter(tag, parent, within);
    if (content.includes("<") && !OPAQUE_TAGS.has(tag.name)) checkFit(content, tag, inner);
  }
}
