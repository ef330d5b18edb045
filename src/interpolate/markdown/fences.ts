// Fenced blocks: which language one is in, and what a highlighter makes of it.
import { decodeHTML } from "entities/decode";
import { ToolipsError } from "../../base/error.ts";
import { Component } from "../../components/element/component.ts";
import { Markup } from "../../components/element/markup.ts";
import {
  type Child,
  type Content,
  flatten,
  isComponent,
  Promised,
} from "../../components/element/servable.ts";
import { escapeHtml, wellFormed } from "../../components/html/escape.ts";

/** By language, what to show in place of a fenced block. */
export type Fences = Readonly<Record<string, (code: string, info: string) => Child>>;
export type Highlight = (code: string, language: string) => Child;

const PRE = /<pre[\s>]/i;

/** The language in what follows a fence: `js` for `JS`, `js{1,3}`, `js:app.js`, `js,linenos` and `{.js}`. */
export function languageOf(info: string): string {
  return (/^(?:\{\s*\.?(?=\p{L})|\.)?([^\s{}[\](),:;=|"']*)/u.exec(info)?.[1] ?? "").toLowerCase();
}

/** The key of `fences` for a block. One that is spelt just as the block's first word comes first. */
export function fenceName(fences: Fences, info: string): string | undefined {
  const word = info.split(/\s/, 1)[0] as string;
  if (Object.hasOwn(fences, word)) return word;
  const language = languageOf(info);
  if (language === "") return undefined;
  return Object.hasOwn(fences, language)
    ? language
    : Object.keys(fences).find((key) => key.toLowerCase() === language);
}

/** Whether a string is the code, escaped, with tags added. Then none of its tags can have come from the code. */
function isMarkedUp(html: string, code: string): boolean {
  const text = html.replace(/<\/?[a-z][^<>]*>/gi, "");
  return !text.includes("<") && decodeHTML(text).trim() === code.trim();
}

function holdsPre(one: Content): boolean {
  if (one instanceof Markup) return PRE.test(one.toString());
  return isComponent(one) && (one.tag === "pre" || one.children.some(holdsPre));
}

/** A highlighted block, as HTML or as an element. It is undefined if the highlighter passes. */
export function highlighted(
  highlight: Highlight,
  code: string,
  language: string,
): string | Content[] | undefined {
  const result = highlight(code, language);
  const content = flatten(result);
  if (content.length === 0 || result === "") return undefined;
  if (content.some((one) => one instanceof Promised)) {
    const advice = "Await the highlighter once, at the top of the module, and call its synchronous method.";
    throw new ToolipsError("BAD_OPTION", `The highlight option gave a promise. ${advice}`);
  }
  const name = language === "" ? undefined : `language-${language}`;
  if (typeof result !== "string") {
    return content.some(holdsPre)
      ? content
      : [new Component("pre", {}, new Component("code", { class: name }, content))];
  }
  const html = wellFormed(isMarkedUp(result, code) ? result : escapeHtml(result));
  return PRE.test(html)
    ? html
    : `<pre><code${name ? ` class="${escapeHtml(name)}"` : ""}>${html}</code></pre>`;
}
