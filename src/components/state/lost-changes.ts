// In `(state.tags ??= []).push(tag)`, the assignment gives the array that was typed and not the state's copy of it,
// so the tag is lost. No Proxy can change that, but `toolips dev` can point it out.
import { describe } from "../../base/error.ts";
import { warn } from "../../base/warn.ts";
import { labelOf, type Tree } from "./tree.ts";
import { cellOf } from "./values.ts";

const MOST_WARNINGS = 20;

/** The warnings that were given, while the check is on. */
let warned: Set<string> | undefined;

/** From now on, a change to the original of a key's first value is warned of. The result ends that. */
export function checkLostChanges(): () => void {
  warned = new Set();
  return () => {
    warned = undefined;
  };
}

/** What is not state in a value, as text. A value that has stopped being JSON gives nothing. */
function untrackedText(value: unknown): string | undefined {
  try {
    return JSON.stringify(value, (_, inner) => (cellOf(inner) ? null : inner));
  } catch {
    return undefined;
  }
}

/** A key that had no value has been given a copy of `original`. */
export function watchOriginal(tree: Tree, key: string, original: unknown): void {
  const given = warned;
  if (given === undefined || given.size >= MOST_WARNINGS) return;
  const before = untrackedText(original);
  queueMicrotask(() => {
    if (untrackedText(original) === before || given.size >= MOST_WARNINGS) return;
    const warning = `The value of ${describe(key)} in ${labelOf(tree)} is a copy, so a change to the original did not reach it. In place of (state.list ??= []).push(item), write state.list ??= []; state.list.push(item).`;
    if (given.size < given.add(warning).size) warn(warning);
  });
}
