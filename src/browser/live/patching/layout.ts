// Changes to the order of nodes, made to the shadow and the DOM together. Where outside code has changed
// the DOM in the way, that one element's children are laid out again from the shadow.

import { ASSET_ATTRIBUTE } from "../../../components/html/facts.ts";
import { keepInView } from "../../runtime/dom/anchoring.ts";
import { detach, place, rememberState } from "../../runtime/dom/nodes.ts";
import { host } from "../../runtime/host.ts";
import { liveExtras } from "../on-demand.ts";
import { discard, elementChanges } from "./element-changes.ts";
import { formerParents } from "./identity.ts";
import { type Content, type Gap, isIgnored, type Shadow, shadowOf } from "./shadow.ts";

/** Puts a node in a parent. If a client callback has moved that parent into the node, it comes out first. */
export function putIn(parent: Shadow, node: Node, before: Node | null): void {
  for (let above = parent; above.parent && node.contains(parent.element); above = above.parent) {
    above.loose = false;
    if (!isInPlace(above.parent, above.element)) {
      detach(above.element);
      relay(above.parent, above);
    }
  }
  place(parent.element, node, before);
}

/**
 * Makes an element's DOM children those of its shadow again. A child that other code has taken away, with nothing
 * in its place, stays away unless it is the `needed` one.
 */
export function relay(parent: Shadow, needed?: Shadow): void {
  const { element, children, tail } = parent;
  const wanted = new Set<Node>();
  for (const part of [...children.flatMap((child) => [child.lead, child.loose ? undefined : child]), tail]) {
    if (part && "node" in part) wanted.add(Object.assign(part.node, { data: part.text }));
    else if (part) wanted.add(part.element);
  }
  const restore = rememberState([]);
  const others = [...element.childNodes].filter(
    (node) => !wanted.has(node) && !(node as Element).hasAttribute?.(ASSET_ATTRIBUTE),
  );
  if (!parent.replaced && others.every(shadowOf)) {
    for (const child of children)
      if (child !== needed && !child.element.parentNode) wanted.delete(child.element);
  }
  for (const node of others) detach(node);
  let before = element.firstChild;
  for (const node of wanted) {
    if (node === before) before = before.nextSibling;
    else putIn(parent, node, before);
  }
  parent.replaced = false;
  restore();
}

/** Puts back an element that outside code has taken off the page, so that a change to it shows. */
export function mend(shadow: Shadow): Shadow {
  const { parent, element } = shadow;
  if (parent && !element.isConnected && !shadow.loose) {
    mend(parent);
    if (!element.isConnected && parent.element.isConnected && !isIgnored(parent)) relay(parent, shadow);
  }
  return shadow;
}

function isInPlace(parent: Shadow, node: Node): boolean {
  return node.parentNode === parent.element;
}

/** Whether text is as the server left it. A highlighter splits a text node, and a translator wraps it. */
function isIntact(parent: Shadow, gap: Gap | undefined): boolean {
  return !gap || (isInPlace(parent, gap.node) && gap.node.data === gap.text);
}

/** Puts a node after the children before `index`. It gives false if outside code has moved the last of those. */
function putAfter(parent: Shadow, index: number, node: Node, lead?: Gap): boolean {
  let at = index - 1;
  while (parent.children[at]?.loose && !parent.children[at]?.lead && !lead) at--;
  const previous = parent.children[at];
  const anchor = lead?.node ?? (previous?.loose ? previous.lead?.node : previous?.element);
  if (anchor && !isInPlace(parent, anchor)) return false;
  putIn(parent, node, anchor ? anchor.nextSibling : parent.element.firstChild);
  return true;
}

/** Puts a child and the text before it where the shadow has them. */
function put(parent: Shadow, index: number): boolean {
  const child = parent.children[index] as Shadow;
  const { lead, element } = child;
  child.parent = parent;
  return (
    (!lead || putAfter(parent, index, lead.node)) &&
    (child.loose || (!!element.parentNode && putAfter(parent, index, element, lead)))
  );
}

/** The text before a child, or after the last. */
export function gapText(parent: Content, index: number): string {
  const child = parent.children[index];
  return (child ? child.lead : parent.tail)?.text ?? "";
}

