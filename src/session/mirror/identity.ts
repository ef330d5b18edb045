// The rule of `components/html/identity.ts`, read on the mirror's HTML.
import { unescapeHtml } from "../../components/html/escape.ts";
import { OPAQUE_TAGS } from "../../components/html/facts.ts";
import { identityOf, marksOf, scopeOf, type Tree } from "../../components/html/identity.ts";
import { pair } from "../../components/html/pairing.ts";
import type { Children } from "./children.ts";
import type { MirrorNode } from "./node.ts";
import { attributeIn, endOfElement, type Piece, pieceOf, tagIn } from "./scan.ts";

const PIECES: Tree<Piece> = {
  tag: ({ open }) => tagIn(open),
  attribute: ({ open }, name) => attributeIn(open, name),
  text: ({ content }) => unescapeHtml(content.replace(/<[^>]*>/g, "")),
  *parts({ content }) {
    let from = 0;
    for (let start = content.indexOf("<"); start >= 0; start = content.indexOf("<", from)) {
      if (start > from) yield unescapeHtml(content.slice(from, start));
      from = endOfElement(content, start);
      yield pieceOf(content, start, start, from);
    }
    yield unescapeHtml(content.slice(from));
  },
};

export const identityIn = (piece: Piece): string => identityOf(PIECES, piece);
export const marksIn = (piece: Piece): string[] => marksOf(PIECES, piece);
/** The marks that the browser has for a piece. `place` turns the stand-in of an asset into its address. */
export function marksShown(piece: Piece, place: (url: string) => string): string[] {
  const attribute = (one: Piece, name: string): string | undefined => {
    const value = PIECES.attribute(one, name);
    return value && place(value);
  };
  return marksOf({ ...PIECES, attribute }, piece);
}
export const scopeIn = (node: MirrorNode): string =>
  scopeOf(PIECES, node, (one) => (one as MirrorNode).parent);

/** An opaque element cannot be edited, so it is the same as another only if all of it is. */
function sameness(piece: Piece): string {
  return OPAQUE_TAGS.has(tagIn(piece.open)) ? piece.open + piece.content : identityIn(piece);
}

/** For each new sibling, the index of the old one that it continues, or -1. */
export function pairSiblings(before: Children, after: Children): number[] {
  if (before.length === 0 || after.length === 0) return new Array(after.length).fill(-1);
  const labelled = before.length > 1 ? pairLabelled(before, after) : undefined;
  if (labelled) return labelled;
  const [old, next] = [before.pieces(), after.pieces()];
  if (old.length === next.length && staysInPlace(old, next)) return next.map((_, index) => index);
  return pairNodes(old, next);
}

/**
 * Gives what `pair` would where each sibling has a key or a name of its own, and otherwise nothing. It reads only the
 * elements that have changed, which halves the cost of replacing or reordering a long list.
 */
function pairLabelled(old: Children, next: Children): number[] | undefined {
  const before = old.labels();
  const after = before && next.labels();
  if (!before || !after) return undefined;
  const places = new Map<number, number>();
  for (let index = 0; index < before.length; index++) places.set(before[index] as number, index);
  if (places.size < before.length) return undefined;
  const taken = new Uint8Array(before.length);
  const sources = after.map((label) => places.get(label) ?? -1);
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index] as number;
    if (source < 0) continue;
    if (taken[source]) return undefined;
    taken[source] = 1;
    if (old.slice(source, source + 1) === next.slice(index, index + 1)) continue;
    if (sameness(old.piece(source)) !== sameness(next.piece(index))) sources[index] = -1;
  }
  return sources;
}

/** The same, for siblings whose content is costly to read. It is read only where identities do not decide. */
export function pairNodes(old: readonly Piece[], next: readonly Piece[]): number[] {
  return pair(old, next, sameness, marksIn);
}

/** Whether a few siblings have changed, each in its place. Then the others need not be read. */
function staysInPlace(old: readonly Piece[], next: readonly Piece[]): boolean {
  if (old.length === 1) return sameness(old[0] as Piece) === sameness(next[0] as Piece);
  const differs = (_: Piece, index: number): boolean =>
    old[index]?.open !== next[index]?.open || old[index]?.content !== next[index]?.content;
  const changed = old.filter(differs);
  if (changed.length * 2 > old.length) return false;
  return pair(changed, next.filter(differs), sameness, marksIn).every((source, index) => source === index);
}
