import { describe, ToolipsError } from "../../base/error.ts";
import { type Child, flatten, PAYLOAD, type Payload, SERVABLE, WRITE } from "../element/servable.ts";
import { escapeHtml, escapeStyle } from "../html/escape.ts";
import { enter, FOREIGN, HEAD, INERT, type Tag, TEXT_ONLY, TOP, tagOf } from "../html/nesting.ts";
import { Output, type Writer } from "../render/output.ts";
import { writeStub } from "../render/stub.ts";
import { ownStyle } from "./own-styles.ts";
import { importsFirst, newRule, type Rule, sorted } from "./rule-order.ts";

/** The brand of Sheet, Style and KeyFrames. */
export const SHEET: unique symbol = Symbol.for("toolips.sheet");

/**
 * Rules of CSS. As a child it writes a `style` element; applied with `.style(…)` it follows that
 * Component into the document; returned alone from a route it is served as `text/css`.
 *
 * @example
 * const theme: Sheet = sheet(style("body", { margin: 0 }));
 * route("/theme.css", theme);
 */
export class Sheet implements Writer {
  /** @internal */
  readonly [SHEET] = true;
  /** The text of each rule. */
  readonly rules: readonly string[];
  /** The classes that an element needs for the rules to match it. */
  readonly classes: readonly string[];
  /** The value of `animation` that an element needs, if any. */
  readonly animation: string | undefined;

  /** @internal The rules, with the order in which they were made. */
  carried: readonly Rule[];

  constructor(rules: readonly string[], classes: readonly string[] = [], animation?: string) {
    this.rules = rules;
    this.carried = rules.map(newRule);
    this.classes = classes;
    this.animation = animation;
  }

  /** The rules as a style sheet, without a `style` element around them. */
  get css(): string {
    return importsFirst(this.rules).join("");
  }

  [SERVABLE](): Child {
    return this;
  }

  /** @internal */
  [PAYLOAD](): Payload {
    return { type: "text/css; charset=utf-8", body: this.css };
  }

  /** @internal */
  [WRITE](out: Output, parent: Tag, within: number): string {
    if (out.stubs) return writeStub(out.stubs, this, "style");
    if (parent.name === "style" && within & TEXT_ONLY) return escapeStyle(this.css);
    enter(tagOf("style"), parent, within);
    // Rules in a template or a noscript do not reach the page, so they do not count as written.
    if (within & INERT) return styleElement(this.css, within);
    out.css ??= new Map();
    let css = "";
    for (const rule of importsFirst(this.rules)) {
      if (out.css.get(rule) === true) continue;
      out.css.set(rule, true);
      css += rule;
    }
    if (within & HEAD) out.keepInHead(this.rules);
    return styleElement(css, within);
  }

  toString(): string {
    return this[WRITE](new Output(), TOP, 0);
  }
}

function styleElement(css: string, within: number): string {
  return css && `<style>${ownStyle(within & FOREIGN ? escapeHtml(css) : escapeStyle(css))}</style>`;
}

/** Whether a value is a Sheet, a Style or KeyFrames. */
export function isSheet(value: unknown): value is Sheet {
  return typeof value === "object" && value !== null && SHEET in value;
}

/** What `sheet` takes: rules, lists of them, and empty values. */
export type SheetPart = Sheet | Iterable<SheetPart> | false | null | undefined;

/**
 * Groups rules. Applied to a Component, a sheet brings its CSS along but adds no class.
 *
 * @example
 * const theme = sheet(style("body", { margin: 0 }), style("h1", { color: "teal" }));
 */
export function sheet(...parts: SheetPart[]): Sheet {
  const rules = flatten(parts).flatMap((part) => {
    if (isSheet(part)) return part.carried;
    throw new ToolipsError(
      "BAD_CSS",
      `sheet takes the results of style, keyframes and sheet, but ${describe(part)} came.`,
    );
  });
  const group = new Sheet([...new Set(rules.map(({ text }) => text))]);
  // Among themselves its rules stand as given, in the places that they had among all others.
  const places = sorted(rules);
  group.carried = group.rules.map((text, index) => ({ text, order: (places[index] as Rule).order }));
  return group;
}
