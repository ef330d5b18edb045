// The `tbody`, `tr` or `colgroup` that a parser would imply around what views give. A view may give rows now and a
// footer or nothing later, so these elements are made anew from the parts whenever those change.
import { impliedParent, SECTION, TABLE } from "../../../components/html/nesting.ts";
import { MirrorNode, NO_BINDINGS, type Part } from "../../mirror/node.ts";
import { adopt, eachPart, isRegion, partsOf, setParts } from "../../mirror/parts.ts";
import type { Transaction } from "../../transaction.ts";

export class ImpliedNode extends MirrorNode {
  constructor(tag: string) {
    super(undefined, { lead: "", open: `<${tag}>`, content: "" }, NO_BINDINGS);
  }
}

export const isImplied = (part: Part): part is ImpliedNode => part instanceof ImpliedNode;

const MIXED = "mixed";

function kindOf(tag: string): number {
  return tag === "table" ? TABLE : tag === "tbody" || tag === "thead" || tag === "tfoot" ? SECTION : 0;
}

/** The element that the app put some parts in. */
export function ownHost(host: MirrorNode): MirrorNode {
  return host instanceof ImpliedNode ? ownHost(host.parent as MirrorNode) : host;
}

/** The parent that a part needs: "" for none, and `undefined` if it has no element and so takes any. */
function neededBy(part: Part, kind: number): string | undefined {
  if (typeof part === "string") return undefined;
  const only = part instanceof MirrorNode ? part : part.parts;
  if (only instanceof MirrorNode) return impliedParent(only.tag, kind) ?? "";
  let needed: string | undefined;
  eachPart(only ?? [], (inner) => {
    const own = inner instanceof MirrorNode ? (impliedParent(inner.tag, kind) ?? "") : needed;
    needed = needed === undefined || needed === own ? own : MIXED;
  });
  return needed;
}

/** Whether elements may be implied in this one, or it is implied itself. */
export function mayImply(node: MirrorNode): boolean {
  return kindOf(node.tag) !== 0 || isImplied(node);
}

/** Whether an element that has just got these among its parts is as `grouped` would make it. */
export function fitsIn(host: MirrorNode, added: readonly Part[]): boolean {
  const own = kindOf(host.tag);
  if (added.some((part) => neededBy(part, own))) return false;
  if (!(host instanceof ImpliedNode)) return true;
  const outer = kindOf((host.parent as MirrorNode).tag);
  const [first = ""] = partsOf(host);
  return (
    neededBy(first, outer) === host.tag &&
    added.every((part) => (neededBy(part, outer) ?? host.tag) === host.tag)
  );
}

/** An element's parts, with those of the first implied element in that one's place, which is at `offset`. */
export function withoutImplied(host: MirrorNode): {
  parts: readonly Part[];
  implied?: MirrorNode;
  offset: number;
} {
  const parts = partsOf(host);
  const offset = host.tag === "table" ? parts.findIndex(isImplied) : -1;
  const implied = offset < 0 ? undefined : (parts[offset] as MirrorNode);
  if (implied?.parts === undefined) return { parts, offset: 0 };
  return { parts: parts.slice(0, offset).concat(implied.parts, parts.slice(offset + 1)), implied, offset };
}

/** The parts of an element of some tag, with their implied parents. `leads` is as in `adopt`. */
export function grouped(
  parts: readonly Part[],
  tag: string,
  transaction: Transaction,
  leads: Map<MirrorNode, string>,
): readonly Part[] {
  const kind = kindOf(tag);
  if (kind === 0 || !parts.some((part) => neededBy(part, kind))) return parts;
  const all: Part[] = [];
  const runs = new Map<MirrorNode, Part[]>();
  let open: { tag: string; parts: Part[] } | undefined;
  for (const part of parts) {
    const needed = neededBy(part, kind) ?? open?.tag ?? "";
    if (needed === MIXED && isRegion(part))
      setParts(part, grouped(partsOf(part), tag, transaction, leads), transaction);
    if (needed === "" || needed === MIXED) open = undefined;
    else if (needed !== open?.tag) {
      const node = new ImpliedNode(needed);
      open = { tag: needed, parts: [] };
      runs.set(node, open.parts);
      all.push(node);
    }
    (open?.parts ?? all).push(part);
  }
  for (const [node, run] of runs) {
    node.parts = grouped(run, node.tag, transaction, leads);
    adopt(node, leads);
  }
  return all;
}

/** Parts without their implied parents. */
export function ungrouped(parts: readonly Part[], tag: string, transaction: Transaction): readonly Part[] {
  if (kindOf(tag) === 0) return parts;
  return parts.flatMap((part) => {
    if (part instanceof ImpliedNode && part.parts) return ungrouped(partsOf(part), tag, transaction);
    if (isRegion(part) && Array.isArray(part.parts))
      setParts(part, ungrouped(part.parts, tag, transaction), transaction);
    return part;
  });
}
