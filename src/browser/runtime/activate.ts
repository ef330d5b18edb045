// Brings elements to life: their bindings, their input behaviours and their client scripts.

import { BINDINGS_ATTRIBUTE, INPUT_ATTRIBUTE, RUN_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Trigger } from "../../components/modifier/operations.ts";
import { host } from "./host.ts";
import { flushPending, listen } from "./listen.ts";
import { run } from "./run.ts";

/** How to stop each of an element's listeners, by the JSON of its trigger. */
const listening = new WeakMap<Element, Map<string, () => void>>();
/** The live client may take a page over from the other, and must not start its elements again. */
const STARTED = Symbol.for("toolips.started");

/** Makes an element's listeners match its marker. One that is unchanged keeps its state. */
export function bind(element: Element): void {
  const marker = element.getAttribute(BINDINGS_ATTRIBUTE) ?? "";
  const triggers: Trigger[] = marker.startsWith("[")
    ? JSON.parse(marker)
    : (marker.match(/\S+/g) ?? []).map((on) => ({ on }));
  const old = listening.get(element);
  const now = new Map<string, () => void>();
  for (const trigger of triggers) {
    const json = JSON.stringify(trigger);
    now.set(json, old?.get(json) ?? listen(element, trigger));
  }
  for (const [json, stop] of old ?? []) if (!now.has(json)) stop();
  listening.set(element, now);
}

function marked(root: Element, selector: string): Element[] {
  return [
    ...(Element.prototype.matches.call(root, selector) ? [root] : []),
    ...root.querySelectorAll(selector),
  ];
}

/** Activates an element and all inside it. Doing so twice does no harm. */
export function activate(root: Element): void {
  for (const element of marked(root, `[${BINDINGS_ATTRIBUTE}]`)) bind(element);
  for (const element of marked(root, `[${INPUT_ATTRIBUTE}],[${RUN_ATTRIBUTE}]`)) {
    if (STARTED in element) continue;
    Object.assign(element, { [STARTED]: 1 });
    host.extras?.behaviours[element.getAttribute(INPUT_ATTRIBUTE) as string]?.(element as HTMLElement);
    run(JSON.parse(element.getAttribute(RUN_ATTRIBUTE) ?? "[]"), element);
  }
}

/**
 * Binds elements as the parser adds them, so that no early click is lost, and activates the page once
 * it is parsed. `parsed` runs just before that, and before any deferred script.
 */
export function boot(parsed?: () => void): void {
  const root = document.documentElement;
  const { signal } = host.stay;
  const bindNew = (): void => {
    for (const element of marked(root, `[${BINDINGS_ATTRIBUTE}]`)) if (!listening.has(element)) bind(element);
  };
  const observer = new MutationObserver(bindNew);
  addEventListener("toolips:flush", flushPending);
  const finish = (): void => {
    observer.disconnect();
    if (signal.aborted) return;
    parsed?.();
    activate(root);
  };
  if (document.readyState !== "loading") {
    finish();
    return;
  }
  bindNew();
  observer.observe(root, { childList: true, subtree: true });
  document.addEventListener("readystatechange", finish, { once: true });
}
