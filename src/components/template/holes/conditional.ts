// Conditional comments, as in `<!--[if mso]>…<![endif]-->`. Outlook reads what is in one as HTML. That is seldom
// balanced, so it is read tag by tag.
import { decodeHTMLAttribute } from "entities/decode";
import { ToolipsError } from "../../../base/error.ts";
import { warn } from "../../../base/warn.ts";
import type { Child } from "../../element/servable.ts";
import { attributeOf, writeAttribute } from "../../html/attributes.ts";
import { escapeScript, escapeStyle } from "../../html/escape.ts";
import { render } from "../../render/render.ts";
import {
  type Filler,
  fillerOf,
  located,
  MARK,
  markedText,
  type Pieces,
  piecesOf,
  type Slot,
  unsafeHole,
  type Values,
} from "../pieces.ts";
import { propFiller } from "./attribute.ts";
import { scriptFiller, scriptLanguage } from "./script.ts";
import { styleFiller } from "./style.ts";
import { joinKept } from "./text.ts";

const WHOLE = /^(<!--\[if\b[^\]>\0]*\]>)([\s\S]*)(<!\[endif\]-->)$/i;
const TAG = /<([a-z/!?][^\s/>]*)(?:"[^"]*"?|'[^']*'?|[^"'>])*>?/gi;
const ATTRIBUTE = /\s*([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>][^\s>]*)))?|\s+/g;

/** Whether a comment begins or ends a condition, or holds a whole one. */
export function isConditional(comment: string): boolean {
  return /^<!(--)?\[if\b|^<!(--\s*<!)?\[endif\]/i.test(comment);
}

/** The HTML inside a comment that holds a whole condition. */
export function conditionalContent(comment: string): string | undefined {
  return WHOLE.exec(comment)?.[2];
}

/** What a file shows for placeholders that were refused. A template has no such text, so there the error goes on. */
function asTyped(pieces: Pieces, error: unknown): string {
  if (!(error instanceof ToolipsError) || pieces.slots[0]?.typed === undefined) throw error;
  return joinKept(pieces, () => true).parts[0] as string;
}

/** A value that is refused in a file's comment does not fail the page. */
function orAsTyped(pieces: Pieces, fill: Filler): Filler {
  let hasWarned = false;
  return (values) => {
    try {
      return fill(values);
    } catch (error) {
      const typed = asTyped(pieces, error);
      if (!hasWarned) warn(`${(error as Error).message} In this conditional comment, it stays as typed.`);
      hasWarned = true;
      return typed;
    }
  };
}

class ContentCompiler {
  readonly steps: Filler[] = [];
  readonly #slots: readonly Slot[];

  constructor(content: string, slots: readonly Slot[]) {
    this.#slots = slots;
    let done = 0;
    TAG.lastIndex = 0;
    for (let found = TAG.exec(content); found; found = TAG.exec(content)) {
      const name = (found[1] as string).toLowerCase();
      this.#add(content.slice(done, found.index), childFiller);
      this.#tag(name, found[0]);
      done = TAG.lastIndex;
      if (name !== "script" && name !== "style") continue;
      const end = new RegExp(`</${name}[\\s/>]|$`, "gi");
      end.lastIndex = done;
      TAG.lastIndex = end.exec(content)?.index as number;
      const type = /\stype\s*=\s*["']?([^"'\s>]*)/i.exec(found[0])?.[1] ?? "";
      this.#add(content.slice(done, TAG.lastIndex), (code) => codeFiller(name, type, code));
      done = TAG.lastIndex;
    }
    this.#add(content.slice(done), childFiller);
  }

  /** Where no value can be made safe, a file's placeholder stays as typed, as it does in any other comment. */
  #add(text: string, compile: (pieces: Pieces) => Filler): void {
    const pieces = piecesOf(text, (number) => this.#slots[number] as Slot);
    try {
      this.steps.push(pieces.slots.length === 0 ? () => text : orAsTyped(pieces, compile(pieces)));
    } catch (error) {
      const typed = asTyped(pieces, error);
      this.steps.push(() => typed);
    }
  }

  #tag(name: string, text: string): void {
    const attributes = /^[a-z][^\0]*$/.test(name) ? [...text.matchAll(ATTRIBUTE)] : [];
    let done = 0;
    for (const { 0: whole, 1: given = MARK, 2: double, 3: single, 4: bare, index } of attributes) {
      const value = double ?? single ?? bare;
      if (!value?.includes(MARK) || given.includes(MARK)) continue;
      this.#add(text.slice(done, index), refuse("in a tag, outside an attribute's value"));
      done = index + whole.length;
      this.#add(whole, ({ slots }) => {
        const attribute = attributeOf(given);
        const parts = piecesOf(value).parts.map((part) => decodeHTMLAttribute(part));
        const fill = propFiller(name, attribute, { parts, slots });
        return located(slots[0] as Slot, (values: Values) =>
          writeAttribute(name, attribute, fill(values), {}),
        );
      });
    }
    this.#add(text.slice(done), refuse("in a tag, outside an attribute's value"));
  }
}

function refuse(place: string): (pieces: Pieces) => never {
  return ({ slots }) => {
    throw unsafeHole(slots[0] as Slot, place, "Move it into text or into an attribute's value.");
  };
}

function childFiller(pieces: Pieces): Filler {
  const last = pieces.parts.length - 1;
  if (pieces.parts.some((part, at) => at < last && part.endsWith("<")))
    refuse("where a tag's name would")(pieces);
  // An entity that is left open would run on into the value.
  const parts = pieces.parts.map((part, at) => (at < last ? part.replace(/&(?=#?\w*$)/, "&amp;") : part));
  return fillerOf({ parts, slots: pieces.slots }, () => (value) => render(value as Child));
}

function codeFiller(tag: string, type: string, code: Pieces): Filler {
  const language = tag === "style" ? "css" : scriptLanguage(type);
  if (language === undefined) return refuse("in a script that is neither JavaScript nor JSON")(code);
  const fill = language === "css" ? styleFiller(code) : scriptFiller(code, language);
  return (values) => (language === "css" ? escapeStyle : escapeScript)(fill(values));
}

/** Fills a comment that holds a whole condition. No value can end it. */
export function conditionalFiller({ parts, slots }: Pieces): Filler {
  const [, start, content, end] = WHOLE.exec(markedText(parts)) as RegExpExecArray;
  const { steps } = new ContentCompiler(content as string, slots);
  return (values) => {
    const html = steps.map((step) => step(values)).join("");
    return start + html.replace(/--(?=!?>)/g, "-&#45;") + end;
  };
}
