// The stretch in which two lists of parts differ, and what stands on each side of it. The nodes outside it are not read.
import { MirrorNode, type Part } from "../../mirror/node.ts";
import { partsOf, type Step } from "../../mirror/parts.ts";

/** From `start` on, the parts `removed` gave way to those `added`. */
export interface Stretch {
  readonly start: number;
  readonly removed: readonly Part[];
  readonly added: readonly Part[];
}

/** There is none if nothing differs. It takes in the regions that are `reshaped`, which come in order. */
export function stretchBetween(
  old: readonly Part[],
  next: readonly Part[],
  reshaped: readonly Part[],
): Stretch | undefined {
  const shorter = Math.min(old.length, next.length);
  const [first, last] = [reshaped[0], reshaped.at(-1)];
  let start = 0;
  let end = 0;
  while (start < shorter && old[start] === next[start] && next[start] !== first) start++;
  if (start === old.length && start === next.length) return undefined;
  for (; start + end < shorter; end++) {
    const part = next[next.length - 1 - end];
    if (part !== old[old.length - 1 - end] || part === last) break;
  }
  return { start, removed: old.slice(start, old.length - end), added: next.slice(start, next.length - end) };
}

/** The nearest element on one side, if there is one, and the text up to it. */
export interface Neighbour {
  node: MirrorNode | undefined;
  text: string;
}

/** Looks from the last step of a way outwards, to the left with a `direction` of -1 and to the right with 1. */
export function neighbourOf(way: readonly Step[], direction: -1 | 1): Neighbour {
  const found: Neighbour = { node: undefined, text: "" };
  const look = (parts: readonly Part[], from = direction < 0 ? parts.length : -1): void => {
    for (let at = from + direction; !found.node && at >= 0 && at < parts.length; at += direction) {
      const part = parts[at] as Part;
      if (typeof part === "string") found.text = direction < 0 ? part + found.text : found.text + part;
      else if (part instanceof MirrorNode) found.node = part;
      else look(partsOf(part));
    }
  };
  for (const [holder, index] of way.toReversed()) look(partsOf(holder), index);
  return found;
}
