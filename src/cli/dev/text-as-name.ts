// Finds elements whose name was probably meant as their text. An empty element with a name is also how a page
// keeps a place for a callback to fill, so each rule here needs a further sign.
import { decodeHTMLAttribute } from "entities/decode";

/** An element of text with a name and no text: its tag, its name and its other attributes. */
const EMPTY =
  /<(h[1-6]|p|a|b|i|button|label|legend|li|option|span|strong|em|small|summary|title|t[dh]|d[td]|code|caption|figcaption|blockquote) id="([^"]+)"([^>]*)>(?=<\/\1>|(?<=<label [^>]*>)<(?:input|select|textarea)\b)/g;
/** What programs name things. Text begins with a capital or a digit, or has other signs. */
const LIKE_A_NAME = /^[\p{Ll}_][\p{L}\p{N}_:./[\]-]*$/u;
const CONTROL = /^(button|label|legend|option|summary)$/;
const LABELLED = / (aria-label|aria-labelledby|aria-hidden|title|label|hidden)[= ]/;

/** Gives the tag and the name of each. `isWhole` says that the text is all of its page. */
export function* textsAsNames(html: string, isWhole: boolean): Generator<[tag: string, name: string]> {
  const canChange = !isWhole || /<script\b| data-toolips-(on|island)/.test(html);
  for (const [, tag = "", id = "", attributes] of html.matchAll(EMPTY)) {
    const name = decodeHTMLAttribute(id);
    const has = (pattern: RegExp): boolean => pattern.test(`${attributes} `);
    const isBlankControl = (CONTROL.test(tag) || has(/ href=/)) && !has(LABELLED);
    const isUnused = !canChange && tag !== "a" && attributes === "" && !html.includes(`#${id}`);
    if (!LIKE_A_NAME.test(name) || isBlankControl || isUnused) yield [tag, name];
  }
}
