// What an island waits for: its module, its styles, and its element's children.

import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import { nonce } from "../runtime/policy.ts";

/** The pauses before a module is asked for again, in milliseconds. */
const RETRIES = [500, 2000, 8000];

interface IslandModule {
  readonly default: unknown;
  /** The build adds this if the module imports CSS. */
  readonly toolipsSheet?: string;
}

type Sheet = readonly [link: Element, loaded: Promise<unknown>];

const modules = new Map<string, Promise<IslandModule>>();
const sheets = new WeakMap<Node, Map<string, Sheet>>();

async function importModule(url: string): Promise<IslandModule> {
  for (let attempt = 0; ; attempt++) {
    try {
      // A browser remembers a failed import by its address.
      return await import(attempt ? `${url}?${Date.now()}` : url);
    } catch (error) {
      // A module that has arrived and thrown must not run again.
      const isUnfetched = /fetch|load|import/i.test(`${error}`) && error instanceof TypeError;
      if (!isUnfetched) throw error;
      if (attempt === RETRIES.length) {
        modules.delete(url);
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, RETRIES[attempt]));
    }
  }
}

/** Gives the link that brings a sheet to the document, or to a shadow root, which the document's styles do not reach. */
export async function loadSheet(href: string, root: Document | ShadowRoot = document): Promise<Element> {
  const ofRoot = sheets.get(root) ?? new Map<string, Sheet>();
  let known = ofRoot.get(href);
  // A navigation takes it out of the head, and a patch may fill a root anew.
  if (!known?.[0].isConnected) {
    const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href, nonce });
    link.setAttribute(ASSET_ATTRIBUTE, "");
    known = [link, new Promise((resolve) => Object.assign(link, { onload: resolve, onerror: resolve }))];
    sheets.set(root, ofRoot.set(href, known));
    (root instanceof ShadowRoot ? root : document.head).append(link);
  }
  await known[1];
  return known[0];
}

/** Gives the module's default export, once its styles apply, and the element that holds those. */
export async function loadIsland(url: string, signal: AbortSignal): Promise<[unknown, Element | undefined]> {
  if (!modules.has(url)) modules.set(url, importModule(url));
  const { default: start, toolipsSheet } = (await modules.get(url)) as IslandModule;
  return [start, toolipsSheet && !signal.aborted ? await loadSheet(toolipsSheet) : undefined];
}

/** Waits until the parser has passed an element. The rest of a streamed page may be long in coming. */
export async function whenParsed(element: Element): Promise<void> {
  const isPassed = (node: Node | null): boolean =>
    !!node && (!!node.nextSibling || isPassed(node.parentNode));
  while (document.readyState === "loading" && !isPassed(element))
    await new Promise((resolve) => setTimeout(resolve, 20));
}
