// Puts the deferred parts of a streamed page in their places, as the parser adds them to the end of the body.

import {
  ASSET_ATTRIBUTE,
  BINDINGS_ATTRIBUTE,
  KEY_ATTRIBUTE,
  PART_ATTRIBUTE,
  PART_MARK,
} from "../../components/html/facts.ts";
import { elementsIn, parseInside } from "../runtime/dom/nodes.ts";
import { emit } from "../runtime/host.ts";
import { checksScripts } from "../runtime/scripts/script-copies.ts";
import { runScript } from "../runtime/scripts/scripts.ts";
import { attachRoots } from "../runtime/scripts/shadow-roots.ts";
import { reparsed } from "./reparse.ts";
import { makeRoom } from "./room.ts";

const MARK = new RegExp(`^/?${PART_MARK}\\d+$`);
/** The comments around each slot, by their text. */
const marks = new Map<string, Comment>();

function noteMarks(node: Node): void {
  if (node.nodeType === 8 && MARK.test((node as Comment).data))
    marks.set((node as Comment).data, node as Comment);
  const inside = (node as Element).shadowRoot;
  if (inside) noteMarks(inside);
  for (let child = node.firstChild; child; child = child.nextSibling) noteMarks(child);
}

/** Removes all from one mark up to the other, which a parser may have put in different parents. */
function clear(start: Comment, end: Comment): void {
  let node: ChildNode | null = start;
  while (node && node !== end) {
    const left: ChildNode = node;
    if (left.contains(end)) node = left.firstChild;
    else {
      let last: Node | null = left;
      while (last && !last.nextSibling) last = last.parentNode;
      node = last?.nextSibling ?? null;
      if (!(left as Element).hasAttribute?.(ASSET_ATTRIBUTE)) left.remove();
    }
  }
}

/** A script that came with the page would run as it is moved, out of order. One that is parsed from text waits. */
function disarm(script: Element): Element {
  const copy = parseInside(script, script.outerHTML).firstChild as Element;
  script.replaceWith(copy);
  return copy;
}

function fill(number: string, pieces: ParentNode[]): void {
  const names = [PART_MARK + number, `/${PART_MARK}${number}`];
  if (!names.every((name) => marks.has(name))) noteMarks(document);
  const [start, end] = names.map((name) => marks.get(name));
  // A script has taken the slot off the page.
  if (!start?.isConnected || !end?.isConnected) return;
  clear(start, end);
  const scripts: Element[] = [];
  for (const piece of pieces) {
    attachRoots(piece);
    noteMarks(piece);
    for (const script of piece.querySelectorAll("script"))
      if (!script.closest("noscript")) scripts.push(disarm(script));
    for (const node of [...piece.childNodes]) {
      makeRoom(node, end);
      end.before(node);
    }
  }
  end.remove();
  for (const script of scripts) runScript(script);
}

/** Gives elements the keys and the bindings that they have on a live page. */
function makeLive(shown: ParentNode, live: ParentNode): void {
  const elements = elementsIn(shown).filter((element) => !element.hasAttribute(ASSET_ATTRIBUTE));
  let next = 0;
  for (const twin of elementsIn(live)) {
    let at = next;
    while (
      at < elements.length &&
      (elements[at]?.localName !== twin.localName ||
        elements[at]?.getAttribute("id") !== twin.getAttribute("id"))
    )
      at++;
    const element = elements[at];
    if (element === undefined) continue;
    next = at + 1;
    for (const name of [KEY_ATTRIBUTE, BINDINGS_ATTRIBUTE]) {
      const value = twin.getAttribute(name);
      if (value !== null) element.setAttribute(name, value);
    }
    makeLive(element, twin);
  }
}

function takeParts(): void {
  let isChanged = false;
  for (const part of document.querySelectorAll<HTMLTemplateElement>(`template[${PART_ATTRIBUTE}]`)) {
    // A comment follows a part that is complete.
    if (!part.nextSibling) break;
    const name = part.getAttribute(PART_ATTRIBUTE) as string;
    const content = checksScripts() ? reparsed(part) : part.content;
    const pieces = elementsIn(content).map((piece) => (piece as HTMLTemplateElement).content ?? piece);
    part.nextSibling.remove();
    part.remove();
    isChanged = name !== "live";
    if (isChanged) fill(name, pieces);
    else {
      emit(document, "toolips:handover");
      for (const piece of pieces) makeLive(document.body, piece);
    }
  }
  if (isChanged) emit(document, "toolips:part");
}

/** WebKit neither paints a page that is still loading nor takes its clicks until it has 200 characters of text. */
const ballast = document.createElement("div");
ballast.setAttribute(ASSET_ATTRIBUTE, "");
ballast.setAttribute("aria-hidden", "true");
ballast.style.cssText = "position:fixed;top:0;pointer-events:none";
ballast.textContent = "\u200b".repeat(256);
document.documentElement.append(ballast);

const observer = new MutationObserver(takeParts);
observer.observe(document.body, { childList: true, subtree: true });
// It captures, to go before the clients, which take the page as it is then.
addEventListener(
  "readystatechange",
  () => {
    observer.disconnect();
    ballast.remove();
    takeParts();
  },
  { capture: true, once: true },
);
document.currentScript?.remove();
// The page is all there but for its parts, and is to work while it waits for them.
emit(document, "toolips:part");
