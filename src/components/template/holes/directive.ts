// Holes in the attributes that htmx, Alpine and Vue run as JavaScript.
import { type Filler, fillerOf, type Pieces } from "../pieces.ts";
import { endsInEscape, hex, IN_TEMPLATE, scriptPlaces } from "./script.ts";
import { textOfValue } from "./text.ts";

const DIRECTIVE =
  /^(?:[@:.#]|v-|x-(?!transition|ref|teleport|mask$)|(?:data-)?hx-(?:on(?:[:-]|$)|(?:vals|vars|headers|request|trigger)$))/;

/** Whether a library runs the value of this attribute. */
export function isDirective(name: string): boolean {
  return DIRECTIVE.test(name);
}

/** Fills such an attribute. Inside quotes or backticks a value stays the string's content; anywhere else it is code. */
export function directiveFiller(name: string, pieces: Pieces): Filler {
  const places = scriptPlaces(pieces);
  const asCode = (value: unknown): string => textOfValue(value, `the attribute ${name}`);
  return fillerOf(pieces, (_, position) => {
    const { place, isQuoted } = places[position] as (typeof places)[number];
    if (!isQuoted) return asCode;
    const special = place === IN_TEMPLATE ? /[`${]/g : /['\u2028\u2029]/g;
    // A lone backslash before the hole would pair with the one that escapes the value's first quote.
    const lead = endsInEscape(pieces.parts[position] as string) ? "\\" : "";
    return (value) => lead + JSON.stringify(asCode(value)).slice(1, -1).replace(special, hex);
  });
}
