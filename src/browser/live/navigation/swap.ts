// Ends the page that the document shows, and starts the next in its place.

import { ASSET_ATTRIBUTE, BINDINGS_ATTRIBUTE } from "../../../components/html/facts.ts";
import { BOOT_ATTRIBUTE } from "../../../session/protocol.ts";
import { activate, bind } from "../../runtime/activate.ts";
import { emit, host } from "../../runtime/host.ts";
import { flushPending } from "../../runtime/listen.ts";
import { setTrusted } from "../../runtime/policy.ts";
import { isCode, liveCopy, mayRun, whenLoaded } from "../../runtime/scripts/script-copies.ts";
import { showState } from "../channel.ts";
import { current, startPage } from "../current-page.ts";
import { clock, snapshots } from "../input/drafts.ts";
import { script as client } from "../on-demand.ts";
import { needIslands } from "../patching/islands.ts";
import { rootShadow } from "../patching/shadow.ts";
import { changeHead, type HeadPlan } from "./head.ts";

const root = document.documentElement;

function endPage(): void {
  emit(document, "toolips:leave");
  flushPending();
  current.page?.leave();
  host.stay.abort();
  host.stay = new AbortController();
  host.extras?.apply(["confirm", false]);
  // These elements outlast the page, but their bindings must not.
  for (const element of [root, document.head, ...document.head.children]) {
    const marker = element.getAttribute(BINDINGS_ATTRIBUTE);
    if (marker === null) continue;
    element.removeAttribute(BINDINGS_ATTRIBUTE);
    bind(element);
    if (element !== root) element.setAttribute(BINDINGS_ATTRIBUTE, marker);
  }
  Object.assign(clock, { event: 0, known: 0, cause: 0 });
  snapshots.clear();
}

/** Puts the focus where a load would, or else on the heading, which a screen reader then reads out. */
function moveFocus(): void {
  const eager = document.body.querySelector<HTMLElement>("[autofocus]");
  const start = eager ?? document.querySelector("h1") ?? document.querySelector("main") ?? document.body;
  if (!eager && !start.hasAttribute("tabindex")) {
    start.tabIndex = -1;
    const quiet = start.animate?.({ outlineStyle: "none" }, { fill: "forwards" });
    const restore = (): void => {
      start.removeAttribute("tabindex");
      quiet?.cancel();
    };
    start.addEventListener("blur", restore, { once: true });
  }
  start.focus({ preventScroll: true });
}

export function swap(next: Document, head: HeadPlan): void {
  endPage();
  // The server adds this script for any island, even one that only a client callback would insert.
  const starter = `script[${ASSET_ATTRIBUTE}][src*="/assets/islands."]`;
  if (next.querySelector(starter)) needIslands();
  const boot = next.querySelector(`[${BOOT_ATTRIBUTE}]`)?.getAttribute(BOOT_ATTRIBUTE);
  client.setAttribute(BOOT_ATTRIBUTE, boot as string);
  for (const name of Object.keys(rootShadow().attributes)) root.removeAttribute(name);
  for (const { name, value } of next.documentElement.attributes) setTrusted(root, name, value);
  changeHead(head);
  host.extras?.attachRoots(next.body);
  document.body.replaceWith(next.body);
  showState("connecting");
  for (const element of head.foreign) element.setAttribute(ASSET_ATTRIBUTE, "");
  startPage();
  for (const element of head.foreign) element.removeAttribute(ASSET_ATTRIBUTE);
  for (const element of document.querySelectorAll(`[${BINDINGS_ATTRIBUTE}]`)) bind(element);
  moveFocus();
}

/** Runs a copy of a parsed script, which itself never runs. It gives a promise if later scripts must wait. */
function runScript(parsed: HTMLScriptElement): Promise<unknown> | undefined {
  if (!mayRun(parsed)) return undefined;
  const copy = liveCopy(parsed) as HTMLScriptElement;
  if (!isCode(copy)) return undefined;
  parsed.before(copy);
  const loaded = copy.src ? whenLoaded(copy).then(() => copy.remove()) : void copy.remove();
  return parsed.hasAttribute("async") ? undefined : loaded;
}

/** Runs the page's scripts in the order that a load would. */
async function runScripts(head: HeadPlan, stay: AbortSignal): Promise<void> {
  const scripts = [...head.scripts, ...document.body.querySelectorAll("script")].filter(
    (script) => !script.hasAttribute(ASSET_ATTRIBUTE),
  );
  const isLate = (script: Element): number => +script.matches("[src][defer],[type=module]");
  for (const script of scripts.sort((one, other) => isLate(one) - isLate(other))) {
    const loading = runScript(script);
    if (loading) await loading;
    if (stay.aborted) return;
  }
}

/** Runs the page's scripts, and then its client scripts. */
export async function finishLoading(head: HeadPlan, stay: AbortSignal): Promise<void> {
  const running = runScripts(head, stay);
  host.extras?.awaitScripts(running);
  await running;
  if (stay.aborted) return;
  activate(root);
  emit(document, "toolips:navigated", { url: location.href });
}
