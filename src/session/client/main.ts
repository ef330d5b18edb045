// The client of a live page. It runs in the head, before any element that the user could touch exists.
import { boot } from "../../components/client/activate.ts";
import { host } from "../../components/client/host.ts";
import { flushPending } from "../../components/client/listen.ts";
import { slotOf } from "../../components/events/trigger.ts";
import { BOOT_ATTRIBUTE } from "../protocol.ts";
import { showState } from "./channel.ts";
import { noteComposition, noteEdit } from "./drafts.ts";
import { dataOf } from "./event-data.ts";
import { LivePage } from "./live-page.ts";
import { patching } from "./patch.ts";
import { watch } from "./report.ts";
import { addressOf, adopt, isAttached, locate, shadowOf } from "./shadow.ts";

const script = (document.currentScript ?? document.querySelector(`[${BOOT_ATTRIBUTE}]`)) as HTMLScriptElement;
const socketUrl = new URL("socket", script.src).href.replace(/^http/, "ws");
/** What happened while the page was still being parsed. */
const early: (() => void)[] = [];
let page: LivePage | undefined;

function whenParsed(action: () => void): void {
  if (page) action();
  else early.push(action);
}

host.find = (address) => {
  const inPage = typeof address === "string" && !patching.server ? document.getElementById(address) : null;
  return inPage ?? (page && locate(address)?.element);
};

host.ignores = ({ type }) => patching.nodes && /^(blur|focus|change)/.test(type);

host.send = (element, trigger, event) => {
  const data = dataOf(element, trigger, event);
  whenParsed(() => {
    const shadow = shadowOf(element);
    const waits = element === document.documentElement ? undefined : element;
    if (shadow && isAttached(shadow)) page?.send(slotOf(trigger), addressOf(shadow), data, waits);
  });
};

host.changed = (element, change) => {
  if (patching.server) return;
  const shadow = shadowOf(element);
  if (shadow && (change === "loose" || change === "replaced")) shadow[change] = true;
  if (change === "value") noteEdit(element);
  watch(element, change);
  page?.reportSoon();
};

function onEdit({ target }: Event): void {
  const field = target as Element;
  noteEdit(field);
  whenParsed(() => watch(field));
  // A password waits for an event that needs it.
  if (field.getAttribute?.("type") !== "password") page?.reportSoon();
}

function reconnect(): void {
  page?.channel.open();
}

addEventListener("input", onEdit, true);
addEventListener("compositionstart", ({ target }) => noteComposition(target as Element), true);
addEventListener("compositionend", () => noteComposition(undefined), true);
addEventListener("online", reconnect);
addEventListener("pageshow", reconnect);
addEventListener("visibilitychange", () => document.hidden || reconnect());
addEventListener("pagehide", ({ persisted }) => {
  flushPending();
  page?.channel.close(!persisted);
  showState("offline");
});

showState("connecting");
boot(() => {
  delete adopt(document.documentElement).attributes["data-toolips"];
  page = new LivePage(socketUrl, JSON.parse(script.getAttribute(BOOT_ATTRIBUTE) as string), (url) =>
    location.assign(url),
  );
  for (const action of early.splice(0)) action();
});
