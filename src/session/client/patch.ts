// Applies the server's operations. Those that change the tree go through the shadow; the rest, and the
// DOM's side of the attribute operations, are the table that client callbacks use.
import { holdsText } from "../../components/client/fields.ts";
import { fail } from "../../components/client/host.ts";
import { detach, parseInside, rememberState, withLiveScripts } from "../../components/client/nodes.ts";
import { apply, whenSettled } from "../../components/client/operations.ts";
import { attributeChanges, type Changes } from "../../components/modifier/attribute-changes.ts";
import type { Address, Operation } from "../../components/modifier/operations.ts";
import type { Edit, PatchOperation } from "../protocol.ts";
import { setValue } from "./drafts.ts";
import { arrange, finishTurnover, insert, mend, relay, release, setGap } from "./layout.ts";
import { morph, morphAttribute, morphContent, reuseNamed } from "./morph.ts";
import { reportAgain } from "./report.ts";
import { adopt, adoptContent, type Content, locate, rootShadow, type Shadow } from "./shadow.ts";

/** What a patch needs from the page's connection. */
export interface PatchHooks {
  /** The shadow lacks something that the server has. */
  lost(): void;
  next(number: number): void;
  navigate(url: string, replace: boolean): void;
  /** Whether the shadow may hold elements that other scripts added before it was made. */
  readonly impure: boolean;
}

export const patching = {
  /** True while nodes are being added, moved or removed, which makes browsers fire focus events. */
  nodes: false,
  /** True while the server's operation runs, as opposed to a client callback's. */
  server: false,
};

class Lost extends Error {}

function found(shadow: Shadow | undefined): Shadow {
  if (shadow) return shadow;
  throw new Lost();
}

function at(address: Address): Shadow {
  return mend(found(locate(address)));
}

function parse(parent: Shadow, html: string): Content {
  return adoptContent(parseInside(parent.element, html));
}

/** The server is about to change this content, so what a client callback put there gives way. */
function reclaim(shadow: Shadow): Shadow {
  if (shadow.replaced) {
    relay(shadow);
    reportAgain(shadow, true);
  }
  return shadow;
}

function edit(shadow: Shadow, edits: readonly Edit[]): void {
  for (const one of edits) {
    if (one[0] !== "attr") reclaim(mend(shadow));
    if (one[0] === "attr") morphAttribute(shadow, one[1], one[2]);
    else if (one[0] === "text") setGap(shadow, one[1], one[2]);
    else if (one[0] === "in") edit(found(shadow.children[one[1]]), one[2]);
    else if (one[0] === "fill") morphContent(shadow, parse(shadow, one[1]));
    else {
      const [, start, count, items] = one;
      if (start + count > shadow.children.length) throw new Lost();
      const next = items.flatMap((item) =>
        typeof item === "string"
          ? parse(shadow, item).children
          : shadow.children.slice(item[0], item[0] + item[1]),
      );
      arrange(shadow, start, count, next);
    }
  }
}

/** Parses a whole document into a shadow that is not on the page. */
export function parseDocument(html: string): Shadow {
  const { documentElement } = new DOMParser().parseFromString(`<!doctype html>${html}`, "text/html");
  return adopt(withLiveScripts(documentElement));
}

/** Applies an operation that changes the tree, and gives whether it was one. */
function restructure(operation: PatchOperation, hooks: PatchHooks): boolean {
  const [name, address] = operation as [string, Address];
  if (operation[0] === "sync") morph(rootShadow(), parseDocument(operation[1]), hooks.impure);
  else if (operation[0] === "diff")
    edit(operation[2].length ? at(address) : reclaim(at(address)), operation[2]);
  else if (operation[0] === "text" || operation[0] === "children") {
    const shadow = at(address);
    if (name === "children") morphContent(reclaim(shadow), parse(shadow, operation[2] as string));
    else {
      arrange(shadow, 0, shadow.children.length, []);
      setGap(shadow, -1, operation[2] as string);
      if (shadow.element.textContent !== operation[2] || shadow.element.firstElementChild) relay(shadow);
    }
    reportAgain(shadow, true);
  } else if (operation[0] === "insert") {
    const shadow = reclaim(at(address));
    insert(shadow, operation[2], parse(shadow, operation[3]));
  } else if (operation[0] === "move" || operation[0] === "remove") {
    const shadow = at(address);
    const parent = operation[0] === "move" && reclaim(at(operation[2]));
    const restore = rememberState(parent ? [shadow.element] : []);
    release(shadow);
    if (parent) insert(parent, operation[3] as number, { children: [Object.assign(shadow, { parent })] });
    else detach(shadow.element);
    restore();
  } else return false;
  return true;
}

function applyOther(operation: PatchOperation, hooks: PatchHooks): void {
  if (operation[0] === "error") fail(operation[1], operation[2]);
  else if (operation[0] === "navigate") hooks.navigate(operation[1], operation[2]);
  else if (operation[0] === "next")
    whenSettled(at(operation[1]).element, () => hooks.next(operation[2] as number));
  else if (operation[0] === "value" && holdsText(at(operation[1]).element)) {
    setValue(at(operation[1]).element, `${operation[2]}`);
    reportAgain(at(operation[1]));
  } else if (
    operation[0] === "set" ||
    operation[0] === "style" ||
    operation[0] === "class" ||
    operation[0] === "value"
  ) {
    const [name, address, ...rest] = operation;
    const shadow = at(address);
    const { attributes, element } = shadow;
    patching.server = true;
    apply(operation);
    reportAgain(shadow);
    if (name === "value") return;
    const changesOf = attributeChanges[name] as (...values: unknown[]) => Changes;
    const changes = changesOf((key: string) => attributes[key] ?? null, element.localName, ...rest);
    for (const [key, value] of Object.entries(changes)) {
      if (value === null) delete attributes[key];
      else attributes[key] = value;
    }
  } else apply(operation as Operation);
}

/** Applies one of the server's operations. */
export function applyPatch(operation: PatchOperation, hooks: PatchHooks): void {
  try {
    const restore = rememberState([]);
    patching.nodes = true;
    const changedTree = restructure(operation, hooks);
    reuseNamed();
    restore();
    patching.nodes = false;
    if (!changedTree) applyOther(operation, hooks);
  } catch (error) {
    if (!(error instanceof Lost)) throw error;
    hooks.lost();
  } finally {
    patching.nodes = patching.server = false;
    finishTurnover();
  }
}
