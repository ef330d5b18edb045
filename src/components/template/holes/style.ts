// Holes in a style sheet or a `style` attribute.
import { Asset } from "../../assets/handles.ts";
import { plainCss, plainValue, writeDeclarations } from "../../css/declarations.ts";
import { isSheet } from "../../css/sheet.ts";
import { escapeCss, safeCssValue } from "../../css/value.ts";
import { codeIn } from "../../element/code.ts";
import { wellFormed } from "../../html/escape.ts";
import { type Filler, fillerOf, MARK, type Pieces, unsafeHole } from "../pieces.ts";
import { endsInEscape } from "./script.ts";
import { joinKept, textOfValue } from "./text.ts";

type Place = "bare" | "string" | "url" | "comment" | "escape";

// A function whose name is a hole might be `url`, so its argument is treated as one.
const TOKEN =
  /\\[^\0]|(\/\*[\s\S]*?(?:\*\/|$))|("(?:[^"\\\n]|\\[\s\S])*"?|'(?:[^'\\\n]|\\[\s\S])*'?)|((?:url|\0)\((?![ \t\n\r\f]*["'])(?:[^)\\]|\\[\s\S])*)|\0/gi;

/** The place of each hole, and where the token around it begins. */
export function stylePlaces({ parts }: Pieces): { place: Place; token: number }[] {
  const places: { place: Place; token: number }[] = [];
  for (const { 0: token, 1: comment, 2: string, 3: url, index } of parts.join(MARK).matchAll(TOKEN)) {
    for (let at = token.indexOf(MARK); at >= 0; at = token.indexOf(MARK, at + 1)) {
      let place: Place = string ? "string" : url && at > 0 ? "url" : "bare";
      if (comment) place = "comment";
      else if (endsInEscape(parts[places.length] as string)) place = "escape";
      places.push({ place, token: index });
    }
  }
  return places;
}

function cssText(value: unknown): string {
  return wellFormed(textOfValue(value, "CSS"));
}

function bareValue(value: unknown): string {
  if (isSheet(value)) return value.css;
  const code = codeIn(value, "style");
  if (code !== undefined) return code;
  if (value instanceof Asset) return `url(${WRITERS.url(value)})`;
  if (typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype) {
    return writeDeclarations(value);
  }
  const text = cssText(value);
  // With the text before it, such a value could complete `/*` or `url(`.
  if (/^(\*|(r?l)?\()/i.test(text)) return escapeCss(text, /[;{}<&@"'()[\]\\*/]/g);
  // An at-rule needs no semicolon at the end of a sheet, and in SVG an entity is read before the CSS is.
  const safe = safeCssValue(text).replace(/\\.|[@&]/gs, (found) =>
    found.length > 1 ? found : escapeCss(found, /./g),
  );
  return safe.endsWith("/") ? `${safe} ` : safe;
}

const WRITERS = {
  bare: bareValue,
  string: (value: unknown): string => escapeCss(cssText(value), /["'\\<&\n\r\f]/g),
  url: (value: unknown): string => escapeCss(cssText(value), /["'\\<&();{}[\]*\s\p{Cc}]/gu),
};

/** Fills holes in CSS so that no value can end its string, declaration, rule or element. */
export function styleFiller(given: Pieces): Filler {
  const [pieces, writerFor] = styleWriters(given);
  return fillerOf(pieces, (_, position) => writerFor(position));
}

/** The holes in CSS that take a value, the writer of each, and its way with text that needs no escape. */
export function styleWriters(
  given: Pieces,
): [Pieces, (position: number) => (value: unknown) => string, (position: number) => typeof plainCss] {
  const all = stylePlaces(given).map(({ place }) => place);
  const pieces = joinKept(given, (slot, position) => {
    const place = all[position] as Place;
    if (place in WRITERS) return false;
    if (slot.typed !== undefined) return true;
    throw unsafeHole(
      slot,
      `${place === "comment" ? "in a comment" : "after a backslash"} in CSS`,
      "Move it.",
    );
  });
  const places = all.filter((place): place is keyof typeof WRITERS => place in WRITERS);
  return [
    pieces,
    (position) => WRITERS[places[position] as keyof typeof WRITERS],
    (position) => (places[position] === "bare" ? plainValue : plainCss),
  ];
}
