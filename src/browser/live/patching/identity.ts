// The rule of `components/html/identity.ts`, read on the shadow, and with it the address of an event.

import { identityOf, marksOf, scopeOf, type Tree, wordingOf } from "../../../components/html/identity.ts";
import type { Trigger } from "../../../components/modifier/operations.ts";
import type { EventAddress, Glimpse, Sight, Step } from "../../../session/protocol.ts";
import { isAttached, type Shadow, shadowOf, textIn } from "./shadow.ts";

const SHADOWS: Tree<Shadow> = {
  tag: ({ element }) => element.localName,
  attribute: ({ attributes }, name) => attributes[name],
  text: textIn,
  *parts({ children, tail }) {
    for (const child of children) yield* [child.lead?.text ?? "", child];
    yield tail?.text ?? "";
  },
};

/** The parents that the present operation has taken elements from. */
export const formerParents = new Map<Shadow, Shadow>();
/** For each binding whose event is being held back, the marks of its element and those above when it fired. */
export const heldMarks = new WeakMap<Trigger, Map<Shadow, string[]>>();

export const identify = (shadow: Shadow): string => identityOf(SHADOWS, shadow);
export const marksIn = (shadow: Shadow): string[] => marksOf(SHADOWS, shadow);
export const scopeIn = (shadow: Shadow): string =>
  scopeOf(SHADOWS, shadow, (one) => one.parent ?? formerParents.get(one));

function hasOwnName(shadow: Shadow): boolean {
  const { id } = shadow.attributes;
  const isTwin = (element: Element): boolean => {
    const other = element.getAttribute("id") === id && shadowOf(element);
    return !!other && other !== shadow && isAttached(other);
  };
  return !!id && ![...document.querySelectorAll("[id]")].some(isTwin);
}

/** The address of an event on an element that is part of the page, and what the user saw on the way there. */
export function addressOf(shadow: Shadow, held?: Map<Shadow, string[]>): [EventAddress, Sight] {
  const { parent, attributes, element } = shadow;
  if (!parent || hasOwnName(shadow))
    return [[parent ? (attributes.id as string) : 0], [scopeIn(shadow), !!held]];
  const identity = identify(shadow);
  const alike = parent.children.filter((sibling) => identify(sibling) === identity);
  const nth = alike.indexOf(shadow);
  const step: Step = [identity, nth, alike.length];
  const all = alike.map(marksIn);
  const marks = all[nth] as string[];
  const count = (read: (mark: string) => string): number =>
    all.filter((other) => `${other.map(read)}` === `${marks.map(read)}`).length;
  const isSure = identity !== element.localName && !all[1];
  const glimpse: Glimpse | null = isSure
    ? null
    : [held?.get(shadow) ?? marks, all[nth + 1] ?? [], count(String), count(wordingOf)];
  const [address, sight] = addressOf(parent, held);
  return [
    [...address, step],
    [...sight, glimpse],
  ];
}
