// Which elements of a view's last output can stay in the mirror when it has run again. It decides only the plain cases,
// in which `html/pairing.ts` would pair the two as well. Any other element is made anew, and is paired by that.
import { OPAQUE_TAGS } from "../../../components/html/facts.ts";
import { VIEW_MARK } from "../../../components/render/view-run.ts";
import { comparesWhole } from "../../mirror/diff.ts";
import { identityIn, pairNodes } from "../../mirror/identity.ts";
import { MirrorNode, type Part } from "../../mirror/node.ts";
import type { LiveView } from "../live-view.ts";
import { type Draft, hasMarks, type Marks } from "./layout.ts";
import { ImpliedNode } from "./tables.ts";

/** Past this many elements, comparing them at each level above would cost more than it saves. */
const FEW = 32;

/** For each element of a draft, the old one that has nothing to change, or else the one that is to be made like it. */
export interface Match {
  readonly same: readonly (MirrorNode | undefined)[];
  readonly changed: readonly (MirrorNode | undefined)[];
}

const NO_MATCH: Match = { same: [], changed: [] };

/** How many places for views some HTML has. */
export function countMarks(html: string): number {
  let count = 0;
  for (let at = html.indexOf(VIEW_MARK); at >= 0; at = html.indexOf(VIEW_MARK, at + 1)) count++;
  return count;
}

/** Matches the elements of a draft with those that stood in its place. */
export function match(old: readonly MirrorNode[], draft: Draft): Match {
  const { nodes } = draft;
  if (old.length === 0) return NO_MATCH;
  const same = findSame(old, draft);
  const staysInPlace = old.length === nodes.length && same.every((one, at) => !one || one === old[at]);
  const made = nodes.filter((_, at) => !same[at]);
  if (made.length === 0) return { same, changed: [] };
  const kept = staysInPlace ? undefined : new Set(same);
  const left = old.filter((node, at) => (kept ? !kept.has(node) : !same[at]));
  if (staysInPlace && continues(left, made)) return { same, changed: old };
  return isInDoubt(left, made, old, nodes) ? NO_MATCH : { same, changed: [] };
}

/** Finds those at the start and at the end, and between them, those that their views prove to be the same. */
function findSame(old: readonly MirrorNode[], { nodes, marks }: Draft): (MirrorNode | undefined)[] {
  const firstMarks: number[] = [];
  let read = marks.read;
  for (const { lead, inside } of nodes) {
    read += countMarks(lead);
    if (firstMarks.push(read) < nodes.length) read += countMarks(inside as string);
  }
  const same = new Array<MirrorNode | undefined>(nodes.length).fill(undefined);
  const reader = new Comparison(marks);
  const takes = (was: MirrorNode | undefined, at: number): boolean => {
    if (was && reader.isSame(was, nodes[at] as MirrorNode, firstMarks[at] as number)) same[at] = was;
    return same[at] !== undefined;
  };
  const shorter = Math.min(old.length, nodes.length);
  let [start, end] = [0, 0];
  while (start < shorter && takes(old[start], start)) start++;
  while (start + end < shorter && takes(old[old.length - 1 - end], nodes.length - 1 - end)) end++;
  if (shorter - start - end < 2) return same;
  let byStartTag: Map<string, MirrorNode> | undefined;
  for (let at = start; at < nodes.length - end; at++) {
    const node = nodes[at] as MirrorNode;
    if (!hasMarks(node) || takes(old[at], at)) continue;
    byStartTag ??= new Map(old.slice(start, old.length - end).map((one) => [one.open, one]));
    takes(byStartTag.get(node.open), at);
  }
  return same;
}

