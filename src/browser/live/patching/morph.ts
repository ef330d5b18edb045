// Makes an element match what the server now has, touching only what differs from what it had before.

import { BINDINGS_ATTRIBUTE } from "../../../components/html/facts.ts";
import { pairInOrder } from "../../../components/html/pairing.ts";
import { classesIn, editClasses } from "../../../components/modifier/classes.ts";
import { bind } from "../../runtime/activate.ts";
import { detach, rememberState, setAttribute } from "../../runtime/dom/nodes.ts";
import { isAhead } from "../input/drafts.ts";
import { reportAgain } from "../input/report.ts";
import { liveExtras } from "../on-demand.ts";
import { elementChanges } from "./element-changes.ts";
import { identify, marksIn, scopeIn } from "./identity.ts";
import { arrange, gapText, mend, putIn, release, setGap } from "./layout.ts";
import { type Content, descend, isAttached, isIgnored, record, type Shadow, textIn } from "./shadow.ts";

/** The server's change to a `class` or `style`, made to what the element has now. */
function merge(name: string, now: string | null, old: string | null, next: string | null): string | null {
  if (now === old) return next;
  if (name === "class") {
    const [before, after] = [classesIn(old), classesIn(next)];
    const lacking = (one: string[], other: string[]): string[] => one.filter((each) => !other.includes(each));
    return editClasses(now, lacking(after, before), lacking(before, after));
  }
  const extras = liveExtras();
  return name === "style" && extras ? extras.mergeStyle(now, old, next) : next;
}

export function morphAttribute(shadow: Shadow, name: string, value: string | null): void {
  const { element, attributes } = mend(shadow);
  const showField = liveExtras()?.beforeFieldAttribute(shadow, name);
  const chooser = element.closest?.("select") ?? element;
  const merged = merge(name, element.getAttribute(name), attributes[name] ?? null, value);
  if (name !== "open" || !isAhead(element)) setAttribute(element, name, merged, !isAhead(chooser));
  record(shadow, name, value);
  showField?.();
  if (name === BINDINGS_ATTRIBUTE) bind(element);
  reportAgain(shadow);
}

/** An opaque element cannot be edited, so it is the same as another only if all of it is. */
function sameness(shadow: Shadow): string {
  return shadow.code === undefined
    ? identify(shadow)
    : JSON.stringify([identify(shadow), shadow.attributes, shadow.code]);
}

/** Tells an element from one of the same tag that another script has put beside it. */
function likeness(shadow: Shadow): string {
  return JSON.stringify([sameness(shadow), shadow.attributes.class, textIn(shadow)]);
}

/** For each new child, the index of the old one that it continues, or -1. */
function match(old: Shadow[], next: Shadow[], amongOthers?: boolean): number[] {
  const extras = liveExtras();
  // Likeness comes with the extras, which any page with a field has.
  if (extras && !amongOthers) return extras.pair(old, next, sameness, marksIn);
  const byClass = (child: Shadow): string => sameness(child) + child.attributes.class;
  return (amongOthers ? [likeness, byClass, sameness] : [sameness]).reduce(
    (sources, keyOf) =>
      pairInOrder(sources, old.length, (side, index) => keyOf((side ? next : old)[index] as Shadow)),
    next.map(() => -1),
  );
}

/** The text of an element that is in none of its children. */
function ownText({ children, tail }: Content): string {
  return [...children.map(({ lead }) => lead?.text), tail?.text].join("");
}

export function morphChildren(shadow: Shadow, next: Content, keepOthers?: boolean): void {
  const matches = match(shadow.children, next.children, keepOthers).map((source) => shadow.children[source]);
  const children = next.children.map(
    (fresh, index) => matches[index] ?? Object.assign(fresh, { parent: undefined }),
  );
  // If something of the server's is missing, the others may have wrapped or replaced it, and would show it twice.
  if (keepOthers && matches.every(Boolean) && ownText(shadow) === ownText(next)) {
    const kept = new Set(children);
    for (const other of shadow.children.filter((child) => !kept.has(child))) release(other);
  }
  const { length } = shadow.children;
  if (length !== children.length || children.some((child, index) => child !== shadow.children[index])) {
    arrange(mend(shadow), 0, length, children);
  }
  for (let index = 0; index <= children.length; index++) {
    const [child, fresh] = [children[index], next.children[index]];
    if (gapText(shadow, index) !== gapText(next, index)) setGap(mend(shadow), index, gapText(next, index));
    if (child && fresh && child !== fresh) morph(child, fresh, keepOthers);
  }
}

/** Makes an element's content match. With `keepOthers`, elements that the server never sent are left on the page. */
export function morphContent(shadow: Shadow, next: Content, keepOthers?: boolean): void {
  if (!liveExtras()?.morphField(shadow, next)) morphChildren(shadow, next, keepOthers);
}

/** Makes an element's attributes match. With `keepOthers`, it only adds: the rest may be another script's. */
export function morphAttributes(shadow: Shadow, fresh: Shadow, keepOthers?: boolean): void {
  for (const name in { ...shadow.attributes, ...fresh.attributes }) {
    const value = fresh.attributes[name];
    if (value === shadow.attributes[name]) continue;
    if (keepOthers) record(shadow, name, null);
    if (!keepOthers || value !== undefined) morphAttribute(shadow, name, value ?? null);
  }
}

export function morph(shadow: Shadow, fresh: Shadow, keepOthers?: boolean): void {
  morphAttributes(shadow, fresh, keepOthers);
  if (!isIgnored(shadow) && shadow.code === undefined) morphContent(shadow, fresh, keepOthers);
}

/** Gives each named element that the operation both removed and added, under the same keys, its old DOM node. */
export function reuseNamed(): void {
  const { added, removed } = elementChanges;
  const pool = new Map<string, Shadow>();
  const nameOf = (shadow: Shadow): string =>
    shadow.attributes.id && shadow.code === undefined
      ? `${shadow.element.namespaceURI} ${shadow.attributes.id} ${scopeIn(shadow)}`
      : "";
  let pooled = 0;
  // Morphing a reused element may add and remove more, so both lists can grow on the way.
  for (let index = 0; index < added.length && removed.length; index++) {
    for (const fresh of descend(added[index] as Shadow)) {
      for (; pooled < removed.length; pooled++) {
        for (const old of descend(removed[pooled] as Shadow)) if (nameOf(old)) pool.set(nameOf(old), old);
      }
      const old = pool.get(nameOf(fresh));
      const { parent } = fresh;
      if (!old || !parent || isAttached(old) || !isAttached(parent)) continue;
      pool.delete(nameOf(fresh));
      if (old.parent) release(old);
      parent.children[parent.children.indexOf(fresh)] = Object.assign(old, {
        parent,
        lead: fresh.lead,
        loose: false,
      });
      const restore = rememberState([old.element]);
      putIn(parent, old.element, fresh.element);
      detach(fresh.element);
      restore();
      fresh.parent = undefined;
      morph(old, fresh);
    }
  }
}
