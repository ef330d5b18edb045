// The places in a streamed answer that later parts replace. See `browser/parts` for the other end.
import { ToolipsError } from "../../base/error.ts";
import { type Child, type Content, SERVABLE, WRITE } from "../element/servable.ts";
import { PART_ATTRIBUTE, PART_MARK } from "../html/facts.ts";
import {
  asParent,
  FOREIGN,
  impliedPlace,
  MATH,
  neededParent,
  SECTION,
  TABLE,
  type Tag,
  TEXT_ONLY,
  TOP,
  tagOf,
} from "../html/nesting.ts";
import type { Output, Writer } from "../render/output.ts";
import { resolve } from "../render/resolve.ts";
import { tagAt, write, writeAll } from "../render/serialize.ts";
import { choose } from "../render/special-content.ts";

const BODY = tagOf("body");
const A_TABLE = tagOf("table");

/** One end of a slot: a comment, which may stand where an element may not. A live page has no use for it. */
class Mark implements Writer {
  readonly #text: string;
  readonly #onWrite: (out: Output) => void;
  place: [parent: Tag, within: number] | undefined;

  constructor(text: string, onWrite: (out: Output) => void) {
    this.#text = text;
    this.#onWrite = onWrite;
  }

  [SERVABLE](): Child {
    return this;
  }

  [WRITE](out: Output, parent: Tag, within: number): string {
    if (out.stubs || out.live) return out.stubFor(this, within) ?? "";
    if (within & TEXT_ONLY && parent.name !== "option") {
      const why = `A deferred part cannot stand inside <${parent.name}>. Give the promise without defer, or defer the whole element.`;
      throw new ToolipsError("BAD_NESTING", why);
    }
    this.place = parent === TOP || parent.name === "html" ? [BODY, asParent(BODY, 0)] : [parent, within];
    this.#onWrite(out);
    return `<!--${this.#text}-->`;
  }
}

/** The content between two marks. */
export class Slot {
  /** The slot whose content holds this one. */
  outer: Slot | undefined;
  /** The value of the `select` that it is in. */
  chosen: string[] | undefined;
  /** Gives what shows there after an error, if it has such a thing. */
  readonly recover: ((error: unknown) => Content[]) | undefined;
  readonly #number: number;
  readonly #end: Mark;
  /** The CSS that was known where it begins. */
  #css: Output["css"];

  constructor(number: number, recover: Slot["recover"]) {
    this.#number = number;
    this.#end = new Mark(`/${PART_MARK}${number}`, (out) => this.#forgetCss(out));
    this.recover = recover;
  }

  /** Whether it has been sent. It is not if, say, a boundary showed something else. */
  get isPlaced(): boolean {
    return this.#end.place !== undefined;
  }

  isInside(other: Slot): boolean {
    return this.outer !== undefined && (this.outer === other || this.outer.isInside(other));
  }

  around(content: readonly Content[]): Content[] {
    const start = new Mark(`${PART_MARK}${this.#number}`, ({ css }) => {
      this.#css = css && new Map(css);
    });
    return [start, ...content, this.#end];
  }

  /** The HTML that has the browser put expanded content in this slot. */
  fill(given: readonly Content[], out: Output): string {
    const [parent, within] = this.#end.place as [Tag, number];
    const content = this.chosen ? choose(given, this.chosen, parent, within, 0) : given;
    if (within & (TABLE | SECTION)) return partOf(this.#number, tablePieces(content, out, parent, within));
    const wrapper = within & FOREIGN ? (within & MATH ? "math" : "svg") : "template";
    return partOf(this.#number, `<${wrapper}>${writeAll(content, out, parent, within, 0)}</${wrapper}>`);
  }

  /** A `style` element between the marks goes when they do, so the rest of the page cannot count on its rules. */
  #forgetCss({ css }: Output): void {
    for (const [text, rule] of css ?? []) {
      const before = this.#css?.get(text);
      if (rule !== true || before === true) continue;
      if (before === undefined) css?.delete(text);
      else css?.set(text, before);
    }
    this.#css = undefined;
  }
}

/** The comment after it tells the browser that it has all of it. */
export function partOf(name: number | "live", pieces: string): string {
  return `<template ${PART_ATTRIBUTE}="${name}">${pieces}</template><!---->`;
}

/** Rows go with no `tbody`, to join the one that is there. A parser takes only one kind of table part in a template. */
function tablePieces(content: readonly Content[], out: Output, parent: Tag, within: number): string {
  let html = "<template>";
  let kind: string | undefined;
  for (const one of resolve(content, TOP, 0, 0, "all")) {
    const name = tagAt(one, parent, within)?.name ?? "";
    const needed = neededParent(name);
    if (needed && kind && needed !== kind) html += "</template><template>";
    kind = needed ?? kind;
    const place =
      needed === "table"
        ? ([A_TABLE, asParent(A_TABLE, within)] as const)
        : impliedPlace(name, parent, within);
    html += write(one, out, place[0], place[1], 0);
  }
  return `${html}</template>`;
}
