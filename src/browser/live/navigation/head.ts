// Turns the head into the next page's. What both pages have stays in place, so that nothing loads twice.

import { ASSET_ATTRIBUTE, RUN_ATTRIBUTE } from "../../../components/html/facts.ts";
import { BOOT_ATTRIBUTE } from "../../../session/protocol.ts";
import { whenLoaded } from "../../runtime/scripts/script-copies.ts";
import { script as client } from "../on-demand.ts";
import { isAttached, shadowOf } from "../patching/shadow.ts";

/** How long a style sheet may hold up a page, in milliseconds. */
const SHEET_WAIT = 5000;

export interface HeadPlan {
  /** The next head's nodes in order: new ones, and those that stay. */
  readonly nodes: readonly Node[];
  /** The elements that other scripts put in the head. They stay, but are no part of the page. */
  readonly foreign: readonly Element[];
  /** The scripts that this document has yet to run. */
  readonly scripts: readonly HTMLScriptElement[];
}

const ranScripts = new Set<string>();

/** An element's HTML, without the value of its nonce, which a browser hides once it is on the page. */
export function markupOf({ outerHTML, nonce }: Element & { nonce?: string }): string {
  return outerHTML.replace(` nonce="${nonce}"`, ' nonce=""');
}

/** The same markup means another file under another address. */
function keyOf(element: Element, base: string): string {
  const address = element.getAttribute("href") ?? element.getAttribute("src");
  // Safari 16 has no `URL.canParse`.
  try {
    return markupOf(element) + (address === null ? "" : new URL(address, base));
  } catch {
    return markupOf(element);
  }
}

/** Loads the new style sheets in their places, with no effect yet, so that the next page never shows bare. */
async function loadSheets(nodes: readonly Node[], signal: AbortSignal): Promise<void> {
  const sheets = (nodes as Element[]).filter(
    (node) => !document.contains(node) && node.matches?.('link[rel~="stylesheet" i][href]:not([disabled])'),
  );
  const media = sheets.map((sheet) => sheet.getAttribute("media"));
  const loaded = sheets.map((sheet) => {
    const following = nodes.slice(nodes.indexOf(sheet)).find((node) => document.contains(node));
    sheet.setAttribute("media", "not all");
    document.head.insertBefore(sheet, following ?? null);
    return whenLoaded(sheet);
  });
  await new Promise((resolve) => {
    Promise.all(loaded).then(resolve);
    setTimeout(resolve, SHEET_WAIT);
    signal.addEventListener("abort", resolve);
  });
  for (const [index, sheet] of sheets.entries()) {
    const given = media[index];
    if (signal.aborted) sheet.remove();
    else if (typeof given === "string") sheet.setAttribute("media", given);
    else sheet.removeAttribute("media");
  }
  signal.throwIfAborted();
}

/** Works out the next head. `from` is the old page's address; the browser has the new one already. */
export async function planHead(next: Document, from: string, signal: AbortSignal): Promise<HeadPlan> {
  const own = new Map<string, Element>();
  const foreign: Element[] = [];
  for (const element of document.head.children) {
    const shadow = shadowOf(element);
    if (shadow && isAttached(shadow)) {
      if (element.localName === "script") ranScripts.add(keyOf(element, from));
      if (!element.hasAttribute(RUN_ATTRIBUTE)) own.set(keyOf(element, from), element);
    } else if (!element.hasAttribute(ASSET_ATTRIBUTE)) foreign.push(element);
  }
  const scripts = [...next.head.querySelectorAll("script")].filter(
    (script) => !ranScripts.has(keyOf(script, location.href)),
  );
  const nodes = [...next.head.childNodes].map((node) => {
    if (node.nodeType !== 1) return node;
    if ((node as Element).hasAttribute(BOOT_ATTRIBUTE)) return client;
    const key = keyOf(node as Element, location.href);
    const kept = own.get(key);
    own.delete(key);
    return kept ?? node;
  });
  await loadSheets(nodes, signal);
  return { nodes, foreign, scripts };
}

export function changeHead({ nodes, foreign }: HeadPlan): void {
  const { head } = document;
  const staying = new Set<Node>([...nodes, ...foreign]);
  for (const node of [...head.childNodes]) if (!staying.has(node)) node.remove();
  let before: Node | null = head.firstChild;
  for (const node of nodes) {
    while (before && foreign.includes(before as Element)) before = before.nextSibling;
    if (node === before) before = before.nextSibling;
    else head.insertBefore(node, before);
  }
}
