// What each operation does to the DOM. Client callbacks and the server's patches both run this table.

import { safeCssValue } from "../../components/css/value.ts";
import { CODE_TAGS, ISLAND_ATTRIBUTE } from "../../components/html/facts.ts";
import { safeUrl } from "../../components/html/url.ts";
import {
  attributeChanges,
  type Changes,
  type ReadAttribute,
} from "../../components/modifier/attribute-changes.ts";
import type {
  ElementOperations,
  Operation,
  PageOperations,
  Program,
} from "../../components/modifier/operations.ts";
import { islandGate } from "../islands/gate.ts";
import { activate } from "./activate.ts";
import { payOwed } from "./aftermath.ts";
import { keepInView, rowOf } from "./dom/anchoring.ts";
import { isPlayer, noteSource, setPaused, setPlayback } from "./dom/media.ts";
import { addCss, detach, elementsIn, parseInside, place, rememberState, setAttribute } from "./dom/nodes.ts";
import { close, showModal, showPopover } from "./dom/opening.ts";
import { writeCustom } from "./fields/custom-fields.ts";
import { select } from "./fields/fields.ts";
import { writeValue } from "./fields/write-value.ts";
import { emit, host } from "./host.ts";
import { listen } from "./listen.ts";
import { run } from "./run.ts";
import { afterScripts, runScript } from "./scripts/scripts.ts";
import { attachRoots } from "./scripts/shadow-roots.ts";
import { elementAt, resolve, resolveAll, textOf } from "./values.ts";

type ElementTable = {
  [Name in keyof ElementOperations]: (element: HTMLElement, ...rest: ElementOperations[Name]) => void;
};
type PageTable = { [Name in keyof PageOperations]: (...rest: PageOperations[Name]) => void };

function changeAttributes(element: Element, changesOf: (read: ReadAttribute, tag: string) => Changes): void {
  const changes = changesOf((name) => element.getAttribute(name), element.localName);
  for (const [name, value] of Object.entries(changes)) setAttribute(element, name, value);
  host.changed(element, Object.keys(changes));
}

/** Where nodes go that are added at an index. Rows for a table go in its body, as a parser would put them. */
function slotFor(
  element: Element,
  index: number,
  first: Element | undefined,
  moving?: Element,
): [Element, Node | null] {
  let parent = element;
  if (element.localName === "table" && first?.localName === "tr") {
    const bodies = elementsIn(element).filter((child) => child.localName === "tbody");
    parent = bodies.at(index < 0 ? -1 : 0) ?? element.appendChild(document.createElement("tbody"));
  }
  const previous = elementsIn(parent).filter((child) => child !== moving)[index - 1];
  return [parent, index === 0 ? parent.firstChild : (previous?.nextSibling ?? null)];
}

export function clearBadInput(element: Element): void {
  const field = element as HTMLInputElement;
  if (field.localName === "input" && field.validity.badInput) field.value = "";
}

/** Makes an operation that opens or closes an element, and has a live page report that. */
function toggling(change: (element: HTMLElement) => void): (element: HTMLElement) => void {
  return (element) => {
    change(element);
    host.changed(element, []);
  };
}

/** How many `next` programs have run for an element. */
const nextRuns = new WeakMap<Element, number>();

function running(element: Element): Animation[] {
  return element.getAnimations?.() ?? [];
}

/** Calls back when an element's transitions and finite animations have ended. */
export function whenSettled(element: Element, callback: () => void): void {
  const finite = running(element).filter(
    ({ effect }) => effect?.getComputedTiming().endTime !== Number.POSITIVE_INFINITY,
  );
  const { signal } = host.stay;
  Promise.allSettled(finite.map(({ finished }) => finished)).then(() => signal.aborted || callback());
}

/** Fires an event once the scripts and islands that may listen for it have run. */
function whenHeard(target: Node, fire: () => void): void {
  const { signal } = host.stay;
  afterScripts(() => {
    const gate = islandGate();
    if (gate) gate(target, () => signal.aborted || fire());
    else fire();
  });
}

