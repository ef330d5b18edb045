// How the mirror holds views. An element that has views inside keeps a list of parts beside its children: text,
// elements, and regions, each of which is one view's output. Its children and their text follow from that list.
// A list is replaced and not changed, so an undo is one assignment. Only a long one is spliced in place.
import type { Transaction } from "../transaction.ts";
import { type Holder, MirrorNode, type Part, type Region } from "./node.ts";

export const NO_PARTS: readonly Part[] = [];

/** Past this many parts, a copy for each change would make a loop over the rows quadratic, in memory too. */
const LONG = 32;

export function partsOf({ parts }: Holder): readonly Part[] {
  return parts instanceof MirrorNode ? [parts] : (parts ?? NO_PARTS);
}

export function isRegion(part: Part | undefined): part is Region {
  return typeof part === "object" && !(part instanceof MirrorNode);
}

export function setParts(holder: Holder, parts: readonly Part[] | undefined, transaction: Transaction): void {
  const old = holder.parts;
  const isOneElement = parts?.length === 1 && parts[0] instanceof MirrorNode && isRegion(holder as Part);
  // Most regions are one element, and need no list.
  holder.parts = isOneElement ? (parts[0] as MirrorNode) : parts;
  transaction.onRollback(() => {
    holder.parts = old;
  });
}

/** Calls `visit` with each text, element and region at the level of some parts, in order. */
export function eachPart(
  parts: readonly Part[],
  visit: (part: Part, region: Region | undefined) => void,
  region?: Region,
): void {
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index] as Part;
    visit(part, region);
    if (!isRegion(part)) continue;
    if (part.parts instanceof MirrorNode) visit(part.parts, part);
    else eachPart(part.parts as readonly Part[], visit, part);
  }
}

/** The parts of elements that follow one another, with the text before each and after the last. */
export function partsFrom(nodes: readonly MirrorNode[], tail: string): Part[] {
  const parts = nodes.flatMap((node): Part[] => (node.lead === "" ? [node] : [node.lead, node]));
  return tail === "" ? parts : [...parts, tail];
}

/** Gives an element and its ancestors lists of parts, so that views can be put in it. */
export function ensureParts(node: MirrorNode | undefined, transaction: Transaction): void {
  if (node === undefined || node.parts !== undefined) return;
  setParts(node, partsFrom(node.children, node.tail), transaction);
  ensureParts(node.parent, transaction);
}

/** Makes an element's children and text those of its parts. `leads` is given the old text before each that differs. */
export function adopt(host: MirrorNode, leads?: Map<MirrorNode, string>): void {
  const adoption = new Adoption(host, leads, 0, "");
  adoption.add(partsOf(host), undefined);
  host.inside = adoption.children;
  host.tail = adoption.gap;
}

/** Tells the nodes and regions of some parts where they stand: from an offset on, and after some text. */
export class Adoption {
  readonly children: MirrorNode[] = [];
  /** The text since the last child. */
  gap: string;
  readonly #host: MirrorNode;
  readonly #leads: Map<MirrorNode, string> | undefined;
  readonly #offset: number;

  constructor(host: MirrorNode, leads: Map<MirrorNode, string> | undefined, offset: number, gap: string) {
    this.#host = host;
    this.#leads = leads;
    this.#offset = offset;
    this.gap = gap;
  }

  add(parts: readonly Part[], region: Region | undefined): void {
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index] as Part;
      if (typeof part === "string") this.gap += part;
      else if (part instanceof MirrorNode) this.#addChild(part, region);
      else {
        part.host = this.#host;
        if (part.parts instanceof MirrorNode) this.#addChild(part.parts, part);
        else this.add(part.parts, part);
      }
    }
  }

  /** Adds the text that follows the parts, up to the `next` child if there is one. */
  end(text: string, next: MirrorNode | undefined): void {
    this.gap += text;
    if (next) this.#lead(next);
  }

  #addChild(node: MirrorNode, region: Region | undefined): void {
    this.#lead(node);
    node.parent = this.#host;
    node.region = region;
    node.lastIndex = this.#offset + this.children.push(node) - 1;
  }

  #lead(node: MirrorNode): void {
    if (node.lead !== this.gap) {
      if (this.#leads?.has(node) === false) this.#leads.set(node, node.lead);
      node.lead = this.gap;
    }
    this.gap = "";
  }
}

/** A holder, and the index in it of the part that leads to something. */
export type Step = readonly [holder: Holder, index: number];

