// A text whose placeholders and blocks have been found, as each kind's compiler gets it.
import { ToolipsError } from "../base/error.ts";
import { joinKept } from "../components/template/holes/text.ts";
import { MARK, type Pieces, piecesOf, type Slot } from "../components/template/pieces.ts";

/** A placeholder, or a block's tag. Its `index` is -1 if its name is not supplied. */
export interface Placeholder extends Slot {
  readonly name: string;
  readonly typed: string;
  readonly where: string;
  readonly tag?: BlockTag;
  /** Once blocks are paired: the branch in whose rows `index` counts, unless it is outside all blocks. */
  readonly branch?: Branch | undefined;
  /** Once blocks are paired: the block of a tag. The value at `index` is then its Rows. */
  readonly block?: Block;
  /** Whether it stood in a block that has since been typed out. */
  readonly isTypedOut?: boolean;
}

/** What a block's tag says. */
export interface BlockTag {
  readonly step: "open" | "else" | "end";
  readonly word: string;
  /** The names of a loop's item and index. */
  readonly binds: readonly string[];
  /** Whether its name, or the start of its path, is supplied. */
  readonly isSupplied: boolean;
}

/** Where a name's value comes from: one of the supplied values or a loop's item, and then some members. */
export interface Read {
  readonly slot: Placeholder;
  readonly from: number;
  readonly path: readonly string[];
}

/** An `#if` or an `#each`. */
export interface Block {
  readonly subject: Read;
  /** Whether the subject's path begins with a name that is supplied, or with a loop's item. */
  readonly isKnown: boolean;
  /** Where a loop keeps its item, with the index after it. It is -1 for an `#if`. */
  readonly item: number;
  /** Where its Rows go, among the values around it. */
  readonly to: number;
  readonly branches: readonly [body: Branch, otherwise: Branch];
}

/** The text before or after a block's `:else`. Each time that it is written, it has a row of `size` values. */
export interface Branch {
  readonly depth: number;
  size: number;
  /** The length of its own text. */
  weight: number;
  readonly reads: (Read & { readonly to: number })[];
  readonly blocks: Block[];
}

/** Thrown by a compiled text, and given its advice where the supplied names are known. */
export class Unknown extends ToolipsError {
  readonly placeholder: Placeholder;

  constructor(placeholder: Placeholder, advice = "") {
    super("UNKNOWN_NAME", `${placeholder.where}: nothing is supplied for ${placeholder.typed}.${advice}`);
    this.placeholder = placeholder;
  }
}

/** A text in which each placeholder that is supplied, or has braces, has become a mark. */
export class Marked {
  readonly text: string;
  readonly placeholders: readonly Placeholder[];
  /** The file's path, or words for a string. */
  readonly label: string;

  constructor(text: string, placeholders: readonly Placeholder[], label: string) {
    this.text = text;
    this.placeholders = placeholders;
    this.label = label;
  }

  /** Whether it has blocks that are paired. */
  get hasBlocks(): boolean {
    return this.placeholders.some(({ block }) => block);
  }

  /** The first block's tag, or the first hole that a block has written. */
  get firstInBlock(): Placeholder | undefined {
    return this.placeholders.find(({ block, isTypedOut }) => block || isTypedOut);
  }

  /** Splits a part of the text at every mark. */
  split(part: string): Pieces<Placeholder> {
    return piecesOf(part, (number) => this.placeholders[number] as Placeholder);
  }

  /** Splits a part of the text at its holes. An unknown name is an error, except in code. */
  pieces(part: string, inCode: boolean): Pieces<Placeholder> {
    return joinKept(this.split(part), (slot) => {
      if (slot.index < 0 && !inCode) throw new Unknown(slot);
      return slot.index < 0;
    });
  }

  /** A part of the text as it was typed. */
  asTyped(part: string): string {
    if (!part.includes(MARK)) return part;
    return joinKept(this.split(part), () => true).parts[0] as string;
  }
}
