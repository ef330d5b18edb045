// The parts of markdown-it that rules work with.
import type MarkdownIt from "markdown-it";

export type Parser = InstanceType<typeof MarkdownIt>;
export type Token = ReturnType<Parser["parse"]>[number];
export type CoreState = InstanceType<Parser["core"]["State"]>;
export type BlockState = InstanceType<Parser["block"]["State"]>;
export type InlineState = InstanceType<Parser["inline"]["State"]>;

/** Where the text of a line begins, after its indentation. */
export function startOf(state: BlockState, line: number): number {
  return (state.bMarks[line] as number) + (state.tShift[line] as number);
}

/** How far a line is indented within its block. It is negative for a line that lies outside. */
export function indentOf(state: BlockState, line: number): number {
  return (state.sCount[line] as number) - state.blkIndent;
}