/** The way from an element down through its regions to one of its children or regions. */
export function wayTo(holder: Holder, wanted: Part): Step[] {
  const parts = partsOf(holder);
  const index = parts.indexOf(wanted);
  if (index >= 0) return [[holder, index]];
  // An element knows its region, which spares a look into each of the others.
  const region = wanted instanceof MirrorNode && wanted.region !== holder ? wanted.region : undefined;
  const at = region ? partsOf(region).indexOf(wanted) : -1;
  const above = region && at >= 0 ? wayTo(holder, region) : [];
  if (above.length > 0) return [...above, [region as Region, at]];
  for (const [at, part] of parts.entries()) {
    const way = isRegion(part) ? wayTo(part, wanted) : [];
    if (way.length > 0) return [[holder, at], ...way];
  }
  return [];
}

/** Puts other parts in the place of the one at a step. */
export function replaceAt([holder, index]: Step, parts: readonly Part[], transaction: Transaction): void {
  splice(holder, index, 1, parts, transaction);
}

function splice(
  holder: Holder,
  index: number,
  count: number,
  parts: readonly Part[],
  transaction: Transaction,
): void {
  const old = partsOf(holder) as Part[];
  if (old.length <= LONG)
    setParts(holder, old.slice(0, index).concat(parts, old.slice(index + count)), transaction);
  else {
    const taken = spliceIn(old, index, count, parts);
    transaction.onRollback(() => spliceIn(old, index, parts.length, taken));
  }
}

/** As `splice`, for more items than a call can take as arguments. */
export function spliceIn<T>(list: T[], index: number, count: number, items: readonly T[]): T[] {
  if (items.length <= 1000) return list.splice(index, count, ...items);
  const after = list.splice(index + count);
  const taken = list.splice(index);
  for (const item of items.concat(after)) list.push(item);
  return taken;
}

/**
 * Takes a child out of its parent's parts. With it goes the outermost region that holds nothing else and that `takes`
 * accepts. Gives what was taken.
 */
export function takeOut(
  node: MirrorNode,
  takes: (region: Region) => boolean,
  transaction: Transaction,
): Part {
  const way = wayTo(node.parent as MirrorNode, node);
  const partAt = ([holder, index]: Step): Part => partsOf(holder)[index] as Part;
  let from = way.length - 1;
  for (let at = from; at > 0 && partsOf((way[at] as Step)[0]).length === 1; at--) {
    if (takes((way[at] as Step)[0] as Region)) from = at - 1;
  }
  const taken = partAt(way[from] as Step);
  replaceAt(way[from] as Step, NO_PARTS, transaction);
  return taken;
}

/** Adds parts to an element's: straight after one of its children, or with none, at its start or its end. */
export function putIn(
  parent: MirrorNode,
  after: MirrorNode | "start" | "end",
  added: readonly Part[],
  transaction: Transaction,
): void {
  let holder: Holder = parent;
  if (typeof after === "string")
    splice(parent, after === "end" ? partsOf(parent).length : 0, 0, added, transaction);
  else {
    const way = wayTo(parent, after);
    // What follows a view's last element is not that view's.
    const step = way.findLast(
      ([holder, index], at) => at === 0 || index < partsOf(holder).length - 1,
    ) as Step;
    [holder] = step;
    splice(holder, step[1] + 1, 0, added, transaction);
  }
  const claim = (part: Part, region: Region | undefined): void => {
    if (part instanceof MirrorNode) Object.assign(part, { parent, region });
    else if (isRegion(part)) part.host = parent;
  };
  eachPart(added, claim, holder === parent ? undefined : (holder as Region));
}

/** As `adopt`, where the children are right already. Undos hold on to their list, so that stays. */
export function readopt(host: MirrorNode): void {
  const { inside } = host;
  adopt(host);
  host.inside = inside;
}

/** After an undo, tells the regions of a part that has come back where they stand. */
export function rehost(part: Part, host: MirrorNode): void {
  eachPart([part], (one) => {
    if (isRegion(one)) one.host = host;
  });
}

/** Calls `visit` with each region in a part, at any depth. */
export function eachRegion(parts: readonly Part[], visit: (region: Region) => void): void {
  eachPart(parts, (part) => {
    if (isRegion(part)) visit(part);
    else if (typeof part !== "string" && part.parts) eachRegion(part.parts, visit);
  });
}
