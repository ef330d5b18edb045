// Applies the server's operations. The two tables here are all that the core of the client can do; any other
// operation waits for the extras, which have a table of the rest.

import type { Address } from "../../../components/modifier/operations.ts";
import { type Edit, NEEDS_EXTRAS, type PatchOperation } from "../../../session/protocol.ts";
import { addCss, parseInside, rememberState } from "../../runtime/dom/nodes.ts";
import { fail } from "../../runtime/host.ts";
import { trusted } from "../../runtime/policy.ts";
import { reportAgain } from "../input/report.ts";
import { liveExtras } from "../on-demand.ts";
import { moves, noteMoves } from "./displaced.ts";
import { activateAdded, discard, dropRemoved, withScriptsDue } from "./element-changes.ts";
import { formerParents } from "./identity.ts";
import { arrange, gapText, insert, mend, relay, release, setGap } from "./layout.ts";
import { morphAttribute, morphAttributes, morphContent, reuseNamed } from "./morph.ts";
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

/** The shadow at an address, put back on the page if need be. */
export function at(address: Address): Shadow {
  return mend(found(locate(address)));
}

function parse(parent: Shadow, html: string): Content {
  return adoptContent(withScriptsDue(parseInside(parent.element, html)));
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
    else if (one[0] === "text") setGap(shadow, one[1], (one[3] ? gapText(shadow, one[1]) : "") + one[2]);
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
function parseDocument(html: string): Shadow {
  const { documentElement } = new DOMParser().parseFromString(
    trusted("HTML", `<!doctype html>${html}`),
    "text/html",
  );
  return adopt(withScriptsDue(documentElement));
}

/** The operations that add, move or remove nodes. */
const onTree = {
  diff(shadow: Shadow, edits: readonly Edit[]): void {
    edit(edits.length ? shadow : reclaim(shadow), edits);
  },
  text(shadow: Shadow, text: string): void {
    // Only `relay` takes out what other code has put there.
    shadow.replaced ||= shadow.element.childNodes.length > (shadow.tail ? 1 : 0);
    arrange(shadow, 0, shadow.children.length, []);
    setGap(shadow, -1, text);
    if (shadow.replaced || shadow.element.textContent !== text) relay(shadow);
    reportAgain(shadow, true);
  },
  children(shadow: Shadow, html: string): void {
    morphContent(reclaim(shadow), parse(shadow, html));
    reportAgain(shadow, true);
  },
  insert(shadow: Shadow, index: number, html: string): void {
    insert(reclaim(shadow), index, parse(shadow, html));
  },
  move(shadow: Shadow, address: Address, index: number): void {
    const parent = reclaim(at(address));
    const restore = rememberState([shadow.element]);
    release(shadow);
    insert(parent, index, { children: [Object.assign(shadow, { parent })] });
    restore();
  },
  remove(shadow: Shadow): void {
    release(shadow);
    discard(shadow);
  },
};

function sync(html: string, impure: boolean): void {
  const fresh = parseDocument(html);
  // Scripts in the head mark the root, with a theme for one, before the shadow is made.
  morphAttributes(rootShadow(), fresh, true);
  morphContent(rootShadow(), fresh, impure);
}

/** Changes the tree, and then puts back the nodes and the focus that should outlast the change. */
export function restructure(change: () => void): void {
  noteMoves();
  const restore = rememberState([]);
  patching.nodes = true;
  try {
    change();
    reuseNamed();
  } finally {
    dropRemoved();
    formerParents.clear();
    liveExtras()?.keepChoices();
    restore();
    patching.nodes = false;
    moves.takeRecords();
    activateAdded();
  }
}

/** The core's operations on the page as a whole. */
const onPage = {
  sync: (hooks: PatchHooks, html: string): void => restructure(() => sync(html, hooks.impure)),
  error: (_: PatchHooks, code: Parameters<typeof fail>[0], message: string): void => fail(code, message),
  css: (_: PatchHooks, rules: readonly string[]): void => addCss(rules),
};

/** The operations that the core leaves to the extras. `run` itself does the waiting of a `sleep`. */
export type ExtraOperation = Exclude<
  PatchOperation,
  readonly [keyof typeof onTree | keyof typeof onPage | "sleep", ...unknown[]]
>;

/** Applies one of the server's operations. */
export function applyPatch(operation: PatchOperation, hooks: PatchHooks): void {
  const [name, address, ...rest] = operation as [string, Address, ...unknown[]];
  const change = onTree[name as "remove"] as ((shadow: Shadow, ...rest: unknown[]) => void) | undefined;
  const whole = onPage[name as "css"] as ((hooks: PatchHooks, ...rest: unknown[]) => void) | undefined;
  try {
    if (change) restructure(() => change(name === "remove" ? found(locate(address)) : at(address), ...rest));
    else if (whole) whole(hooks, address, ...rest);
    else liveExtras()?.applyOther(operation as ExtraOperation, hooks);
  } catch (error) {
    if (!(error instanceof Lost)) throw error;
    hooks.lost();
  } finally {
    patching.server = false;
  }
}

/** Whether an operation can be applied before the extras have loaded. */
export function isBasic(operation: PatchOperation): boolean {
  const [name] = operation;
  const json = JSON.stringify(operation);
  // The extras also merge a diff's change to an inline style, and run scripts.
  const isPlain = !NEEDS_EXTRAS.test(json) && !/"attr","style"|<script/.test(json);
  return isPlain && (name in onTree || name in onPage || name === "sleep");
}