/** Sets the text before a child, or if there is no such child, after the last. */
export function setGap(parent: Shadow, index: number, text: string): void {
  if (gapText(parent, index) === text) return;
  const child = parent.children[index];
  const old = child ? child.lead : parent.tail;
  const gap = text ? { node: old?.node ?? document.createTextNode(text), text } : undefined;
  if (child) child.lead = gap;
  else parent.tail = gap;
  let intact = isIntact(parent, old);
  if (!gap) detach(old?.node);
  else if (old) old.node.data = text;
  else intact = putAfter(parent, child ? index : parent.children.length, gap.node);
  if (!intact) relay(parent);
}

/** The positions of a longest rising run of the numbers that are not negative. Those need not move. */
function longestRun(numbers: number[]): Set<number> {
  const ends: number[] = [];
  const previous: (number | undefined)[] = [];
  numbers.forEach((number, index) => {
    if (number < 0) return;
    let low = 0;
    for (let high = ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((numbers[ends[middle] as number] as number) < number) low = middle + 1;
      else high = middle;
    }
    previous[index] = ends[low - 1];
    ends[low] = index;
  });
  const run = new Set<number>();
  for (let index = ends[ends.length - 1]; index !== undefined; index = previous[index]) run.add(index);
  return run;
}

/**
 * Takes all of an element's children out in one step, unless it holds other scripts' nodes, or something that
 * `discard` or `detach` must see to. For 1,000 rows that takes a quarter less time than removing each.
 */
function emptyAtOnce(parent: Shadow): void {
  const { element, children, tail } = parent;
  const count = (node: Node | undefined): number => +(node?.parentNode === element);
  const kept = count(tail?.node) ? [(tail as Gap).node] : [];
  const ours = children.reduce(
    (sum, child) => sum + count(child.element) + count(child.lead?.node),
    kept.length,
  );
  if (ours === element.childNodes.length && !element.querySelector("[id],source"))
    element.replaceChildren(...kept);
}

/** Replaces `count` children from `start` with others, old and new, in the fewest moves that keep their state. */
export function arrange(parent: Shadow, start: number, count: number, next: Shadow[]): void {
  const { children } = parent;
  const [head] = next;
  if (head && !head.parent)
    keepInView(
      parent.element,
      children[start - 1],
      head,
      next.find((child) => child.parent) ?? children[start + count],
    );
  liveExtras()?.noteChoice(parent.element);
  const positions = new Map(children.slice(start, start + count).map((child, index) => [child, index]));
  const sources = next.map((child) => positions.get(child) ?? -1);
  const most = longestRun(sources);
  const dear = host.extras?.dearest(
    next.map(({ element }) => element),
    most,
  );
  const staying = dear ? longestRun(sources.map((source, index) => (dear[index] ? source : -1))) : most;
  const moving = next.filter((child, index) => positions.delete(child) && !staying.has(index));
  const restore = moving.length > 0 && rememberState(moving.map(({ element }) => element));
  let intact = true;
  for (const child of [...positions.keys(), ...moving]) {
    intact &&= (child.loose || child.element.isConnected) && isIntact(parent, child.lead);
  }
  if (count > 1 && positions.size === children.length) emptyAtOnce(parent);
  for (const child of positions.keys()) {
    detach(child.lead?.node);
    child.parent = undefined;
    formerParents.set(child, parent);
    discard(child);
  }
  const after = children.splice(start).slice(count);
  for (const child of next.concat(after)) children.push(child);
  next.forEach((child, index) => {
    if (!child.parent) elementChanges.added.push(child);
    if (!staying.has(index)) intact = put(parent, start + index) && intact;
  });
  if (!intact) relay(parent);
  if (restore) restore();
}

/** Adds content after `index` children, or at the end if that is -1 or there are fewer. */
export function insert(parent: Shadow, index: number, content: Content): void {
  const { length } = parent.children;
  const atEnd = index < 0 || index > length;
  const at = atEnd ? length : index;
  const [old, tail] = [gapText(parent, at), content.tail?.text ?? ""];
  const added = content.children.length;
  arrange(parent, at, 0, content.children);
  if (atEnd && added) setGap(parent, at, old + gapText(parent, at));
  setGap(parent, at + added, atEnd ? (added ? "" : old) + tail : tail + old);
}

/** Takes a child out of the shadow and leaves the text before it. The caller removes or moves its element. */
export function release(shadow: Shadow): void {
  const parent = shadow.parent as Shadow;
  const index = parent.children.indexOf(shadow);
  liveExtras()?.noteChoice(parent.element);
  const lead = gapText(parent, index);
  setGap(parent, index, "");
  setGap(parent, index + 1, lead + gapText(parent, index + 1));
  parent.children.splice(index, 1);
  shadow.parent = undefined;
  shadow.loose = false;
}
