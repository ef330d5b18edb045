// The client's own record of what the server sent: a tree that points at the DOM's nodes. Patches and
// events are addressed in this tree, so nodes that other code adds, wraps or removes do not mislead them.

import { ASSET_ATTRIBUTE, IGNORE_ATTRIBUTE, OPAQUE_TAGS } from "../../../components/html/facts.ts";
import type { Address } from "../../../components/modifier/operations.ts";
import { digestWith } from "../../../session/protocol.ts";
import { detach } from "../../runtime/dom/nodes.ts";

/** The text between two elements. */
export interface Gap {
  node: Text;
  text: string;
}

/** Elements, and the text after the last. */
export interface Content {
  children: Shadow[];
  tail?: Gap | undefined;
}

export interface Shadow extends Content {
  element: Element;
  attributes: Record<string, string | undefined>;
  parent?: Shadow | undefined;
  /** The text before the element. */
  lead?: Gap | undefined;
  /** All of an opaque element, as it came. */
  code?: string | undefined;
  /** A client callback moved or removed it, so it is not to be put back. */
  loose?: boolean;
  /** A client callback replaced its content. */
  replaced?: boolean;
}

const shadows = new WeakMap<Node, Shadow>();

export function shadowOf(node: Node | null | undefined): Shadow | undefined {
  return shadows.get(node as Node);
}

/** Makes a shadow stand for another element. */
export function setElement(shadow: Shadow, element: Element): Element {
  shadows.set(element, Object.assign(shadow, { element }));
  return element;
}

export function rootShadow(): Shadow {
  return shadowOf(document.documentElement) as Shadow;
}

/** Records an element and all inside it as they are now. */
export function adopt(element: Element): Shadow {
  const isOpaque = OPAQUE_TAGS.has(element.localName);
  const attributes: Shadow["attributes"] = Object.create(null);
  for (const name of element.getAttributeNames()) attributes[name] = element.getAttribute(name) as string;
  // A browser empties this once the element is on the page, which would make it differ from the server's.
  delete attributes.nonce;
  const content = isOpaque ? { children: [] } : adoptContent(element);
  const shadow: Shadow = { element, attributes, code: isOpaque ? element.innerHTML : undefined, ...content };
  for (const child of shadow.children) child.parent = shadow;
  shadows.set(element, shadow);
  return shadow;
}

export function adoptContent(parent: Node): Content {
  const children: Shadow[] = [];
  let gap: Gap | undefined;
  for (const node of [...parent.childNodes] as (Text & Element)[]) {
    if (node.nodeType === 3) {
      if (gap) {
        // A parser may split long or streamed text.
        gap.node.data = gap.text += node.data;
        detach(node);
      } else gap = { node, text: node.data };
    } else if (node.nodeType === 1 && !node.hasAttribute(ASSET_ATTRIBUTE)) {
      children.push(Object.assign(adopt(node), { lead: gap }));
      gap = undefined;
    }
  }
  return { children, tail: gap };
}

/** Notes the value that the server has given an attribute. */
export function record({ attributes }: Shadow, name: string, value: string | null): void {
  if (value === null) delete attributes[name];
  else attributes[name] = value;
}

export function isIgnored(shadow: Shadow): boolean {
  return IGNORE_ATTRIBUTE in shadow.attributes;
}

/** Whether a shadow is part of the page's tree. */
export function isAttached(shadow: Shadow): boolean {
  return shadow.parent ? isAttached(shadow.parent) : shadow === rootShadow();
}

/** A shadow and all below it, in document order, but for the content of ignored elements unless `all`. */
export function descend(shadow: Shadow, all?: boolean, found: Shadow[] = []): Shadow[] {
  found.push(shadow);
  if (all || !isIgnored(shadow)) for (const child of shadow.children) descend(child, all, found);
  return found;
}

/** The digest of the page's elements. If the server's differs, another script changed them before they were recorded. */
export function pageDigest(): number {
  return descend(rootShadow()).reduce(
    (digest, { element }) => digestWith(digest, element.localName.charCodeAt(0)),
    0,
  );
}

/** The text in an element, as the server sent it. */
export function textIn({ children, tail }: Content): string {
  return children.map((child) => (child.lead?.text ?? "") + textIn(child)).join("") + (tail?.text ?? "");
}

function byName(name: string): Shadow | undefined {
  const shadow = shadowOf(document.getElementById(name));
  if (shadow && isAttached(shadow) && shadow.attributes.id === name) return shadow;
  return descend(rootShadow(), true).find(({ attributes }) => attributes.id === name);
}

/** The shadow at a patch's address. */
export function locate(address: Address): Shadow | undefined {
  const [anchor, ...path] = typeof address === "string" ? [address] : address;
  return path.reduce((shadow, index) => shadow?.children[index], anchor ? byName(anchor) : rootShadow());
}
