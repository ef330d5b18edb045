// Which of an element's old children each new child continues. The server and the client share this.
import { wordingOf } from "./identity.ts";

/** Gives a child's key, by its side (0 for old, 1 for new) and its index. */
export type KeyOf = (side: number, index: number) => string;

/** Pairs the children that are still free and have equal keys, in order. `sources` has -1 for each free new one. */
export function pairInOrder(sources: number[], oldCount: number, keyOf: KeyOf): number[] {
  const taken = new Set(sources);
  const waiting = new Map<string, number[]>();
  for (let index = oldCount; index--; ) {
    if (taken.has(index)) continue;
    const key = keyOf(0, index);
    if (!waiting.get(key)?.push(index)) waiting.set(key, [index]);
  }
  return sources.map((source, index) => (source < 0 ? (waiting.get(keyOf(1, index))?.pop() ?? -1) : source));
}

/** For each key, the index of the one list that has it, or -1 if several do. */
function ownersOf(lists: string[][]): Map<string, number> {
  const owners = new Map<string, number>();
  lists.forEach((keys, index) => {
    for (const key of keys) owners.set(key, (owners.get(key) ?? index) === index ? index : -1);
  });
  return owners;
}

const identitiesIn = (marks: string[]): string[] => marks.filter((mark) => mark[0] === "<");

/** What may tell siblings apart, the surest first: the identities inside, all marks, and any one with words. */
const LIKENESSES: ((marks: string[]) => string[])[] = [
  identitiesIn,
  (marks) => [`${marks}`],
  (marks) => marks.flatMap((mark) => (/\p{L}/u.test(mark) ? [wordingOf(mark), mark].filter(Boolean) : [])),
];

/**
 * For each new child, the index of the old child that it continues, or -1. Only children of one identity pair.
 * Where there are several, likeness decides, and then their place among those that have paired.
 */
export function pair<Node>(
  old: readonly Node[],
  next: readonly Node[],
  identityOf: (node: Node) => string,
  marksOf: (node: Node) => string[],
): number[] {
  const sides = [old, next];
  const identities = sides.map((nodes) => nodes.map(identityOf));
  const identity: KeyOf = (side, index) => identities[side]?.[index] as string;
  const known: string[][][] = [[], []];
  const marks = (side: number, index: number): string[] =>
    ((known[side] as string[][])[index] ??= marksOf(sides[side]?.[index] as Node));
  let sources = next.map(() => -1);
  const taken = new Set<number>();
  /** Each free old child goes by the first of its keys that no sibling shares, old or new. */
  const pairUnique = (keysOf: (side: number, index: number) => string[]): void => {
    const before = old.map((_, index) => keysOf(0, index));
    const [was, now] = [ownersOf(before), ownersOf(next.map((_, index) => keysOf(1, index)))];
    before.forEach((keys, index) => {
      const own = keys.find((key) => was.get(key) === index && now.get(key) !== -1);
      const heir = now.get(own as string) ?? -1;
      if (taken.has(index) || sources[heir] !== -1) return;
      sources[heir] = index;
      taken.add(index);
    });
  };

  pairUnique((side, index) => [identity(side, index)]);
  for (const likeness of LIKENESSES) {
    const free = new Set(identities[0]?.filter((_, index) => !taken.has(index)));
    const open = new Set(identities[1]?.filter((one, index) => sources[index] === -1 && free.has(one)));
    if (open.size === 0) return sources;
    pairUnique((side, index) => {
      const one = identity(side, index);
      return open.has(one) ? likeness(marks(side, index)).map((key) => one + key) : [];
    });
  }
  // A row that leaves at the top is not the row that joins at the bottom, so the rest pair only within a gap.
  const gaps = sides.map((nodes, side) => {
    let gap = 0;
    return nodes.map((_, index) => (gap += +(side ? sources[index] !== -1 : taken.has(index))));
  });
  const inGap: KeyOf = (side, index) => `${gaps[side]?.[index]} ${identity(side, index)}`;
  const rounds: KeyOf[] = [
    (side, index) => inGap(side, index) + identitiesIn(marks(side, index)),
    (side, index) => identity(side, index) + marks(side, index),
    inGap,
  ];
  for (const keyOf of rounds) sources = pairInOrder(sources, old.length, keyOf);
  return sources;
}
