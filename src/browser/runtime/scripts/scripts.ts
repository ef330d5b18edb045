// Scripts that join a page run in order, as at its load, and an event for them waits until they have.

import { ASSET_ATTRIBUTE } from "../../../components/html/facts.ts";
import { host } from "../host.ts";
import { setTrusted } from "../policy.ts";
import { isCode, liveCopy, mayRun, whenLoaded } from "./script-copies.ts";

/** While a file blocks: the scripts behind it. */
let blocked: (() => void)[] | undefined;
let loading = 0;
const waiting: (() => void)[] = [];
/** An inline module that may not have run yet. */
let inlineModule: HTMLScriptElement | undefined;

/** Has `afterScripts` wait for some work. */
export function awaitScripts(work: Promise<unknown>): void {
  loading++;
  const done = (): void => {
    if (--loading === 0) for (const action of waiting.splice(0)) afterScripts(action);
  };
  work.then(done, done);
}

/** Runs an action once the page's scripts so far have run, unless a navigation comes first. */
export function afterScripts(action: () => void): void {
  if (inlineModule) {
    // An inline module fires no event, but an empty file that is added after it runs after it, and does.
    const { nonce } = inlineModule;
    const marker = Object.assign(document.createElement("script"), { async: false, nonce });
    marker.setAttribute(ASSET_ATTRIBUTE, "");
    setTrusted(marker, "src", "data:text/javascript,");
    inlineModule = undefined;
    awaitScripts(whenLoaded(marker).then(() => marker.remove()));
    document.head.append(marker);
  }
  const { signal } = host.stay;
  if (loading) waiting.push(() => signal.aborted || action());
  else action();
}

/** Replaces a parsed script, which never runs, with a copy that does. `onCopy` gets that first. */
export function runScript(parsed: Element, onCopy?: (copy: Element) => void): void {
  if (blocked) return void blocked.push(() => runScript(parsed, onCopy));
  if (!parsed.isConnected || !mayRun(parsed)) return;
  const copy = liveCopy(parsed) as HTMLScriptElement;
  const isOrdered = isCode(copy) && !parsed.hasAttribute("async");
  onCopy?.(copy);
  if (isOrdered && copy.src) {
    const behind: (() => void)[] = [];
    if (!copy.matches("[defer],[type=module]")) blocked = behind;
    awaitScripts(
      whenLoaded(copy).then(() => {
        if (blocked === behind) blocked = undefined;
        for (const next of behind) next();
      }),
    );
  } else if (isOrdered && copy.type === "module") inlineModule = copy;
  parsed.replaceWith(copy);
}

const [timing] = (performance.getEntriesByType?.("navigation") ?? []) as PerformanceNavigationTiming[];
if (document.readyState !== "complete" && !timing?.domContentLoadedEventStart) {
  awaitScripts(
    new Promise((resolve) => {
      // Added this late, it follows the listeners of the page's own scripts.
      document.addEventListener("DOMContentLoaded", () => addEventListener("DOMContentLoaded", resolve));
      addEventListener("load", resolve);
    }),
  );
}
