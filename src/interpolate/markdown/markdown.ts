import { describe, ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import { Component } from "../../components/element/component.ts";
import type { Markup } from "../../components/element/markup.ts";
import type { Child } from "../../components/element/servable.ts";
import { wellFormed } from "../../components/html/escape.ts";
import { fillerOf, MARK, mark } from "../../components/template/pieces.ts";
import { cleanText } from "../files/encoding.ts";
import { compileHtml } from "../html/filled-markup.ts";
import { Marked } from "../marked.ts";
import { type Compiler, Source } from "../source.ts";
import type { Supplied } from "../supplied.ts";
import { withMarkdownBlocks } from "./blocks.ts";
import { fenceName, highlighted, languageOf } from "./fences.ts";
import { type EntryHeading, HeadingIds } from "./headings.ts";
import { type Links, renderMarkdown } from "./render.ts";

/**
 * What `markdown` takes beside its text.
 *
 * @example
 * const options: MarkdownOptions = { gfm: true, headingIds: true };
 */
export interface MarkdownOptions {
  /** The name of the `div` that holds the result. */
  name?: string;
  /** Fills `$name` and `${name}`. Without it, `$` means nothing. */
  values?: Supplied;
  /** By language, what to show in place of a fenced block. `info` is all that follows the opening fence. */
  fences?: Readonly<Record<string, (code: string, info: string) => Child>>;
  /** Lets HTML through, unsanitised, as `raw` does. Default: false, so HTML shows as text. */
  html?: boolean;
  /** Gives each heading an `id` made from its text. Default: false. */
  headingIds?: boolean;
  /** Adds footnotes, bare addresses, alerts and `{#id}` after a heading, and leaves math as typed. Default: false. */
  gfm?: boolean;
  /**
   * Marks up the code of each fenced block that `fences` does not take. It gives elements, a highlighter's HTML, or
   * nothing for plain code. `language` is in lower case, and empty if the fence names none.
   */
  highlight?: (code: string, language: string) => Child;
}

/** What a collection adds to the options. */
export interface Hooks {
  readonly links?: Links;
  /** Stands for `name` in the ids of footnotes. */
  readonly notes?: string;
  onHeading?(heading: EntryHeading): void;
}

/** Compiles a text for these values. `isFixed` says that the result would be the same for any of their kinds. */
function compileOnce(marked: Marked, given: readonly unknown[], options: MarkdownOptions, hooks: Hooks) {
  const { fences = {}, html = false, gfm = false, highlight } = options;
  const placeholders = [...marked.placeholders];
  const fenced: Child[] = [];
  const ids = new HeadingIds(options.name);
  let isFixed = true;
  const asWord = (value: unknown): string => (typeof value === "object" ? "" : `${value ?? ""}`);
  const holeFor = (child: Child, name: string): string => {
    isFixed = false;
    const index = given.length + fenced.push(child) - 1;
    return mark(placeholders.push({ index, name, typed: `the ${name} fence`, where: marked.label }) - 1);
  };
  const text = renderMarkdown(marked, {
    html,
    gfm,
    name: hooks.notes ?? options.name,
    links: hooks.links,
    isBlock(number) {
      const value = given[placeholders[number]?.index ?? -1];
      return typeof value === "object" && value !== null;
    },
    fence(code, markedInfo) {
      const info = marked.asTyped(markedInfo);
      const name = fenceName(fences, info);
      if (name !== undefined) return holeFor(fences[name]?.(marked.asTyped(code), info), name);
      // A highlighter would show a placeholder, and not its value.
      if (highlight === undefined || marked.pieces(code, true).slots.length > 0) return undefined;
      const block = highlighted(highlight, marked.asTyped(code), languageOf(info));
      return Array.isArray(block) ? holeFor(block, languageOf(info)) : block;
    },
    reserve: (id) => ids.reserve(id),
    heading(title, level, typed) {
      if (typed === undefined && !options.headingIds && !hooks.onHeading) return undefined;
      const fill = (part: string): string => {
        isFixed &&= !part.includes(MARK);
        return fillerOf(marked.pieces(part, true), () => asWord)(given);
      };
      const words = fill(title);
      const id =
        typed !== undefined ? ids.take(fill(typed)) : options.headingIds ? ids.make(words) : undefined;
      hooks.onHeading?.({ level, id: id ?? "", text: words });
      return id;
    },
  });
  const fill = compileHtml(new Marked(text, placeholders, marked.label), given.length + fenced.length);
  return { isFixed, fill: (values: unknown[]) => fill(fenced.length > 0 ? [...values, ...fenced] : values) };
}

/** The rules of Markdown. A text whose ids depend on values, or that has elements for fences, is compiled for each use. */
export function markdownCompiler(options: MarkdownOptions, hooks: Hooks = {}): Compiler<Markup> {
  const compile: Compiler<Markup> = (marked, given) => {
    const { isFixed, fill } = compileOnce(marked, given, options, hooks);
    if (isFixed) return fill;
    let uses = 0;
    return (values) => (uses++ === 0 ? fill : compileOnce(marked, values, options, hooks).fill)(values);
  };
  return withMarkdownBlocks(compile, { html: options.html === true, gfm: options.gfm === true });
}

/**
 * Renders CommonMark, with tables, strikethrough and task lists. By default it is safe for a visitor's
 * text: HTML in it shows as text, and `$` means nothing.
 *
 * @example
 * markdown("# Hi $who", { name: "intro", values: { who: "Ada" } });
 */
export function markdown(text: string, options: MarkdownOptions = {}): Component<"div"> {
  if (typeof text !== "string") {
    throw new ToolipsError(
      "BAD_MARKUP",
      `markdown takes a string, but ${describe(text)} came. For a File, pass file.text().`,
    );
  }
  const label = "Markdown";
  checkSourceLength(Buffer.byteLength(text), "The Markdown");
  const compile = markdownCompiler(options);
  const content =
    options.values === undefined
      ? compile(new Marked(wellFormed(cleanText(text)), [], label), [])([])
      : new Source(cleanText(text), label, compile).fill([options.values]);
  return new Component("div", { id: options.name }, content);
}
