// The client of a live page. It runs in the head, before any element that the user could touch exists.
import { boot } from "../runtime/activate.ts";
import { host } from "../runtime/host.ts";
import { flushPending } from "../runtime/listen.ts";
import { arrival, showState } from "./channel.ts";
import { current, sendEvent, startPage } from "./current-page.ts";
import { noteComposition, noteEdit } from "./input/drafts.ts";
import { dataOf } from "./input/event-data.ts";
import { watch } from "./input/report.ts";
import { liveExtras, use, withExtras } from "./on-demand.ts";
import { patching } from "./patching/patch.ts";
import { locate, shadowOf } from "./patching/shadow.ts";

/** What happened while the page was still being parsed. */
const early: (() => void)[] = [];

function whenParsed(action: () => void): void {
  if (current.page) action();
  else early.push(action);
}

host.find = (address) => {
  const inPage = typeof address === "string" && !patching.server ? document.getElementById(address) : null;
  return inPage ?? (current.page && locate(address)?.element);
};

host.ignores = ({ type }) => patching.nodes && /^(blur|focus|change)/.test(type);

host.send = (element, trigger, event) => {
  const data = dataOf(element, trigger, event);
  whenParsed(
    liveExtras()?.uploading(element, trigger, event, data) ?? (() => sendEvent(element, trigger, data)),
  );
};

host.changed = (element, change) => {
  if (patching.server) return;
  const shadow = shadowOf(element);
  if (shadow && (change === "loose" || change === "replaced")) shadow[change] = true;
  if (change === "value") noteEdit(element);
  watch(element, change);
  current.page?.reportSoon();
};

function onEdit({ target }: Event): void {
  const field = target as Element;
  noteEdit(field);
  whenParsed(() => watch(field));
  // A password waits for an event that needs it.
  if (field.getAttribute?.("type") !== "password") current.page?.reportSoon();
}

function reconnect(): void {
  current.page?.channel.open();
}

addEventListener("input", onEdit, true);
addEventListener("compositionstart", ({ target }) => noteComposition(target as Element), true);
addEventListener("compositionend", () => noteComposition(undefined), true);
addEventListener("online", reconnect);
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  arrival.isReturn = true;
  if (!current.page?.channel.ended) showState("connecting");
  reconnect();
});
addEventListener("visibilitychange", () => document.hidden || reconnect());
// By `pagehide`, Firefox has closed the socket.
addEventListener("beforeunload", flushPending);
addEventListener("pagehide", ({ persisted }) => {
  flushPending();
  if (persisted) current.page?.channel.close();
  else current.page?.leave();
});

showState("connecting");
boot(() => {
  startPage();
  // After a reload, Back may lead to an entry that an earlier navigation made.
  if (history.state?.toolips) withExtras(() => use("navigation", () => {}));
  for (const action of early.splice(0)) action();
});
