import { describe, ToolipsError } from "../../base/error.ts";
import { checkSourceLength } from "../../base/limits.ts";
import { Component } from "../../components/element/component.ts";
import type { Markup } from "../../components/element/markup.ts";
import type { Child } from "../../components/element/servable.ts";
import { wellFormed } from "../../components/html/escape.ts";
import { fillerOf, mark } from "../../components/template/pieces.ts";
import { cleanText } from "../files/encoding.ts";
import { compileHtml } from "../html/filled-markup.ts";
import { Marked } from "../marked.ts";
import { type Compiler, Source } from "../source.ts";
import type { Supplied } from "../supplied.ts";
import { renderMarkdown } from "./render.ts";

/** What `markdown` takes beside its text. */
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
}

/** Gives a function that makes an `id` of a heading's text, and never the same one twice. */
function idMaker(taken: string | undefined): (text: string) => string {
  const counts = new Map<string | undefined, number>([[taken, 0]]);
  return (text) => {
    const words = text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}\s_-]/gu, "");
    const slug = words.trim().replace(/\s/g, "-") || "section";
    let id = slug;
    while (counts.has(id)) {
      const count = (counts.get(slug) ?? 0) + 1;
      counts.set(slug, count);
      id = `${slug}-${count}`;
    }
    counts.set(id, 0);
    return id;
  };
}

/** The rules of Markdown. With `fences` or `headingIds`, what it compiles is good for one filling only. */
export function markdownCompiler(options: MarkdownOptions): Compiler<Markup> {
  const { fences = {}, html = false } = options;
  return (marked, given) => {
    const placeholders = [...marked.placeholders];
    const fenced: Child[] = [];
    const makeId = idMaker(options.name);
    const asWord = (value: unknown): string => (typeof value === "object" ? "" : `${value ?? ""}`);
    const text = renderMarkdown(marked, {
      html,
      isBlock(number) {
        const value = given[placeholders[number]?.index ?? -1];
        return typeof value === "object" && value !== null;
      },
      fence(code, markedInfo) {
        const info = marked.asTyped(markedInfo);
        const name = info.split(/\s/, 1)[0] as string;
        if (!Object.hasOwn(fences, name)) return undefined;
        const index = given.length + fenced.push(fences[name]?.(marked.asTyped(code), info)) - 1;
        return mark(placeholders.push({ index, name, typed: `the ${name} fence`, where: marked.label }) - 1);
      },
      ...(options.headingIds && {
        headingId: (title: string) => makeId(fillerOf(marked.pieces(title, true), () => asWord)(given)),
      }),
    });
    const fill = compileHtml(new Marked(text, placeholders, marked.label), given.length + fenced.length);
    return (values) => fill(fenced.length > 0 ? [...values, ...fenced] : values);
  };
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
