// Finds again, among siblings with no key or name, the one that the user saw. In doubt it finds none: a lost
// click can be repeated, and a wrong one cannot be taken back.
import { wordingOf } from "../../components/html/identity.ts";
import type { MirrorNode } from "../mirror/node.ts";
import type { Glimpse, Step } from "../protocol.ts";

type Marks = readonly string[];

/** What else is known of the row that now stands where the user saw one. */
export interface Hints {
  marksIn(row: MirrorNode): Marks;
  /** Whether it is an item of a list, and not a part of a layout. */
  isInList(row: MirrorNode): boolean;
  /** Whether the user has just typed there, which may be why it has changed. */
  readonly isTypedIn: boolean;
}

const hasLetters = (mark: string): boolean => /\p{L}/u.test(mark);
const wording = (marks: Marks): string => `${marks.map(wordingOf)}`;

/** `rows` are the siblings that now have the step's identity. */
export function recognize(
  rows: readonly MirrorNode[],
  [, nth, count]: Step,
  glimpse: Glimpse,
  hints: Hints,
): MirrorNode | undefined {
  const [seen, , twins, peers] = glimpse;
  const [text, words] = [`${seen}`, wording(seen)];
  const there = rows[nth];
  const { marksIn } = hints;
  if (there && twins === 1 && `${marksIn(there)}` === text) return there;
  const all = rows.map(marksIn);
  const only = (test: (marks: Marks) => boolean): MirrorNode | undefined => {
    const [first, second] = rows.filter((_, index) => test(all[index] as Marks));
    return second ? undefined : first;
  };

  // Its words told it from the others, and still do, wherever it stands now.
  const worded = peers === 1 ? only((marks) => wording(marks) === words) : undefined;
  if (worded) return worded;
  const moved = twins === 1 ? only((marks) => `${marks}` === text) : undefined;
  if (!there || rows.length !== count) return moved;
  // With as many rows as before, "3, 4" may have become "4, 5" by moving or by counting.
  if (moved) return undefined;
  return !hints.isInList(there) || hasStayed(all, nth, glimpse, hints.isTypedIn) ? there : undefined;
}

/** Whether the item at `nth` is the one that was seen there, in a list that is as long as it was. */
function hasStayed(all: Marks[], nth: number, [seen, next, twins]: Glimpse, isTypedIn: boolean): boolean {
  const now = all[nth] as Marks;
  const keepsWords = (marks: Marks): boolean => {
    const present = marks.map(wordingOf);
    const isKept = (mark: string): boolean =>
      mark[0] === "=" ? marks.includes(mark) : !wordingOf(mark).trim() || present.includes(wordingOf(mark));
    return seen.every(isKept);
  };
  // It looks the same, but so did others. If one of those has left, this may be the next.
  if (`${now}` === `${seen}`) return all.filter(keepsWords).length >= twins;

  // Its title is the first mark with words that the items do not just have in common.
  const others = new Set([...next, ...all.filter((_, index) => index !== nth).flat()]);
  const isCommon = (mark: string): boolean => others.has(mark) && now.includes(mark);
  const title = twins === 1 ? seen.find((mark) => hasLetters(mark) && !isCommon(mark)) : undefined;
  if (title !== undefined) {
    if (others.has(title) && !isTypedIn) return false;
    const hasStem = (mark: string): boolean => stemOf(mark) === stemOf(title);
    if (now.includes(title) || (now.some(hasStem) && ![...others].some(hasStem))) return true;
  }
  // If items had moved up, the next would differ too. The last has no such witness.
  const following = all[nth + 1];
  if (following && `${following}` !== `${next}`) return false;
  return isTypedIn || ((following !== undefined || title === undefined) && keepsWords(now));
}

/** A text up to its last number, so that "Counter 2: 1 click" and "Counter 2: 5 clicks" are one. */
function stemOf(mark: string): string {
  if (mark[0] !== " ") return mark;
  const stem = mark.replace(/-?\d[\d.,]*\D*$/, "");
  return stem.trim() ? stem : wordingOf(mark);
}
