// Pairs the tags of blocks, and decides where each name inside them gets its value. Which tags count depends on
// where they stand, so each kind of text first says that.
import { hasCode, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { mark } from "../../components/template/pieces.ts";
import { warnOnce } from "../files/warnings.ts";
import { type Block, type BlockTag, type Branch, Marked, type Placeholder, type Read } from "../marked.ts";
import { interned } from "../supplied.ts";
import { bindBlocks } from "./rows.ts";

/** Where a mark stands. */
export interface Place {
  /** The same for marks in one element, attribute value or string. */
  readonly within: unknown;
  /** Whether a name that is not supplied stays as typed here. */
  readonly inCode: boolean;
  /** Whether it is in a tag, outside any attribute's value. */
  readonly inTag?: boolean;
  /** In Markdown, whether only tags and indentation come before it on its line, or only tags after it. */
  readonly edge?: "start" | "end" | undefined;
}

/** The place of each mark of a text, in order. Where a mark always stays as typed, there is none. */
export type Survey = (marked: Marked) => readonly (Place | undefined)[];

/** A text whose blocks are paired. */
export interface Paired {
  readonly marked: Marked;
  /** The number of values, with one for each outermost block. */
  readonly count: number;
  /** Runs the blocks, and adds their rows to the values. */
  readonly bind: (values: unknown[]) => unknown[];
}

interface Open {
  readonly slot: Placeholder;
  readonly place: Place;
  /** There is none for a block that stays as typed. */
  readonly block: Block | undefined;
  /** The branch that the text is in now. */
  branch: Branch | undefined;
  hasElse: boolean;
}

function badBlock(slot: Placeholder, problem: string): ToolipsError {
  return new ToolipsError("BAD_BLOCK", `${slot.where}: ${slot.typed} ${problem}`);
}

function described({ slot }: Open): string {
  return `${slot.typed} of line ${slot.where.slice(slot.where.lastIndexOf(":") + 1)}`;
}

function newBranch(depth: number): Branch {
  return { depth, size: 0, weight: 0, reads: [], blocks: [] };
}

class Pairing {
  text = "";
  readonly placeholders: Placeholder[] = [];
  readonly blocks: Block[] = [];
  readonly #count: number;
  readonly #open: Open[] = [];

  constructor(count: number) {
    this.#count = count;
  }

  get #branch(): Branch | undefined {
    return this.#open.at(-1)?.branch;
  }

  write(text: string): void {
    this.text += text;
    if (this.#branch) this.#branch.weight += text.length;
  }

  add(slot: Placeholder, place: Place | undefined): void {
    if (place === undefined) this.write(slot.typed);
    else if (slot.tag === undefined) this.#placeholder(slot, place);
    else if (slot.tag.step === "open") this.#begin(slot, slot.tag, place);
    else this.#continue(slot, slot.tag, place);
  }

  finish(): void {
    const open = this.#open.findLast(({ block }) => block);
    if (open) throw badBlock(open.slot, `is never closed. Add \${/${open.slot.tag?.word}}.`);
  }

  #mark(slot: Placeholder): void {
    this.text += mark(this.placeholders.push(slot) - 1);
  }

  /** How to read a name that begins with a loop's item or index. */
  #local(slot: Placeholder): Read | undefined {
    const [first, ...path] = slot.name.split(".").map(interned);
    for (let at = this.#open.length - 1; at >= 0; at--) {
      const { block, hasElse, slot: opening } = this.#open[at] as Open;
      const position = block && !hasElse ? (opening.tag as BlockTag).binds.indexOf(first as string) : -1;
      if (position >= 0) return { slot, from: (block as Block).item + position, path };
    }
    return undefined;
  }

  #placeholder(slot: Placeholder, place: Place): void {
    const branch = this.#branch;
    const local = this.#local(slot);
    if (slot.typed.startsWith("$$")) this.write(local ? slot.typed.slice(1) : slot.typed);
    else if (!local && slot.index < 0 && (place.inCode || !slot.typed.endsWith("}"))) this.write(slot.typed);
    else if (branch === undefined) this.#mark(slot);
    else {
      const index = branch.size++;
      branch.reads.push({ slot, from: local?.from ?? slot.index, path: local?.path ?? [], to: index });
      this.#mark({ ...slot, index, branch });
    }
  }

  #begin(slot: Placeholder, tag: BlockTag, place: Place): void {
    const outer = this.#branch;
    const local = this.#local(slot);
    const depth = this.#open.length;
    if (!local && !tag.isSupplied && place.inCode) {
      this.write(slot.typed);
      if (depth < limits.depth)
        this.#open.push({ slot, place, block: undefined, branch: outer, hasElse: false });
      return;
    }
    if (depth >= limits.depth) {
      const why = `${slot.where}: blocks nest deeper than limits.depth, which is ${limits.depth}.`;
      throw new ToolipsError("TOO_DEEP", why);
    }
    const level = (outer?.depth ?? 0) + 1;
    const block: Block = {
      subject: local ?? { slot, from: slot.index, path: [] },
      isKnown: local !== undefined || tag.isSupplied,
      item: tag.word === "each" ? this.#count + 2 * (level - 1) : -1,
      to: outer ? outer.size++ : this.#count + this.blocks.length,
      branches: [newBranch(level), newBranch(level)],
    };
    (outer ?? this).blocks.push(block);
    this.#mark({ ...slot, index: block.to, branch: outer, block });
    this.#open.push({ slot, place, block, branch: block.branches[0], hasElse: false });
  }

  #continue(slot: Placeholder, tag: BlockTag, place: Place): void {
    // What stays as typed need not be whole, as where a text explains one tag.
    const isLeftOver = ({ block, place: begun }: Open): boolean => !block && begun.within !== place.within;
    while (this.#open.length > 0 && isLeftOver(this.#open.at(-1) as Open)) this.#open.pop();
    const open = this.#open.at(-1);
    const isTogether = open?.place.within === place.within || (open?.place.edge === "start" && place.edge);
    if (open?.block === undefined || (place.inCode && !open.place.inCode && !isTogether)) {
      if (open === undefined && !place.inCode) {
        const forms = `\${#if name} or \${#each list as item}`;
        throw badBlock(
          slot,
          `belongs to no block. One begins with ${forms}, which take names and never code.`,
        );
      }
      if (open && !open.block && tag.step === "end") this.#open.pop();
      this.write(slot.typed);
      return;
    }
    if (tag.step === "end" && tag.word !== open.slot.tag?.word)
      throw badBlock(slot, `came where ${described(open)} is still open. Close that first.`);
    if (tag.step === "else" && open.hasElse) throw badBlock(slot, `is the second in ${described(open)}.`);
    if (!isTogether) {
      throw badBlock(
        slot,
        `is not in the element, attribute value or string where ${described(open)} began. Close all that the block opens inside it, and nothing else.`,
      );
    }
    const { block } = open;
    this.#open.pop();
    this.#mark({ ...slot, index: block.to, branch: this.#branch, block });
    if (tag.step === "else") this.#open.push({ ...open, branch: block.branches[1], hasElse: true });
  }
}

