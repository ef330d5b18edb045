// Goes to another live page of this origin with no reload. Anything else is left to the browser.

import { host } from "../../runtime/host.ts";
import { flushPending } from "../../runtime/listen.ts";
import { current } from "../current-page.ts";
import { type Arrival, fetchPage } from "../navigation/fetch-page.ts";
import { planHead } from "../navigation/head.ts";
import { enter, onTraversal, setArgs, shownUrl, showPlace, withoutHash } from "../navigation/history.ts";
import { finishLoading, swap } from "../navigation/swap.ts";

export { setArgs };

/** How long the old page's events may hold up a navigation, and its first connection, in milliseconds. */
const [EVENT_WAIT, CONNECT_WAIT] = [3000, 1000];
const BUSY_ATTRIBUTE = "data-toolips-navigating";

type Mode = "push" | "replace" | "traverse";

const root = document.documentElement;
let underway: AbortController | undefined;

function abandon(): void {
  underway?.abort();
  underway = undefined;
  root.removeAttribute(BUSY_ATTRIBUTE);
}

async function until(condition: () => boolean, most: number, signal: AbortSignal): Promise<void> {
  const end = Date.now() + most;
  while (!condition() && !signal.aborted && Date.now() < end)
    await new Promise((resolve) => setTimeout(resolve, 10));
  signal.throwIfAborted();
}

/** Lets the page's events finish, so that the next route sees what they did. */
function settle(signal: AbortSignal): Promise<void> {
  const { page } = current;
  flushPending();
  if (page?.waiting.size) page.channel.open();
  return until(() => !page?.waiting.size || page.channel.ended, EVENT_WAIT, signal);
}

/** Whether `confirmRedirects`, an upload or the page's own script wants the user asked before leaving. */
function mustAsk(): boolean {
  return !dispatchEvent(new Event("beforeunload", { cancelable: true }));
}

function load(url: string, mode: Mode): void {
  abandon();
  const isHere = withoutHash(url) === withoutHash(location.href);
  // The browser would take the present address with a fragment for a jump within the page.
  if (isHere && url.includes("#")) location.reload();
  else location[mode === "push" ? "assign" : "replace"](url);
}

async function show({ url, next }: Arrival, mode: Mode, signal: AbortSignal): Promise<void> {
  // A socket reaches the machine that has the page, which a beacon may not.
  await until(() => root.getAttribute("data-toolips") !== "connecting", CONNECT_WAIT, signal);
  await settle(signal);
  const from = shownUrl();
  enter(url, mode === "push" && url !== location.href, mode === "traverse");
  const head = await planHead(next, from, signal);
  swap(next, head);
  showPlace(mode === "traverse");
  abandon();
  await finishLoading(head, host.stay.signal);
}

async function visit(url: string, mode: Mode): Promise<void> {
  abandon();
  underway = new AbortController();
  const { signal } = underway;
  root.setAttribute(BUSY_ATTRIBUTE, "");
  try {
    await settle(signal);
    // Only an ordinary load gets the browser's own question, in the user's language.
    const arrival = mode !== "traverse" && mustAsk() ? url : await fetchPage(url, signal);
    signal.throwIfAborted();
    if (typeof arrival === "string") load(arrival, mode);
    else await show(arrival, mode, signal);
  } catch {
    // The browser shows what went wrong, or follows the redirect to another origin.
    if (!signal.aborted) load(url, mode);
  }
}

export function navigate(address: string, replace: boolean): void {
  const { href, origin, protocol } = new URL(address, document.baseURI);
  const isJump = href.includes("#") && withoutHash(href) === withoutHash(location.href);
  if (current.page && origin === location.origin && protocol === location.protocol && !isJump) {
    void visit(href, replace ? "replace" : "push");
    return;
  }
  abandon();
  location[replace ? "replace" : "assign"](href);
}

addEventListener("pagehide", abandon);

onTraversal((isOtherPage) => {
  abandon();
  if (!isOtherPage) return true;
  if (mustAsk()) {
    if (!confirm("Leave this page? Changes that you made may not be saved.")) return false;
    host.extras?.apply(["confirm", false]);
  }
  void visit(location.href, "traverse");
  return true;
});

declare module "../on-demand.ts" {
  interface Modules {
    navigation: { navigate: typeof navigate; setArgs: typeof setArgs };
  }
}
