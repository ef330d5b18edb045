// The `tbody`, `tr` or `colgroup` that a parser would imply around what views give. A view may give rows now and a
// footer or nothing later, so these elements are made anew from the parts whenever those change.
import { impliedParent, SECTION, TABLE } from "../../components/html/nesting.ts";
import { MirrorNode, NO_BINDINGS, type Part } from "../mirror/node.ts";
import { adopt, eachPart, isRegion, partsOf, setParts } from "../mirror/parts.ts";
import type { Transaction } from "../transaction.ts";

export class ImpliedNode extends MirrorNode {
  constructor(tag: string) {
    super(undefined, { lead: "", open: `<${tag}>`, content: "" }, NO_BINDINGS);
  }
}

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
