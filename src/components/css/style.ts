import { describe, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { Asset } from "../assets/handles.ts";
import type { HtmlAttributeNames } from "../element/attribute-names.ts";
import { wellFormed } from "../html/escape.ts";
import { checkedBlock, type Declarations, writeDeclarations } from "./declarations.ts";
import { alternatives, nest, subjectClasses } from "./selectors.ts";
import { Sheet } from "./sheet.ts";
import { isSelfContained } from "./value.ts";

/**
 * Declarations, with nested rules. A key that begins with `:`, `[` or `@` applies to the element itself, `&`
 * stands for the outer selector, and any other selector picks descendants.
 *
 * @example
 * const link: Rules = { color: "teal", ":hover": { color: "navy" } };
 */
export type Rules = Declarations & {
  [
    nested:
      | `${":" | "@" | "&" | ">" | "+" | "~" | "[" | "." | "#" | "*" | " "}${string}`
      | `${string}${"&" | " " | ":" | "." | "#" | "[" | ">" | ","}${string}`
  ]: Rules | undefined;
} & { [Tag in Exclude<keyof HtmlAttributeNames, keyof Declarations>]?: Rules | undefined };

/**
 * What an at-rule holds: descriptors, as in `@font-face`, or rules by selector, as in `@media`.
 *
 * @example
 * const narrow: AtRuleBody = { nav: { display: "none" } };
 */
export type AtRuleBody = {
  [descriptorOrSelector: string]:
    | string
    | number
    | Asset
    | readonly (string | number | Asset)[]
    | Rules
    | undefined;
};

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

/** At-rules that have no block. */
const STATEMENT = /^@(import|namespace|charset|custom-media|custom-selector)(?![\w-])/i;
/** At-rules that define something, and hold no rules for the selector around them. */
const DEFINITION =
  /^@((-\w+-)?keyframes|font-(face|feature-values|palette-values)|counter-style|property|page|position-try|view-transition|color-profile)(?![\w-])/i;

/** Writes a style's rules in the order in which they were given, as a browser would apply them. */
class RuleWriter {
  /** They count only at the top of a style sheet. */
  readonly statements: string[] = [];

  /** With no `selector`, the keys of `rules` are whole selectors and its declarations are an at-rule's descriptors. */
  block(selector: string | undefined, rules: object, depth: number): string {
    if (depth > limits.depth)
      throw new ToolipsError("TOO_DEEP", "A style holds itself, or passes limits.depth.");
    let css = "";
    let run: [string, unknown][] = [];
    const endRun = (next: string): void => {
      const own = writeDeclarations(Object.fromEntries(run));
      if (own !== "") css += selector === undefined ? own + (next && ";") : `${selector}{${own}}`;
      css += next;
      run = [];
    };
    for (const [key, value] of Object.entries(rules)) {
      if (typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Asset)) {
        const nested = this.rule(selector, checkedPrelude(key), value, depth + 1);
        if (nested !== "") endRun(nested);
      } else if (value != null && value !== false) run.push([key, value]);
    }
    endRun("");
    return css;
  }

  rule(outer: string | undefined, key: string, rules: object, depth: number): string {
    if (!key.startsWith("@")) return this.block(outer === undefined ? key : nest(outer, key), rules, depth);
    const inside = this.block(DEFINITION.test(key) ? undefined : outer, rules, depth);
    const isLayerList = /^@layer\b/i.test(key) && alternatives(key).length > 1;
    if (!STATEMENT.test(key) && !(isLayerList && inside === "")) return `${key}{${inside}}`;
    this.statements.push(`${key};`);
    return "";
  }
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
    const writer = new RuleWriter();
    const text = writer.rule(undefined, prelude, checkedBlock(rules), 0);
    super(
      [...writer.statements, text].filter(Boolean),
      prelude.startsWith("@") ? [] : subjectClasses(prelude),
    );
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
