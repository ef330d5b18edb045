import { describe, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { Asset } from "../assets/handles.ts";
import type { HtmlAttributeNames } from "../element/attribute-names.ts";
import { wellFormed } from "../html/escape.ts";
import { checkedBlock, type Declarations, writeDeclarations } from "./declarations.ts";
import { Sheet } from "./sheet.ts";
import { isSelfContained } from "./value.ts";

/**
 * Declarations, with nested rules. A key that begins with `:`, `[` or `@` applies to the element itself, `&`
 * stands for the outer selector, and any other selector picks descendants.
 */
export type Rules = Declarations & {
  [
    nested:
      | `${":" | "@" | "&" | ">" | "+" | "~" | "[" | "." | "#" | "*" | " "}${string}`
      | `${string}${"&" | " " | ":" | "." | "#" | "[" | ">" | ","}${string}`
  ]: Rules | undefined;
} & { [Tag in Exclude<keyof HtmlAttributeNames, keyof Declarations>]?: Rules | undefined };

/** What an at-rule holds: descriptors, as in `@font-face`, or rules by selector, as in `@media`. */
export type AtRuleBody = { [descriptorOrSelector: string]: string | number | Asset | Rules | undefined };

/** Refuses a selector or an at-rule's condition that could end its rule or its element. */
export function checkedPrelude(prelude: string): string {
  if (typeof prelude === "string" && prelude.trim() && !prelude.includes("</")) {
    // Escaped punctuation, as in `.md\:wide`, is part of a name.
    const plain = prelude.replace(/\\[^\w\s]/g, "_");
    if (isSelfContained(plain)) return wellFormed(prelude);
  }
  throw new ToolipsError(
    "BAD_CSS",
    `${describe(prelude)} cannot be a selector or an at-rule: close its quotes and brackets, and leave out braces, semicolons and comments.`,
  );
}

/** Each character, escape or string of a selector, with the number of brackets that it is in or part of. */
function* tokensOf(selector: string): Generator<[token: string, depth: number]> {
  let depth = 0;
  for (const [token] of selector.matchAll(/"[^"]*"|'[^']*'|\\.|./gs)) {
    if (token === "(" || token === "[") depth++;
    yield [token, depth];
    if (token === ")" || token === "]") depth--;
  }
}

/** Splits a selector list at the commas that are outside brackets and quotes. */
function alternatives(selector: string): string[] {
  const parts = [""];
  for (const [token, depth] of tokensOf(selector)) {
    if (token === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts;
}

function nest(parent: string, child: string): string {
  const inner = alternatives(child).map((part, index) => (index ? part.trimStart() : part));
  return alternatives(parent)
    .map((outer) => outer.trim())
    .flatMap((outer) =>
      inner.map((part) => {
        const placed = part.replace(/"[^"]*"|'[^']*'|&/g, (token) => (token === "&" ? outer : token));
        if (placed !== part) return placed;
        return /^[:[]/.test(part) ? outer + part : `${outer} ${part.trimStart()}`;
      }),
    )
    .join(",");
}

function writeRules(selector: string, rules: object, depth: number): string {
  if (depth > limits.depth)
    throw new ToolipsError("TOO_DEEP", "A style holds itself, or passes limits.depth.");
  const declarations: Record<string, unknown> = {};
  const isAtRule = selector.startsWith("@");
  let nested = "";
  for (const [key, value] of Object.entries(rules)) {
    if (typeof value !== "object" || value === null || value instanceof Asset) {
      if (value != null && value !== false) declarations[key] = value;
    } else if (isAtRule) nested += writeRules(checkedPrelude(key), value, depth + 1);
    else if (key.startsWith("@"))
      nested += `${checkedPrelude(key)}{${writeRules(selector, value, depth + 1)}}`;
    else nested += writeRules(nest(selector, checkedPrelude(key)), value, depth + 1);
  }
  const own = writeDeclarations(declarations);
  if (isAtRule) return `${selector}{${own}${own && nested && ";"}${nested}}`;
  return (own && `${selector}{${own}}`) + nested;
}

/** The classes of the element that a selector's first alternative picks. */
function subjectClasses(selector: string): string[] {
  if (selector.startsWith("@")) return [];
  let outside = "";
  for (const [token, depth] of tokensOf(alternatives(selector)[0] as string)) {
    if (depth === 0) outside += token;
  }
  const subject =
    outside
      .trim()
      .split(/[\s>+~]+/)
      .at(-1) ?? "";
  const found = subject.matchAll(/\.((?:[\w\u00a0-\uffff-]|\\.)+)/g);
  return Array.from(found, ([, name = ""]) => name.replace(/\\(.)/g, "$1"));
}

/**
 * A rule of CSS with its nested rules, as `style` makes it. Applying it to a Component adds the selector's class.
 *
 * @example
 * const note: Style = style(".note", { color: "teal" });
 */
export class Style extends Sheet {
  readonly selector: string;

  constructor(selector: string, rules: Rules | AtRuleBody) {
    const prelude = checkedPrelude(selector).trim();
    const text = writeRules(prelude, checkedBlock(rules), 0);
    super(text === "" ? [] : [text], subjectClasses(prelude));
    this.selector = selector;
  }
}

/**
 * Makes a rule of CSS.
 *
 * @example
 * const post = style("div.post", { color: "red", ":hover": { color: "blue" } });
 * div("first").style(post);
 */
export function style(atRule: `@${string}`, body: AtRuleBody): Style;
export function style(selector: string, rules: Rules): Style;
export function style(selector: string, rules: Rules | AtRuleBody): Style {
  return new Style(selector, rules);
}
