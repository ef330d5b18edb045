// The server's facts about each operation, one row for each. The compiler asks for the row and all its parts.
import { CODE_TAGS } from "../../components/html/facts.ts";
import type {
  Address,
  ElementOperation,
  ElementOperations,
  Operation,
  PageOperations,
} from "../../components/modifier/operations.ts";
import { unchangeable } from "../mirror/checks.ts";
import { inMirror, type MirrorEffect, type Subject, setCss, setTitle } from "../mirror/effects.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { PatchOperation } from "../protocol.ts";
import type { Overlay } from "./overlay.ts";
import { inOverlay, type OverlayEffect } from "./overlay-effects.ts";

/** 1 if the first argument can be an element, and otherwise 0. */
type Names<Arguments> = Arguments extends [infer First, ...unknown[]] ? (Address extends First ? 1 : 0) : 0;

interface ElementFacts<Arguments extends unknown[]> {
  /** How many of the first arguments name elements. The type allows only the right number. */
  readonly targets: Names<Arguments> extends 1 ? 2 : 1;
  /** What it does to the page's HTML, or `null` for nothing. */
  readonly mirror: MirrorEffect<Arguments> | null;
  /** What it does to the user's and client callbacks' changes, or `null` for nothing. */
  readonly overlay: OverlayEffect<Arguments> | null;
  /** It changes the HTML, but not the element itself, so that may be a script or a style. */
  readonly takesCode?: true;
}

interface PageFacts<Name extends keyof PageOperations> {
  /** With 1, the first argument names an element or is `null`. */
  readonly targets: Names<PageOperations[Name]>;
  readonly mirror:
    | ((mirror: Mirror, operation: readonly [Name, ...PageOperations[Name]]) => PatchOperation[])
    | null;
}

const ON_ELEMENT: { [Name in keyof ElementOperations]: ElementFacts<ElementOperations[Name]> } = {
  text: { targets: 1, mirror: inMirror.text, overlay: inOverlay.text },
  children: { targets: 1, mirror: inMirror.children, overlay: inOverlay.children },
  insert: { targets: 1, mirror: inMirror.insert, overlay: null },
  move: { targets: 2, mirror: inMirror.move, overlay: inOverlay.move, takesCode: true },
  remove: { targets: 1, mirror: inMirror.remove, overlay: inOverlay.remove, takesCode: true },
  set: { targets: 1, mirror: inMirror.set, overlay: inOverlay.set },
  value: { targets: 1, mirror: inMirror.value, overlay: inOverlay.value },
  style: { targets: 1, mirror: inMirror.style, overlay: inOverlay.style },
  class: { targets: 1, mirror: inMirror.class, overlay: inOverlay.class },
  focus: { targets: 1, mirror: null, overlay: null },
  blur: { targets: 1, mirror: null, overlay: null },
  trigger: { targets: 1, mirror: null, overlay: null },
  select: { targets: 1, mirror: null, overlay: inOverlay.select },
  reveal: { targets: 1, mirror: null, overlay: null },
  next: { targets: 1, mirror: null, overlay: null },
  animate: { targets: 1, mirror: null, overlay: null },
  showModal: { targets: 1, mirror: inMirror.showModal, overlay: inOverlay.showModal },
  showPopover: { targets: 1, mirror: inMirror.showPopover, overlay: inOverlay.showPopover },
  close: { targets: 1, mirror: inMirror.close, overlay: inOverlay.close },
  playback: { targets: 1, mirror: inMirror.playback, overlay: inOverlay.playback },
};

const ON_PAGE: { [Name in keyof PageOperations]: PageFacts<Name> } = {
  css: { targets: 0, mirror: setCss },
  title: { targets: 0, mirror: setTitle },
  scroll: { targets: 1, mirror: null },
  sleep: { targets: 0, mirror: null },
  timer: { targets: 0, mirror: null },
  listen: { targets: 0, mirror: null },
  alert: { targets: 0, mirror: null },
  log: { targets: 0, mirror: null },
  redirect: { targets: 0, mirror: null },
  confirm: { targets: 0, mirror: null },
  emit: { targets: 1, mirror: null },
};

type AnyElementFacts = ElementFacts<unknown[]>;

/** The row of an operation on an element. */
const elementFacts = (name: string): AnyElementFacts | undefined =>
  (ON_ELEMENT as unknown as Partial<Record<string, AnyElementFacts>>)[name];

/** The row of any other. A broadcast from a later release may bring one that has none, and is passed on. */
const pageFacts = (name: string): { targets: number; mirror: PageFacts<"css">["mirror"] } | undefined =>
  ON_PAGE[name as "css"];

/** The names of the elements that an operation needs. */
export function targetsOf([name, ...rest]: Operation): string[] {
  const { targets = 0 } = elementFacts(name) ?? pageFacts(name) ?? {};
  return rest.slice(0, targets).filter((target) => typeof target === "string");
}

/**
 * Applies an operation whose targets are names, and gives what the browser needs for the same change. Nearly
 * always that is the very operation, which lets a broadcast be encoded once for all pages. Throws, with
 * nothing changed, if it cannot apply.
 */
export function applyOperation(mirror: Mirror, operation: Operation, overlay?: Overlay): PatchOperation[] {
  const { 0: name, 1: target } = operation;
  const rest = operation.slice(2);
  const facts = elementFacts(name);
  if (facts === undefined) {
    const onPage = pageFacts(name);
    if (onPage?.targets && target !== null) return [aimed(mirror, operation).sent];
    return onPage?.mirror?.(mirror, operation as never) ?? [operation];
  }
  const subject = aimed(mirror, operation);
  const change = facts.mirror;
  if (change && !facts.takesCode && CODE_TAGS.has(subject.node.tag)) throw unchangeable(subject.node);
  const sent = change ? mirror.transaction.atomically(() => change(subject, ...rest)) : [subject.sent];
  if (overlay) facts.overlay?.({ overlay, name: target as string, node: subject.node }, ...rest);
  return sent;
}

function aimed(mirror: Mirror, operation: Operation): Subject {
  const node = mirror.get(operation[1] as string);
  const address = mirror.addressOf(node);
  const sent = address === operation[1] ? operation : [operation[0], address, ...operation.slice(2)];
  return { mirror, node, sent: sent as ElementOperation };
}
