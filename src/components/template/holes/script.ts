// Holes in JavaScript and JSON.
import jsTokens from "js-tokens";
import { describe, ToolipsError } from "../../../base/error.ts";
import { codeIn } from "../../element/code.ts";
import { isServable } from "../../element/servable.ts";
import { type Filler, fillerOf, type Pieces, type Slot, unsafeHole } from "../pieces.ts";
import { joinKept, textOfValue } from "./text.ts";

const STAND_IN = "$_";
const BLANK = "  ";
export const IN_NAME = "in a name";
export const IN_TEMPLATE = "in a template literal";
const CLOSED_PLACES: Record<string, string> = {
  MultiLineComment: "in a comment",
  SingleLineComment: "in a comment",
  HashbangComment: "in a comment",
  RegularExpressionLiteral: "in a regular expression",
  NoSubstitutionTemplate: IN_TEMPLATE,
  TemplateHead: IN_TEMPLATE,
  TemplateMiddle: IN_TEMPLATE,
  TemplateTail: IN_TEMPLATE,
};

/** The language of a `script` element of this type, if it is one that values can be written in. */
export function scriptLanguage(type: string): "js" | "json" | undefined {
  if (/^\s*(module|(text|application)\/(x-)?(java|ecma)script\b.*)?\s*$/i.test(type)) return "js";
  return /^\s*(importmap|speculationrules|[^;]*[/+]json\b.*)\s*$/i.test(type) ? "json" : undefined;
}

/** Where a hole stands in code. */
export interface CodePlace {
  /** "value", "string", or words for a place that takes no value. */
  readonly place: string;
  /** Where the token around it ends, which tells one string from another. */
  readonly token: number;
  /** Whether it is between a pair of quotes or backticks. */
  readonly isQuoted: boolean;
}

/** The place of each hole. One that `isBlank` is read as white space, and any other as a name. */
export function scriptPlaces(
  { parts }: Pieces,
  isBlank = (_position: number): boolean => false,
): CodePlace[] {
  const places: CodePlace[] = [];
  const holes = parts.length - 1;
  const code = parts.map((part, at) => (at === holes ? part : part + (isBlank(at) ? BLANK : STAND_IN)));
  let hole = (parts[0] as string).length;
  let end = 0;
  let previous = "";
  for (const token of jsTokens(code.join(""))) {
    const { type, value } = token;
    end += value.length;
    while (places.length < holes && hole < end) {
      let place = CLOSED_PLACES[type] ?? IN_NAME;
      if (type === "StringLiteral") {
        place = endsInEscape(parts[places.length] as string) ? "after a backslash" : "string";
      } else if (type === "WhiteSpace" || (value === STAND_IN && previous !== "." && previous !== "?.")) {
        place = "value";
      }
      places.push({
        place,
        token: end,
        isQuoted: place === IN_TEMPLATE || (type === "StringLiteral" && token.closed),
      });
      hole += STAND_IN.length + (parts[places.length] as string).length;
    }
    if (places.length === holes) break;
    if (!/Space|Comment|Terminator/.test(type)) previous = value;
  }
  return places;
}

/** Whether text ends in a backslash that would escape what follows. */
export function endsInEscape(text: string): boolean {
  let start = text.length;
  while (text[start - 1] === "\\") start--;
  return (text.length - start) % 2 === 1;
}

/** A character as an escape of JavaScript and JSON. */
export function hex(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function refuseNonData(_key: string, value: unknown): unknown {
  const unfit =
    typeof value === "function" ||
    typeof value === "symbol" ||
    typeof value === "bigint" ||
    isServable(value) ||
    value instanceof Promise ||
    value instanceof Map ||
    value instanceof Set;
  if (!unfit) return value;
  throw new ToolipsError(
    "UNSAFE_SCRIPT",
    `A hole in a script takes what JSON can hold, but ${describe(value)} came. Pass plain data. For your own code, put raw(code) on a line of its own.`,
  );
}

/** A value as JSON that cannot end a script or a quoted attribute. */
export function jsonOf(value: unknown): string {
  try {
    const plain = typeof value === "string" || typeof value === "number";
    const json = JSON.stringify(value, plain ? undefined : refuseNonData) ?? "null";
    return json.replace(/[<>&'\u2028\u2029]/g, hex);
  } catch (error) {
    if (!(error instanceof TypeError && /circular|cyclic/i.test(error.message))) throw error;
    throw new ToolipsError("CYCLE", "The value for a hole in a script holds itself, which JSON cannot.", {
      cause: error,
    });
  }
}

/** A value as the content of a string in either kind of quotes. */
export function stringContent(value: unknown): string {
  return jsonOf(typeof value === "boolean" ? `${value}` : textOfValue(value, "a script's string")).slice(
    1,
    -1,
  );
}

function literalWriter(language: "js" | "json", before: string): (value: unknown) => string {
  // After a minus sign, a negative number would make the operator `--`.
  const gap = before.endsWith("-") ? " " : "";
  if (language === "json") return jsonOf;
  // In an object literal, unlike in JSON, a plain key `__proto__` would set the prototype.
  return (value) => gap + jsonOf(value).replace(/([{,])"__proto__":/g, '$1["__proto__"]:');
}

/** Fills a script's holes: with a JSON literal, or inside quotes with the string's escaped content. */
export function scriptFiller(given: Pieces, language: "js" | "json"): Filler {
  const all = scriptPlaces(given).map(({ place }) => place);
  const pieces = joinKept(given, (slot: Slot, position) => {
    const place = all[position] as string;
    if (place === "value" || place === "string") return false;
    // In a file, `a$b` and `a.$b` are the script's own names, but braces there can only be a mistake.
    if (slot.typed !== undefined && !(place === IN_NAME && slot.typed.endsWith("}"))) return true;
    throw unsafeHole(slot, `${place} in a script`, "Give the value to a variable, and use that.");
  });
  const places = all.filter((place) => place === "value" || place === "string");
  return fillerOf(pieces, (_, position) => {
    if (places[position] === "string") return stringContent;
    const before = pieces.parts[position] as string;
    const write = literalWriter(language, before);
    // In an expression, raw(…) is more likely HTML that was meant as a string, and must not run.
    return beginsStatement(before, position) ? (value) => codeIn(value, "script") ?? write(value) : write;
  });
}

function beginsStatement(before: string, position: number): boolean {
  const code = before.trimEnd();
  const isNewLine = before.includes("\n", code.length);
  return code === ""
    ? position === 0 || isNewLine
    : /[;{}]$/.test(code) || (isNewLine && /[\w)\]"'/]$/.test(code));
}