export const onElement: ElementTable = {
  text(element, value) {
    if (element.localName === "textarea") return onElement.value(element, value);
    element.textContent = textOf(value);
    host.changed(element, "replaced");
  },
  children(element, html) {
    element.replaceChildren();
    onElement.insert(element, -1, html);
    host.changed(element, "replaced");
  },
  insert(element, index, html) {
    const fragment = parseInside(element, html);
    const scripts = [...fragment.querySelectorAll("script")].filter((script) => !script.closest("noscript"));
    attachRoots(fragment);
    const added = elementsIn(fragment);
    const [parent, before] = slotFor(element, index, added[0]);
    if (before) {
      const rows = elementsIn(parent);
      keepInView(parent, rowOf(rows[index - 1]), rowOf(added[0]), rowOf(rows[index]));
    }
    for (const node of [...fragment.childNodes]) parent.insertBefore(node, before);
    host.changed(element, "content");
    for (const script of scripts) runScript(script);
    for (const one of added) {
      noteSource(one);
      activate(one);
    }
  },
  move(element, address, index) {
    const restore = rememberState([element]);
    const target = elementAt(address);
    const [parent, before] = slotFor(target, index, element, element);
    place(parent, element, before);
    restore();
    host.changed(element, "loose");
    host.changed(target, "content");
  },
  remove(element) {
    detach(element);
    host.changed(element, "loose");
  },
  set(element, values) {
    changeAttributes(element, (read, tag) => attributeChanges.set(read, tag, resolveAll(values)));
  },
  value(element, value) {
    const given =
      typeof value === "boolean" || Array.isArray(value) ? value : (resolve(value as string) ?? "");
    if (!writeCustom(element, given)) writeValue(element, given);
    // A half-typed number or date reads as nothing already.
    if (given === "") clearBadInput(element);
    host.changed(element, "value");
  },
  style(element, values, replace) {
    // A transition needs a start: an element that was just added has none until it is laid out.
    if (values.transition) element.getBoundingClientRect();
    const declarations = resolveAll(values, safeCssValue);
    changeAttributes(element, (read, tag) => attributeChanges.style(read, tag, declarations, replace));
  },
  class(element, classes, add) {
    changeAttributes(element, (read, tag) => attributeChanges.class(read, tag, classes, add));
  },
  focus: (element) => element.focus(),
  blur: (element) => element.blur(),
  trigger(element, type) {
    if (type === "submit" && element.localName === "form")
      HTMLFormElement.prototype.requestSubmit.call(element);
    else if (type === "reset" && element.localName === "form") HTMLFormElement.prototype.reset.call(element);
    else if ((type === "play" || type === "pause") && isPlayer(element))
      setPaused(element, type === "pause", "trigger");
    else if ((type === "click" || type === "focus" || type === "blur") && element[type]) element[type]();
    else {
      const fire = (): unknown => element.dispatchEvent(new Event(type, { bubbles: true, cancelable: true }));
      if (element.hasAttribute(ISLAND_ATTRIBUTE)) whenHeard(element, fire);
      else fire();
    }
  },
  select(element, start, end) {
    select(element, start, end);
    host.changed(element, "value");
  },
  reveal: (element, options) => element.scrollIntoView(options),
  next(element, then) {
    const began = host.owner;
    const before = nextRuns.get(element);
    whenSettled(element, () => {
      const runs = nextRuns.get(element);
      // After a double click, the first has removed the element.
      if (runs !== before && !element.isConnected) return;
      nextRuns.set(element, (runs ?? 0) + 1);
      run(then as Program, began);
    });
  },
  animate(element, play) {
    const animations = running(element).filter(({ playState }) => playState !== "finished");
    for (const animation of animations) animation[play ? "play" : "pause"]();
    if (!play || animations.length) return;
    const style = element.getAttribute("style");
    // Set through `element.style`, it would leave an empty attribute behind in Chromium.
    setAttribute(element, "style", `${style ?? ""};animation-name:none`);
    element.getBoundingClientRect();
    setAttribute(element, "style", style);
  },
  showModal: toggling(showModal),
  showPopover: toggling(showPopover),
  close: toggling(close),
  playback: setPlayback,
};

function askFirst(event: Event): void {
  event.preventDefault();
}

const onPage: Omit<PageTable, "sleep"> = {
  css: addCss,
  title(value) {
    document.title = textOf(value);
  },
  scroll(address, left, top, relative, smooth) {
    const target = address === null ? window : elementAt(address);
    target[relative ? "scrollBy" : "scrollTo"]({ left, top, behavior: smooth ? "smooth" : "auto" });
  },
  timer(milliseconds, repeat, program) {
    const began = host.owner;
    const { signal } = host.stay;
    const timer = setInterval(() => {
      const isDue = !signal.aborted && (!repeat || began.isConnected);
      if (!repeat || !isDue) clearInterval(timer);
      if (isDue) run(program, began);
    }, milliseconds);
  },
  listen(trigger) {
    listen(host.owner, trigger, true);
  },
  alert: (message) => alert(textOf(message)),
  log: (...values) => console.log(...(values.length > 1 ? ["%s"] : []), ...values.map(textOf)),
  redirect: (url) => location.assign(safeUrl(textOf(url))),
  confirm(ask) {
    window[ask ? "addEventListener" : "removeEventListener"]("beforeunload", askFirst);
  },
  emit(address, type, detail) {
    const target = address === null ? document : elementAt(address);
    whenHeard(target, () => emit(target, type, detail));
  },
};

/** Applies one operation to the DOM. */
export function apply([name, ...rest]: Operation): void {
  if (/^(scroll|reveal|focus|trigger|playback|emit|select)$/.test(name)) payOwed();
  if (name in onPage) {
    (onPage[name as "css"] as (...rest: unknown[]) => void)(...rest);
    return;
  }
  const element = elementAt(rest.shift() as string);
  const parent = name === "move" ? elementAt(rest[0] as string) : element;
  if (name !== "remove" && CODE_TAGS.has(parent.localName))
    throw new Error(`A <${parent.localName}> cannot be changed.`);
  (onElement[name as "text"] as (...rest: unknown[]) => void)(element, ...rest);
}