/** Whether each new element continues the old one in its place. */
function continues(old: readonly MirrorNode[], next: readonly MirrorNode[]): boolean {
  const fits = (was: MirrorNode, at: number): boolean => {
    const node = next[at] as MirrorNode;
    if (
      was instanceof ImpliedNode ||
      OPAQUE_TAGS.has(was.tag) ||
      hasMarks(node) !== (was.parts !== undefined)
    )
      return false;
    if (was.parts && (comparesWhole(was.open) || comparesWhole(node.open))) return false;
    // An option with no value is known by its text.
    return (was.open === node.open && was.tag !== "option") || identityIn(was) === identityIn(node);
  };
  if (old.length > FEW || !old.every(fits)) return false;
  if (old.length === 1) return true;
  const holders = next.filter(hasMarks).map(identityIn);
  if (new Set(holders).size < holders.length) return false;
  const others = old.filter(({ parts }) => parts === undefined);
  const made = next.filter((node) => !hasMarks(node));
  return others.length < 2 || pairNodes(others, made).every((from, to) => from === to);
}

/** Whether pairing the elements that are `left` with those that were `made` depends on their siblings. */
function isInDoubt(
  left: readonly MirrorNode[],
  made: readonly MirrorNode[],
  old: readonly MirrorNode[],
  next: readonly MirrorNode[],
): boolean {
  if (left.length === 0 || made.length === next.length) return false;
  const identities = new Set(left.map(identityIn));
  const contested = made.filter((node) => identities.has(identityIn(node)));
  const [tags, wanted] = [new Set(contested.map(({ tag }) => tag)), new Set(contested.map(identityIn))];
  const count = (nodes: readonly MirrorNode[]): number =>
    nodes.filter((node) => tags.has(node.tag) && wanted.has(identityIn(node))).length;
  return wanted.size > 0 && count(old) + count(next) > 2 * wanted.size;
}

/** Reads new HTML beside the old parts, and so makes no node of what is inside an element that stays. */
class Comparison {
  readonly #places: Marks["places"];
  #html = "";
  #at = 0;
  #mark = 0;

  constructor({ places }: Marks) {
    this.#places = places;
  }

  /** Whether a new element has an old one's HTML, and its very views, all skipped. */
  isSame(old: MirrorNode, { open, inside }: MirrorNode, firstMark: number): boolean {
    const html = inside as string;
    // A dialog that is rendered as open is opened again.
    if (
      old.open !== open ||
      old instanceof ImpliedNode ||
      open.startsWith("<dialog") ||
      html.includes("<dialog")
    )
      return false;
    if (old.parts === undefined) return old.inside === html;
    this.#html = html;
    this.#at = 0;
    this.#mark = firstMark;
    return this.#readParts(old.parts) && this.#at === html.length;
  }

  #readParts(parts: readonly Part[]): boolean {
    for (let index = 0; index < parts.length; ) {
      const part = parts[index] as Part;
      let count = 0;
      if (typeof part === "string") count = Number(this.#read(part));
      else if (part instanceof MirrorNode) count = Number(parts.length <= FEW && this.#readElement(part));
      else if (this.#read(VIEW_MARK)) count = this.#readViews(parts, index);
      if (count === 0) return false;
      index += count;
    }
    return true;
  }

  #readElement(node: MirrorNode): boolean {
    if (node instanceof ImpliedNode) return false;
    if (node.parts === undefined) return typeof node.inside === "string" && this.#read(node.html);
    return this.#read(node.open) && this.#readParts(node.parts) && this.#read(`</${node.tag}>`);
  }

  /** Gives the number of a mark's views, if they are the parts from an index on. */
  #readViews(parts: readonly Part[], from: number): number {
    const { views, within } = this.#places[this.#mark++] as Marks["places"][number];
    if (parts[from + views.length - 1] !== views[views.length - 1]) return 0;
    for (let index = 0; index < views.length; index++) {
      const view = views[index] as LiveView;
      if (view !== parts[from + index] || view.output !== undefined || view.within !== within) return 0;
    }
    return views.length;
  }

  #read(text: string): boolean {
    const isNext = this.#html.startsWith(text, this.#at);
    this.#at += text.length;
    return isNext;
  }
}
