// Finds the element of an event. If the page has changed since the browser saw it, the element must still be
// the one that the user saw. That is judged by what the event carries and what the mirror holds now.
import { KEY_ATTRIBUTE } from "../../components/html/facts.ts";
import { labelOf } from "../../components/html/identity.ts";
import { identityIn, marksShown, scopeIn } from "../mirror/identity.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { isTextField } from "../mirror/values.ts";
import { digestWith, type EventAddress, type Glimpse, type Step, UPLOAD_SLOT } from "../protocol.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import { type Hints, recognize } from "./recognize.ts";

/** The last event on an element with no key or name: a digest of its address, its callback's code, and the last patch. */
const lastRuns = new WeakMap<Mirror, readonly [address: number, code: number, patch: number]>();

/** The address of the last `input` or `change` of a text, until the next click or submit. */
const lastEdits = new WeakMap<Mirror, EventAddress>();

/** The element at an address, by position alone. With `counted`, each list on the way must be as long as it was. */
export function elementAt(mirror: Mirror, address: EventAddress, counted: boolean): MirrorNode | undefined {
  const anchor = anchorOf(mirror, address);
  return address.length === 1 ? anchor : descend(anchor, address.slice(1) as Step[], counted);
}

function anchorOf(mirror: Mirror, address: EventAddress): MirrorNode | undefined {
  return address[0] === 0 ? mirror.root : mirror.names.find(address[0]);
}

/**
 * The element whose callback an event may run. `patch` is the last that was sent, and `behind` says that the
 * browser had not seen all that the mirror holds. `assets` gives a URL as it was sent.
 */
export function elementSeen(
  mirror: Mirror,
  event: BrowserEvent,
  patch: number,
  behind: boolean,
  assets: { place(url: string): string } | undefined,
): MirrorNode | undefined {
  const { address, data } = event;
  // The released client says nothing of what it saw.
  if (data.saw === undefined) return elementAt(mirror, address, behind);
  const isDoubted = behind || data.saw[1];
  let node = anchorOf(mirror, address);
  if (!node || (isDoubted && scopeIn(node) !== data.saw[0])) return undefined;
  if (address.length === 1) return node;

  const place = (url: string): string => assets?.place(url) ?? url;
  const marksIn = (one: MirrorNode): string[] => marksShown(one, place);
  const slot = event.slot === UPLOAD_SLOT ? (data.type ?? "") : event.slot;
  const [, , ...glimpses] = data.saw;
  const [, ...steps] = address;
  for (const [level, step] of steps.entries()) {
    const rows = alikeIn(node, step[0]);
    const glimpse = glimpses[level];
    const hints = {
      marksIn,
      isInList: (row: MirrorNode) => isInList(row, rows, steps.slice(level + 1), slot),
      isTypedIn: `${lastEdits.get(mirror)?.slice(0, level + 2)}` === `${address.slice(0, level + 2)}`,
    };
    node = isDoubted && glimpse ? recognize(rows, step, glimpse, hints) : rows[step[1]];
    if (!node || (isDoubted && !glimpse && rows.length !== step[2])) return undefined;
  }
  const isEdit = /^(input|change)$/.test(slot) && data.checked === undefined && node.tag !== "select";
  if (isEdit) lastEdits.set(mirror, address);
  else if (slot === "click" || slot === "submit") lastEdits.delete(mirror);
  if (isEdit || identityIn(node) !== node.tag || isTextField(node)) return node;

  // Nothing but its place says which element this is, so it may have turned into another, as Delete into Undo.
  const run = [digestOfText(`${slot} ${address}`), digestOfText(codeOf(node, slot) ?? ""), patch] as const;
  const last = lastRuns.get(mirror);
  const isRepeat = behind && last?.[0] === run[0] && event.seen <= last[2];
  if (isRepeat ? last[1] !== run[1] : isDoubted && isRelabelled(node, glimpses.at(-1), marksIn))
    return undefined;
  lastRuns.set(mirror, run);
  return node;
}

function descend(from: MirrorNode | undefined, steps: Step[], counted: boolean): MirrorNode | undefined {
  let node = from;
  for (const [identity, nth, count] of steps) {
    const alike = node ? alikeIn(node, identity) : [];
    node = counted && alike.length !== count ? undefined : alike[nth];
  }
  return node;
}

function alikeIn(parent: MirrorNode, identity: string): MirrorNode[] {
  return parent.children.filter((child) => {
    if (!identity.startsWith(child.tag)) return false;
    return identity[child.tag.length] === "["
      ? identityIn(child) === identity
      : releasedIdentity(child) === identity;
  });
}

/** An identity without what a field adds to it, which is how the released client names all elements. */
function releasedIdentity(node: MirrorNode): string {
  return node.tag + labelOf(node.attribute(KEY_ATTRIBUTE), node.name);
}

function codeOf(node: MirrorNode | undefined, slot: string): string | undefined {
  return node?.own?.find((binding) => binding.slot === slot && binding.callback)?.callback?.toString();
}

function digestOfText(text: string): number {
  let digest = 0;
  for (let at = 0; at < text.length; at++) digest = digestWith(digest, text.charCodeAt(at));
  return digest;
}

/** Whether a row is an item of a list, and not a part of a layout: another has the same code at the same place. */
function isInList(row: MirrorNode, rows: MirrorNode[], below: Step[], slot: string): boolean {
  const code = codeOf(descend(row, below, false), slot);
  const isRival = (other: MirrorNode): boolean =>
    other !== row && codeOf(descend(other, below, false), slot) === code;
  return row.tag === "li" || row.tag === "tr" || rows.some(isRival);
}

/** Whether a button or link says something else than it did. A count may change, and its plural with it. */
function isRelabelled(
  node: MirrorNode,
  glimpse: Glimpse | null | undefined,
  marksIn: Hints["marksIn"],
): boolean {
  if (!glimpse || (node.tag !== "button" && node.tag !== "a")) return false;
  const labels = [`${glimpse[0]}`, `${marksIn(node)}`];
  return labels[0] !== labels[1] && !labels.every((label) => /\d/.test(label));
}
