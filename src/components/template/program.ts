// A compiled template: static chunks with holes between them. `html` and files both compile to this.

import { compact } from "../../base/compact.ts";
import { escapeHtml } from "../html/escape.ts";
import type { Tag } from "../html/nesting.ts";
import { Chunk, EMPTY } from "../render/chunk.ts";
import type { Output } from "../render/output.ts";
import { NOTHING } from "./children.ts";
import type { Values } from "./pieces.ts";

/** Writes a hole. The last three arguments say where the whole template stands. */
export type HoleWriter = (values: Values, out: Output, parent: Tag, within: number, depth: number) => string;

/** Adds a hole to the HTML before it, as an `Appender` does. */
export type HoleAppender = (html: string, ...place: Parameters<HoleWriter>) => string;

/** How the usual values of a hole are written in line, to the same effect as its writer has. */
export interface Shortcut {
  /** Which of the values fills the hole. */
  readonly index: number;
  /** Gives the HTML of a string, or `undefined` to leave it to the writer. With this, a number is written as it is. */
  readonly text?: ((text: string) => string | undefined) | undefined;
  /** The same for an object, such as a list of classes. */
  readonly object?: ((value: object) => string | undefined) | undefined;
  /** The attribute's name and opening quote, if the hole is a whole attribute. */
  readonly prefix?: string;
  /** The HTML of `true` and of `false`. With these, `null` and `undefined` write nothing. */
  readonly booleans?: readonly [string, string] | undefined;
}

class Hole {
  readonly write: HoleWriter | undefined;
  readonly append: HoleAppender | undefined;
  readonly index: number;
  readonly text: Shortcut["text"];
  readonly object: Shortcut["object"];
  readonly prefix: Chunk | undefined;
  /** The static text that follows the hole. */
  readonly after: Chunk;
  /** The same behind a value that was written in line, with the quote that closes an attribute. */
  readonly afterText: Chunk;
  readonly afterTrue: Chunk | undefined;
  readonly afterFalse: Chunk | undefined;

  constructor({ write, append, shortcut }: Unfinished, after: string) {
    const { index = -1, text, object, prefix, booleans } = shortcut ?? {};
    this.write = write;
    this.append = append;
    this.index = index;
    this.text = text;
    this.object = object;
    this.prefix = prefix === undefined ? undefined : chunkOf(prefix);
    this.after = chunkOf(after);
    const behind = (html: string): Chunk => (html === "" ? this.after : chunkOf(html + after));
    this.afterText = behind(prefix === undefined ? "" : '"');
    this.afterTrue = booleans && behind(booleans[0]);
    this.afterFalse = booleans && behind(booleans[1]);
  }
}

/** A hole whose following text is still being added. */
interface Unfinished {
  readonly write?: HoleWriter;
  readonly append?: HoleAppender;
  readonly shortcut: Shortcut | undefined;
}

const chunkOf = (html: string): Chunk => new Chunk(compact(html));

export class Program {
  readonly #holes: Hole[] = [];
  #start = EMPTY;
  #last: Unfinished | undefined;
  #text = "";

  /** Adds static HTML. */
  text(html: string): void {
    this.#text += html;
  }

  /** Adds a hole. */
  hole(write: HoleWriter, shortcut?: Shortcut): void {
    this.finish().#last = { write, shortcut };
  }

  /** Adds a hole that may hold other Programs. */
  nest(append: HoleAppender, shortcut?: Shortcut): void {
    this.finish().#last = { append, shortcut };
  }

  /** Ends the static text that was added last. Each new hole does this, and the caller must once all is added. */
  finish(): this {
    if (this.#last) this.#holes.push(new Hole(this.#last, this.#text));
    else this.#start = chunkOf(this.#text);
    this.#text = "";
    return this;
  }

  run(values: Values, out: Output, parent: Tag, within: number, depth: number): string {
    out.held = EMPTY;
    return out.release(this.append("", values, out, parent, within, depth));
  }

  /** Adds the filled template to the HTML before it, as an `Appender` does. */
  append(before: string, values: Values, out: Output, parent: Tag, within: number, depth: number): string {
    const holes = this.#holes;
    let html = before;
    let held = this.#start.behind(out.held);
    for (let position = 0; position < holes.length; position++) {
      const hole = holes[position] as Hole;
      const value = hole.index < 0 ? undefined : values[hole.index];
      let text: string | undefined;
      // Called by its name, the usual function is inlined.
      if (typeof value === "string") text = hole.text === escapeHtml ? escapeHtml(value) : hole.text?.(value);
      else if (typeof value === "number" && hole.text !== undefined) text = `${value}`;
      else if (hole.object !== undefined && typeof value === "object" && value !== null)
        text = hole.object(value);
      if (text !== undefined) {
        if (hole.prefix !== undefined) held = hole.prefix.behind(held);
        html = html + held.text + text;
        held = hole.afterText;
      } else if (value === NOTHING) held = hole.after.behind(held);
      else if (hole.append !== undefined) {
        out.held = held;
        html = hole.append(html, values, out, parent, within, depth);
        held = hole.after.behind(out.held);
      } else if (hole.afterTrue !== undefined && (value == null || typeof value === "boolean")) {
        const next = value == null ? hole.after : value ? hole.afterTrue : (hole.afterFalse as Chunk);
        held = next.behind(held);
      } else {
        html = html + held.text + (hole.write as HoleWriter)(values, out, parent, within, depth);
        held = hole.after;
      }
    }
    out.held = held;
    return html;
  }
}
