// htm reads a JSX-like subset of HTML and trusts its input to be balanced. This rewrites what people
// type into that subset: void elements get their slash, most comments and the doctype go, and each run of text
// is set aside behind a number, out of reach of htm's trimming. It also checks the balance.

import { describe, ToolipsError } from "../../base/error.ts";
import type { ErrorCode } from "../../base/error-codes.ts";
import { limits } from "../../base/limits.ts";
import { CODE_TAGS, TEXT_TAGS, UNPARSED_TAGS, VOID_TAGS } from "../html/facts.ts";
import { conditionalContent, isConditional } from "./holes/conditional.ts";
import { MARK, mark, piecesOf, type Slot, unsafeHole } from "./pieces.ts";

/** A template as htm can read it. */
export interface Normalized {
  readonly source: string;
  /** The runs of text, which the source holds by number. */
  readonly texts: readonly string[];
  readonly doctype: string;
  /** The conditional comments, each by the number of the hole that stands for it. */
  readonly comments: ReadonlyMap<number, string>;
  /** The line of each start tag. */
  readonly lines: readonly number[];
}

const MARKUP = /<(?:[a-z\0!?]|\/[a-z\0/>])/gi;
const COMMENT = /<!--(?:-?>|[\s\S]*?--!?>)|<(?:!(?!--)|\?)[^>]*>/y;
const END_TAG = /<\/([^\s>]*)\s*>/y;
const TAG_NAME = /<([^\s/>]+)/y;
const ATTRIBUTE = /[\s/]*([^\s"'<>/=]+)(?:\s*=\s*("[^"]*"|'[^']*'|(?!["'])(?:[^\s>/]|\/(?!>))+))?/y;
const TAG_END = /[\s/]*?(\/?)>/y;
const HOLE = /\0\d+\0/g;

class Normalizer implements Normalized {
  source = "";
  readonly texts: string[] = [];
  doctype = "";
  readonly comments = new Map<number, string>();
  readonly lines: number[] = [];
  readonly #marked: string;
  readonly #holes: number;
  readonly #open: { name: string; at: number }[] = [];
  #at = 0;
  #lastTag = 0;
  #text = "";

  constructor(marked: string) {
    this.#marked = marked;
    this.#holes = marked.split(MARK).length >> 1;
    while (this.#readText(MARKUP)) {
      const second = marked[this.#at + 1];
      if (second === "!" || second === "?") this.#readComment();
      else if (second === "/") this.#readEndTag();
      else this.#readStartTag();
    }
    this.#write("");
    const open = this.#open.at(-1);
    if (open) throw this.#error(`<${open.name}> is never closed. Add its end tag.`, open.at);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#marked);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  /** Reads text up to `stop`, and says whether that came before the end. */
  #readText(stop: RegExp): boolean {
    stop.lastIndex = this.#at;
    const end = stop.exec(this.#marked)?.index;
    this.#text += this.#marked.slice(this.#at, end);
    this.#at = end ?? this.#marked.length;
    return end !== undefined;
  }

  #write(tag: string): void {
    if (this.#text !== "") this.source += this.texts.push(this.#text) - 1;
    this.#text = "";
    this.source += tag;
  }

  #readComment(): void {
    const comment = this.#take(COMMENT)?.[0];
    if (comment === undefined) throw this.#error("A comment never ends. Add -->.", this.#at);
    if (comment.includes(MARK) && conditionalContent(comment) === undefined) {
      throw unsafeHole(piecesOf(comment).slots[0] as Slot, "in a comment", "Remove it, or move it out.");
    }
    if (isConditional(comment)) {
      const index = this.#holes + this.comments.size;
      this.comments.set(index, comment);
      this.#text += mark(index);
    }
    if (/^<!doctype/i.test(comment)) this.doctype = comment;
    if (comment.startsWith("<![CDATA[")) {
      throw this.#error("HTML has no CDATA sections. Write the text, with &lt; and &amp;.", this.#at);
    }
  }

  #readStartTag(): void {
    const at = this.#at;
    this.lines.push((this.lines.at(-1) ?? 1) + this.#marked.slice(this.#lastTag, at).split("\n").length - 1);
    this.#lastTag = at;
    const name = this.#take(TAG_NAME)?.[1] as string;
    let tag = `<${name}`;
    for (let found = this.#take(ATTRIBUTE); found; found = this.#take(ATTRIBUTE)) {
      const [, attribute, value] = found;
      const quoted =
        value === undefined || /^["']/.test(value) ? value : `"${value.replaceAll('"', "&quot;")}"`;
      tag += quoted === undefined ? ` ${attribute}` : ` ${attribute}=${quoted}`;
    }
    const end = this.#take(TAG_END);
    if (!end || /["'=<]/.test(name)) {
      throw this.#error(
        `The tag <${name} does not end. Look for a missing > or quote; for text, write &lt;.`,
        at,
      );
    }
    const lower = name.toLowerCase();
    const isEmpty = end[1] === "/" || VOID_TAGS.has(lower);
    this.#write(isEmpty ? `${tag} />` : `${tag}>`);
    if (isEmpty) return;
    if (this.#open.push({ name, at }) > limits.depth) {
      throw this.#error(`This nests deeper than limits.depth, which is ${limits.depth}.`, at, "TOO_DEEP");
    }
    if (CODE_TAGS.has(lower) || TEXT_TAGS.has(lower) || UNPARSED_TAGS.has(lower)) {
      this.#readText(new RegExp(`</${lower}\\s*>|<//>`, "gi"));
    }
  }

  #readEndTag(): void {
    const at = this.#at;
    const name = this.#take(END_TAG)?.[1];
    if (name === undefined) throw this.#error("An end tag holds only a name, and ends with >.", at);
    if (VOID_TAGS.has(name.toLowerCase())) {
      throw this.#error(
        `<${name}> can have no children and no end tag. Remove </${name}>.`,
        at,
        "VOID_ELEMENT",
      );
    }
    const open = this.#open.pop()?.name;
    if (open === undefined)
      throw this.#error(`</${name}> closes nothing. Remove it, or add its start tag.`, at);
    const plain = (tag: string): string => tag.replace(HOLE, MARK).toLowerCase();
    if (name !== "/" && plain(name) !== plain(open)) {
      throw this.#error(`</${name}> came where <${open}> is still open. Close that first.`, at);
    }
    this.#write("<//>");
  }

  #error(message: string, at: number, code: ErrorCode = "BAD_TEMPLATE"): ToolipsError {
    const shown = (text: string): string => text.replace(HOLE, "…");
    const line = this.#marked.slice(0, at).split("\n").length;
    const excerpt = describe(shown(this.#marked.slice(at)));
    return new ToolipsError(code, `In line ${line} of an html template, at ${excerpt}: ${shown(message)}`);
  }
}

/** Rewrites a marked template for htm, and throws if it is not balanced. */
export function normalize(marked: string): Normalized {
  return new Normalizer(marked);
}
