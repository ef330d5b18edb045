// A long list repeats its markup in every row. A packed message has each such phrase once.
import { PACKED } from "../protocol.ts";

/** A shorter message fits in a few packets as it is. */
const WORTH_PACKING = 16_384;
/** A replacement costs the same whatever it saves. Taking `</td><td>` too would double the time of packing a table. */
const SHORTEST = 12;
const SAMPLE = 4096;
/** JSON has no control character as it is. The line feed, number 10, is left to polling. */
const CODES = "\x01\x02\x03\x04\x05\x06\x07\x08\x09";

/**
 * In HTML inside JSON: the value of a class, or the markup between one text or value and the next. Texts are left
 * out, since they seldom repeat, and a message's length should not tell that two are alike.
 */
const PHRASE = /(?<= class=\\")[^"\\]+|(?:\\"(?=[ >])|<)(?:[^"\\<>]|><)*(?:\\"|>)/g;

/** The phrases that save the most in the middle of a message, the longest first, since one may hold another. */
function phrasesIn(json: string): string[] {
  const saved = new Map<string, number>();
  for (const phrase of json.substr((json.length - SAMPLE) / 2, SAMPLE).match(PHRASE) ?? []) {
    if (phrase.length >= SHORTEST) saved.set(phrase, (saved.get(phrase) ?? -phrase.length) + phrase.length);
  }
  return [...saved]
    .filter(([, characters]) => characters > SAMPLE / 50)
    .sort(([, one], [, other]) => other - one)
    .slice(0, CODES.length)
    .map(([phrase]) => phrase)
    .sort((one, other) => other.length - one.length);
}

/** The reverse of `unpack`. A short or varied message stays as it is. */
export function pack(json: string): string {
  if (json.length < WORTH_PACKING) return json;
  const phrases = phrasesIn(json);
  if (phrases.length === 0) return json;
  // This is a fifth faster than `replaceAll`.
  const body = phrases.reduce((text, phrase, at) => text.split(phrase).join(CODES[at]), json);
  return PACKED + phrases.join(PACKED) + PACKED + body;
}
