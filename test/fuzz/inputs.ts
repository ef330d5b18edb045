// Makes inputs: a sentence of a grammar, then mutated, or pumped to any size.
import type { Random } from "./random.ts";

/** Rules by name, beginning at `start`. In a rule, «name» is one of that rule and «name*» is up to four. */
export type Grammar = Readonly<Record<string, readonly string[]>>;

const REFERENCE = /«(\w+)(\*?)»/g;
/** Past this depth each rule takes its first choice, which must not lead back to it. */
const DEEPEST = 7;
const ODD = [..."\0\r\n\t\f \\\"'`<>&$%{}()[]/*;:=-.,é\u2028\ufeff😀İ", "\ud800", "__proto__", "constructor"];

/** With `mark`, each phrase is wrapped in ‹ and ›. */
function expand(grammar: Grammar, name: string, random: Random, depth = 0, mark = false): string {
  const choice = depth > DEEPEST ? grammar[name][0] : random.pick(grammar[name]);
  const phrase = choice.replace(REFERENCE, (_, inner, many) => {
    const length = many ? random.below(5) : 1;
    return Array.from({ length }, () => expand(grammar, inner, random, depth + 1, mark)).join("");
  });
  return mark && phrase ? `‹${phrase}›` : phrase;
}

function tokensOf(text: string) {
  return text.match(/«#»|\w+|./gs) ?? [];
}

/** Something to put anywhere: an odd character, or a whole or partial phrase of the grammar. */
function scrap(grammar: Grammar, random: Random) {
  if (random.below(3) === 0) return random.pick(ODD);
  const tokens = tokensOf(expand(grammar, random.pick(Object.keys(grammar)), random, DEEPEST - 1));
  return tokens.slice(0, random.below(2) ? undefined : 1 + random.below(4)).join("");
}

/** A sentence, which two times in three has up to four mutations. */
export function mutated(grammar: Grammar, random: Random) {
  const tokens = tokensOf(expand(grammar, "start", random));
  for (let left = random.below(3) && 1 + random.below(4); left > 0; left--) {
    const [at, from] = [random.below(tokens.length + 1), random.below(tokens.length)];
    const kind = random.below(8);
    if (kind < 4) tokens.splice(at, kind % 2, scrap(grammar, random));
    else if (kind < 6) tokens.splice(at, 1 + random.below(3));
    else if (kind < 7) tokens.splice(at, 0, ...tokens.slice(from, from + 1 + random.below(8)));
    else tokens.splice(at);
  }
  return tokens.join("");
}

/** A sentence in parts, of which every second is to be repeated. */
export function pumpable(grammar: Grammar, random: Random) {
  return random.below(2) ? cutAtPhrases(grammar, random) : cutAnywhere(grammar, random);
}

/** Repeats a phrase, or nests it around one of its own. The sentence mostly stays valid, and so gets far. */
function cutAtPhrases(grammar: Grammar, random: Random) {
  const text = expand(grammar, "start", random, 0, true);
  const open: number[] = [];
  const spans = [[0, text.length]];
  for (const { 0: sign, index } of text.matchAll(/[‹›]/g)) {
    if (sign === "‹") open.push(index);
    else spans.push([open.pop(), index]);
  }
  const [from, to] = random.pick(spans);
  const inner = random.below(2) ? random.pick(spans.filter(([one, other]) => one > from && other < to)) : [];
  const cuts = [0, from, ...(inner ?? []), to];
  return cuts.map((cut, at) => text.slice(cut, cuts[at + 1]).replace(/[‹›]/g, ""));
}

function cutAnywhere(grammar: Grammar, random: Random) {
  const tokens = tokensOf(expand(grammar, "start", random));
  const parts: string[] = [];
  for (let sites = 1 + random.below(2); sites > 0; sites--) {
    parts.push(tokens.splice(0, random.below(tokens.length + 1)).join(""));
    const own = random.below(2) ? tokens.slice(0, 1 + random.below(6)).join("") : "";
    parts.push(own || scrap(grammar, random) || " ");
  }
  return [...parts, tokens.join("")];
}

/** The parts, with the repeats grown to about `size` characters in all. A «#» in one counts up. */
export function pumped(parts: readonly string[], size: number) {
  const share = size / Math.floor(parts.length / 2);
  const grow = (part: string) =>
    Array.from({ length: share / part.length }, (_, count) =>
      part.replaceAll("«#»", count.toString(36)),
    ).join("");
  return parts.map((part, at) => (at % 2 && part ? grow(part) : part)).join("");
}
