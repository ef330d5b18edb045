import { ASSET_ATTRIBUTE, INTEGRATION_TAGS } from "../../../components/html/facts.ts";
import { readSelection, select } from "../fields/fields.ts";
import { host } from "../host.ts";
import { nonce, setTrusted, trusted } from "../policy.ts";
import { rememberScrolling } from "./scrolling.ts";

/** The child elements. A form's `children` cannot be used, since a field of that name hides it. */
export function elementsIn(parent: Node): Element[] {
  return [...parent.childNodes].filter((node): node is Element => node.nodeType === 1);
}

/** Takes a node out of its parent. */
export function detach(node: Node | undefined): void {
  if (node) host.extras?.noteSource(node);
  node?.parentNode?.removeChild(node);
}

/** Parses HTML as the content of `parent`. Its scripts will not run until copies replace them. */
export function parseInside(parent: Element, html: string): ParentNode {
  const space = /svg|Math/.exec(parent.namespaceURI ?? "")?.[0].toLowerCase();
  const wrapper = INTEGRATION_TAGS.has(parent.localName) ? undefined : space;
  const template = document.createElement("template");
  template.innerHTML = trusted("HTML", wrapper ? `<${wrapper}>${html}</${wrapper}>` : html);
  return wrapper ? (template.content.firstChild as Element) : template.content;
}

/** Puts a node before another. Where the browser can, a node on the page keeps all its state. */
export function place(parent: Element, node: Node, before: Node | null): void {
  const mover = parent as Element & { moveBefore?(node: Node, before: Node | null): void };
  if (node === before) return;
  host.extras?.noteSource(node, parent);
  if (mover.moveBefore && document.contains(node) && parent.isConnected) mover.moveBefore(node, before);
  else if (!host.extras?.moveOthers(parent, node, before)) parent.insertBefore(node, before);
}

/** Notes focus, selection, and what is scrolled or open in some elements. The result puts back what a move lost. */
export function rememberState(moving: readonly Element[]): () => void {
  let focused = document.activeElement as HTMLElement | null;
  // A move keeps the focus at best, but never the selection in an editable element.
  const losesCaret = focused?.isContentEditable && moving.some((element) => element.contains(focused));
  const { anchorNode, anchorOffset, focusNode, focusOffset } =
    (losesCaret && getSelection()) || ({} as Selection);
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement as HTMLElement;
  const selection = focused && readSelection(focused);
  const all = moving.flatMap((element) => [element, ...element.querySelectorAll("*")]);
  const raise = host.extras?.rememberRaised(all);
  const scrollBack = rememberScrolling(all, focused);
  return () => {
    raise?.();
    if (focused?.isConnected && (focused.getRootNode() as Document).activeElement !== focused) {
      // WebKit ignores `preventScroll` for a field that has yet to be laid out.
      focused.getBoundingClientRect();
      focused.focus({ preventScroll: true });
      if (selection) select(focused, ...selection);
    }
    if (anchorNode?.isConnected && focusNode?.isConnected)
      getSelection()?.setBaseAndExtent(anchorNode, anchorOffset, focusNode, focusOffset);
    scrollBack();
  };
}

/** Sets or removes an attribute, with the property that holds its present state. */
export function setAttribute(
  element: Element,
  name: string,
  value: string | null,
  withProperty = true,
): void {
  host.extras?.beforeAttribute(element, name, value);
  if (value === null) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) {
    if (name.startsWith("xlink:")) element.setAttributeNS("http://www.w3.org/1999/xlink", name, value);
    else setTrusted(element, name, value);
  }
  if (withProperty && /^(checked|selected|muted)$/.test(name) && name in element) {
    Object.assign(element, { [name]: value !== null });
  }
}

/** Adds rules after all that toolips has brought. A streamed page has some of those in its body. */
export function addCss(rules: readonly string[]): void {
  const last = [...document.querySelectorAll(`style[${ASSET_ATTRIBUTE}]`)].pop();
  const style = document.createElement("style");
  style.nonce = nonce;
  style.setAttribute(ASSET_ATTRIBUTE, "");
  style.textContent = rules.join("");
  if (rules[0]) (document.body.contains(last as Node) ? document.body : document.head).append(style);
}
