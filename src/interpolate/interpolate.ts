import { describe, ToolipsError } from "../base/error.ts";
import type { Markup } from "../components/element/markup.ts";
import { cleanText } from "./files/encoding.ts";
import { BUILT_IN } from "./files/rules.ts";
import { Source } from "./source.ts";
import type { Supplied } from "./supplied.ts";

const KEPT_TEXTS = 500;
const KEPT_LENGTH = 4 * 1024 * 1024;
const sources = new Map<string, Source<Markup>>();
let keptLength = 0;

function sourceOf(text: string): Source<Markup> {
  let source = sources.get(text);
  if (source === undefined) {
    source = new Source(cleanText(text), "string", BUILT_IN.html.compiler("text/html"));
    sources.set(text, source);
    keptLength += text.length;
    for (const oldest of sources.keys()) {
      if (sources.size <= KEPT_TEXTS && keptLength <= KEPT_LENGTH) break;
      sources.delete(oldest);
      keptLength -= oldest.length;
    }
  }
  return source;
}

/**
 * Fills `$name` and `${name}` in a string of HTML, as `File.interpolate` does in a file. The string is
 * markup, so it must be your own; a visitor's text belongs in the values.
 *
 * @example
 * interpolate("<p>Hello $who</p>", { who: "Ada" });
 */
export function interpolate(text: string, ...supplied: Supplied[]): Markup {
  if (typeof text !== "string") {
    throw new ToolipsError(
      "BAD_MARKUP",
      `interpolate takes a string of HTML, but ${describe(text)} came. For a File, call file.interpolate(values).`,
    );
  }
  return sourceOf(text).fill(supplied);
}
