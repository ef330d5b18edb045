import type { Node } from "@babel/types";

/** A doc comment: Markdown, then its `@tags` in order. */
export interface DocComment {
  text: string;
  tags: { name: string; text: string }[];
}

/** The doc comment that stands directly before `node`. */
export function commentOf(node: Node): DocComment | undefined {
  const block = node.leadingComments?.findLast(
    ({ type, value }) => type === "CommentBlock" && /^\*(?!\*)/.test(value),
  );
  if (!block || /@(license|packageDocumentation|module|fileoverview)\b/.test(block.value)) return undefined;
  const comment: DocComment = { text: "", tags: [] };
  let section: { text: string } = comment;
  let fenced = false;
  for (const line of block.value.split("\n").map((line) => line.replace(/^\s*\* ?/, ""))) {
    const [, name, text = ""] = (!fenced && /^\s?@(\w+)(?:\s+(.*))?$/.exec(line)) || [];
    if (name) {
      const tag = { name, text };
      comment.tags.push(tag);
      section = tag;
    } else section.text += `\n${line}`;
    if (/^\s*(```|~~~)/.test(name ? text : line)) fenced = !fenced;
  }
  for (const part of [comment, ...comment.tags]) part.text = part.text.trim();
  return comment;
}

/** Whether its author marked a declaration as no part of the public interface. */
export function isHidden(comment: DocComment | undefined): boolean {
  return comment?.tags.some(({ name }) => /^(internal|private|hidden|ignore)$/.test(name)) ?? false;
}
