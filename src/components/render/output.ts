import type { Rule } from "../css/rule-order.ts";
import type { Component } from "../element/component.ts";
import type { Content, Servable, WRITE } from "../element/servable.ts";
import type { Binding } from "../events/binding.ts";
import { NO_TEXT, type Tag } from "../html/nesting.ts";
import { type Chunk, EMPTY } from "./chunk.ts";
import { type Stubs, writeStub } from "./stub.ts";

/** Writes a list of siblings, and calls `writeRows` for those whose HTML it does not know. */
export interface ListWriter {
  write(
    all: readonly Content[],
    parent: Tag,
    within: number,
    writeRows: (rows: readonly Content[]) => string,
  ): string;
}

/** What one render gathers beside its HTML. Each render has its own, so renders share nothing. */
export class Output {
  /**
   * Writes for a live page: balanced HTML in one spelling, with keys and with a marker on each element
   * that has callbacks.
   */
  readonly live: boolean;
  // These two are made on first use, which saves a twentieth of the time of a very small page.
  #bindings: (readonly Binding[])[] | undefined;
  #fields: Component[] | undefined;
  /** On a live page, the views that each mark stands for, in document order. See `view-run.ts`. */
  views: { readonly views: readonly object[]; readonly parent: Tag; readonly within: number }[] | undefined =
    undefined;
  /** Writes the long lists, when a view runs again. */
  lists: ListWriter | undefined = undefined;
  /** Rules of CSS by their text; true for one that the HTML holds already. */
  css: Map<string, Rule | true> | undefined = undefined;
  /** Rules that the HTML holds in its head, where they stay for as long as the page. */
  headCss: string[] | undefined = undefined;
  needsClient = false;
  hasCallbacks = false;
  /** While Markup is being parsed: the Servables in its holes, which are written as numbered stubs. */
  stubs: Stubs | undefined = undefined;
  /** The deep end of the path being written, kept to tell a cycle from mere depth. */
  trail: unknown[] | undefined = undefined;
  /** Static text that follows the HTML which an `Appender` is given, and the HTML which it gives. */
  held: Chunk = EMPTY;

  constructor(live = false) {
    this.live = live;
  }

  /** On a live page, the bindings of each marked element, in document order. */
  get bindings(): (readonly Binding[])[] {
    this.#bindings ??= [];
    return this.#bindings;
  }

  /** On a live page, the fields among those, since a callback may refuse what the user entered in one. */
  get fields(): Component[] {
    this.#fields ??= [];
    return this.#fields;
  }

  /** Gives `html` with the static text that was held back. */
  release(html: string): string {
    const { text } = this.held;
    this.held = EMPTY;
    return html + text;
  }

  /** While Markup is being parsed: the stub of a Servable whose tag is not known. */
  stubFor(servable: Servable, within: number): string | undefined {
    return this.stubs && writeStub(this.stubs, servable, within & NO_TEXT ? "template" : "span");
  }

  /** Notes rules that must reach the document. */
  carry(rules: Iterable<Rule>): void {
    this.css ??= new Map();
    for (const rule of rules) {
      const known = this.css.get(rule.text);
      if (known !== true && (known?.order ?? -1) < rule.order) this.css.set(rule.text, rule);
    }
  }

  /** Notes rules that were written in the head. */
  keepInHead(rules: readonly string[]): void {
    this.headCss ??= [];
    for (const rule of rules) this.headCss.push(rule);
  }

  /** The carried rules that the HTML does not hold yet. They count as written from now on. */
  takeCss(): Rule[] {
    const rules = [...(this.css?.values() ?? [])].filter((rule) => rule !== true);
    for (const { text } of rules) this.css?.set(text, true);
    return rules;
  }

  /** Adds what an earlier render of the same part gathered. If its HTML `mayLeave`, so may the rules written in that. */
  absorb(other: Output, mayLeave = false): void {
    for (const bindings of other.bindings) this.bindings.push(bindings);
    for (const field of other.fields) this.fields.push(field);
    for (const [text, rule] of other.css ?? []) {
      if (rule === true && mayLeave) continue;
      this.css ??= new Map();
      if (rule === true) this.css.set(text, true);
      else this.carry([rule]);
    }
    if (other.headCss) this.keepInHead(other.headCss);
    this.needsClient ||= other.needsClient;
    this.hasCallbacks ||= other.hasCallbacks;
  }
}

/** The method by which compiled Markup adds itself to the HTML before it. */
export const APPEND: unique symbol = Symbol("toolips.append");

/** Markup that may share Chunks with its neighbours. */
export interface Appender {
  /** Gives `html` with this markup added, or `undefined` if the markup must be written by itself. */
  [APPEND](html: string, out: Output, parent: Tag, within: number, depth: number): string | undefined;
}

/** A Servable that writes its own HTML. `within` holds the nesting bits that its ancestors set. */
export interface Writer extends Servable {
  /** @internal */
  [WRITE](out: Output, parent: Tag, within: number, depth: number): string;
}