function pair(marked: Marked, count: number, places: readonly (Place | undefined)[]): Paired {
  const { parts, slots } = marked.split(marked.text);
  const pairing = new Pairing(count);
  pairing.write(parts[0] as string);
  for (const [position, slot] of slots.entries()) {
    pairing.add(slot, places[position]);
    pairing.write(parts[position + 1] as string);
  }
  pairing.finish();
  const { text, placeholders, blocks } = pairing;
  return {
    marked: new Marked(text, placeholders, marked.label),
    count: count + blocks.length,
    bind: (values) => bindBlocks(blocks, values),
  };
}

/**
 * Pairs the blocks of a text that has `count` values. Gives nothing if it has no block's tag. A text in which no
 * block has a supplied name may be meant for another tool, so there tags that make no blocks stay as typed.
 */
export function pairBlocks(marked: Marked, count: number, survey: Survey): Paired | undefined {
  if (!marked.placeholders.some(({ tag }) => tag)) return undefined;
  const places = survey(marked);
  const { slots } = marked.split(marked.text);
  if (slots.some(({ tag }, at) => tag?.isSupplied && places[at])) return pair(marked, count, places);
  try {
    const misplaced = slots.find(({ tag }, at) => tag && places[at]?.inTag && !places[at].inCode);
    if (misplaced) throw badBlock(misplaced, "stands in a tag, outside an attribute's value.");
    return pair(marked, count, places);
  } catch (error) {
    if (!hasCode(error, "BAD_BLOCK")) throw error;
    const { message } = error as ToolipsError;
    warnOnce(marked.label, message, `${message} The tags of this text's blocks stay as typed.`);
    const withoutTags = slots.map(({ tag }, at) => (tag ? undefined : places[at]));
    return pair(marked, count, withoutTags);
  }
}
