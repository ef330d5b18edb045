// Keeps an island running for each element that has one. It watches the document, so it does not matter how an
// element arrives or leaves.
import { ISLAND_ATTRIBUTE } from "../../components/html/facts.ts";
import { type Gate, ISLANDS, islandGate } from "./gate.ts";
import { RunningIsland } from "./running.ts";

const SELECTOR = `[${ISLAND_ATTRIBUTE}]`;

/** `folder` holds the built files. No island is ever loaded from anywhere else. */
export function watchIslands(folder: URL): void {
  if (islandGate()) return;
  const running = new Map<Element, RunningIsland>();
  const watched = new WeakSet<Node>();
  let held: Parameters<Gate>[] = [];

  function follow(element: Element): void {
    const text = element.isConnected ? element.getAttribute(ISLAND_ATTRIBUTE) : null;
    const [, name, json = ""] = /^\S*\/([\w-]+[.~][\w.]+)(?: (.*))?$/s.exec(text ?? "") ?? [];
    const old = running.get(element);
    if (old && old.name === name) {
      old.give(json);
      return;
    }
    running.delete(element);
    old?.stop(name !== undefined && ![...running.values()].some((other) => other.name === old.name));
    if (name) running.set(element, new RunningIsland(element, name, json, folder, release));
  }

  function read(records: readonly MutationRecord[]): void {
    // Those that have left stop first, so that they can give up what their successors need.
    if (records.some(({ removedNodes }) => removedNodes.length > 0))
      for (const element of [...running.keys()]) if (!element.isConnected) follow(element);
    for (const { type, target, addedNodes } of records) {
      if (type === "attributes") follow(target as Element);
      // A patch may have given it a root.
      else enter(target as Element);
      for (const node of addedNodes) {
        if (!(node instanceof Element)) continue;
        if (node.matches(SELECTOR)) follow(node);
        search(node);
      }
    }
  }

  /** Follows the islands below a node, those in open shadow roots too. */
  function search(parent: ParentNode): void {
    for (const inner of parent.querySelectorAll(SELECTOR)) follow(inner);
    for (const { shadowRoot } of [parent as Element, ...parent.querySelectorAll("*")])
      if (shadowRoot) watch(shadowRoot);
  }

  function enter({ shadowRoot }: Element): void {
    if (shadowRoot && !watched.has(shadowRoot)) watch(shadowRoot);
  }

  function watch(root: Document | ShadowRoot): void {
    watched.add(root);
    observer.observe(root, { childList: true, subtree: true, attributeFilter: [ISLAND_ATTRIBUTE] });
    search(root);
  }

  function release(): void {
    const due = held;
    held = [];
    for (const entry of due) gate(...entry);
  }

  const gate: Gate = (target, action) => {
    // The patch that fires the event may just have brought the island, or new data for it.
    read(observer.takeRecords());
    const mayHear = ({ element, starting }: RunningIsland): boolean =>
      starting && (element.contains(target) || target === document);
    if ([...running.values()].some(mayHear)) held.push([target, action]);
    else action();
  };

  const observer = new MutationObserver(read);
  Object.assign(window, { [ISLANDS]: gate });
  watch(document);
  // No record tells of a root that the parser attaches to an element which it has added before.
  document.addEventListener("DOMContentLoaded", () => search(document));
}
