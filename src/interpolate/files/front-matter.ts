// The YAML or TOML at the top of a file.
import type { Schema } from "js-yaml";
import { messageOf, ToolipsError } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";

const yaml = onFirstUse<typeof import("js-yaml")>("js-yaml");
const toml = onFirstUse<typeof import("smol-toml")>("smol-toml");

const OPENING = /^(?:\+\+\+|---(?:[ \t]*(ya?ml|toml|json))?)[ \t]*\n/i;
const KEY = /^[ \t]*["']?[\p{L}_][\p{L}\p{N}_.-]*["']?[ \t]*(?::(?!\/\/)|=)/u;
const DEEPEST = 100;
/** What aliases may add to the data, counted in values and characters. */
const MOST_REPEATED = 100_000;

/** A file's text, split after its front matter. */
export interface FrontMatter {
  readonly data: Record<string, unknown>;
  /** The text that is not shown, with its fences. It is empty unless `data` was read from it. */
  readonly head: string;
  readonly body: string;
  /** Why the start of the text, which is meant as front matter, cannot be read. */
  readonly error?: ToolipsError;
}

/** A fault, and its line within the fences, from 0. */
class Fault extends Error {
  readonly line: number;

  constructor(reason: string, line: number) {
    super(reason);
    this.line = line;
  }
}

export function countLines(text: string): number {
  return text.split("\n").length - 1;
}

/** An alias is only a reference, but whatever walks the data pays for each use of it. */
function checkSize(data: object, source: string): void {
  let left = source.length * 2 + MOST_REPEATED;
  const visit = (holder: object, depth: number): void => {
    for (const [key, value] of Object.entries(holder)) {
      left -= 1 + (Array.isArray(holder) ? 0 : key.length) + (typeof value === "string" ? value.length : 0);
      if (left < 0 || depth > DEEPEST) {
        const line = countLines(source.slice(0, Math.max(source.search(/(?<=[\s[,])\*\w/), 0)));
        const what = left < 0 ? "its aliases repeat too much" : `it nests more than ${DEEPEST} deep`;
        throw new Fault(what, line);
      }
      // As in YAML, a date is text, so it can fill a placeholder and no time zone shifts it.
      if (value instanceof Date) Reflect.set(holder, key, value.toISOString().replace(".000", ""));
      else if (typeof value === "object" && value !== null) visit(value, depth + 1);
    }
  };
  visit(data, 0);
}

let schema: Schema | undefined;

function parse(source: string, isToml: boolean): unknown {
  try {
    if (isToml) return { ...toml().parse(source, { integersAsBigInt: "asNeeded", maxDepth: DEEPEST }) };
    schema ??= yaml().CORE_SCHEMA.withTags(yaml().mergeTag);
    return yaml().load(source, { schema, maxDepth: DEEPEST });
  } catch (error) {
    if (error instanceof ToolipsError) throw error;
    const { reason, mark, line = 1 } = error as { reason?: string; mark?: { line: number }; line?: number };
    const words =
      reason ?? (messageOf(error).split("\n", 1)[0] as string).replace(/^Invalid TOML document: /, "");
    throw new Fault(words, Math.min(mark?.line ?? line - 1, countLines(source.trimEnd())));
  }
}

/** Prose may have a colon after its first word too, but hardly a first word in lower case, or two such lines. */
function looksLikeData(source: string): boolean {
  const lines = source.split("\n", 200).filter((line) => !line.startsWith("#"));
  const start = lines.findIndex((line) => line.trim() !== "");
  const end = lines.findIndex((line, index) => index > start && line.trim() === "");
  const keys = lines.slice(start, end < 0 ? undefined : end).filter((line) => KEY.test(line));
  return keys.length > 1 || keys.some((line) => !/^\s*\p{Lu}/u.test(line));
}

/** Splits a text whose lines end in line feeds. A text that only begins with a rule is all body. */
export function readFrontMatter(text: string, path: string): FrontMatter {
  const none: FrontMatter = { data: {}, head: "", body: text };
  const start = text.lastIndexOf("\n", text.length - text.trimStart().length) + 1;
  const opening = OPENING.exec(text.slice(start, text.indexOf("\n", start) + 1));
  if (opening === null) return none;
  const fence = opening[0].slice(0, 3);
  const isToml = fence === "+++" || opening[1]?.toLowerCase() === "toml";
  const from = start + opening[0].length;
  const rest = text.slice(from);
  const closing = (
    fence === "+++" ? /(?<![^\n])\+{3}[ \t]*(?:\n|$)/ : /(?<![^\n])(?:-{3,}|\.{3})[ \t]*(?:\n|$)/
  ).exec(rest);
  const source = rest.slice(0, closing?.index);
  const isMeant = opening[1] !== undefined || looksLikeData(source);
  // Between blank lines, "Note: read this" is a paragraph with a rule on each side.
  if (!isMeant && source.trim() !== "" && /^[ \t]*\n/.test(source) && /\n[ \t]*\n$/.test(source)) return none;
  try {
    if (closing === null) throw new Fault(`no line of ${fence} ends it`, -1);
    const data = source.trim() === "" ? {} : parse(source, isToml);
    if (typeof data !== "object" || data === null || Array.isArray(data)) {
      throw new Fault("it is not a list of names with values, such as title: Soup", 0);
    }
    checkSize(data, source);
    const end = from + closing.index + closing[0].length;
    return { data: data as FrontMatter["data"], head: text.slice(0, end), body: text.slice(end) };
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    if (!isMeant) return none;
    const line = countLines(text.slice(0, from)) + fault.line + 1;
    const advice = /^(it |its |no line)/.test(fault.message)
      ? ""
      : " Check the indentation, and put quotes around text that holds a colon or begins with a sign.";
    const message = `${path}:${line}: the ${isToml ? "TOML" : "YAML"} front matter cannot be read: ${fault.message}.${advice}`;
    return { ...none, error: new ToolipsError("BAD_FRONT_MATTER", message) };
  }
}

/** The line of the file on which a top-level field is set, or else 1. */
export function lineOfField({ head }: FrontMatter, field: string): number {
  const sets = (line: string): boolean => /^["'[]*([^:=\]"']*)/.exec(line)?.[1]?.trimEnd() === field;
  return head.split("\n").findIndex(sets) + 1 || 1;
}
