// The entries of the browser's history that this document stands for, with their scroll positions.
import { withArgs } from "../../../session/address.ts";
import { type ArgChanges, LONGEST_HASH } from "../../../session/protocol.ts";
import { current } from "../current-page.ts";

type Position = readonly [x: number, y: number];

/** What an entry's state holds under the key `toolips`. */
interface Mark {
  /** Counts up along the history, so that a refused Back or Forward can be undone. */
  readonly index: number;
  readonly position?: Position;
}

const positions = new Map<number, Position>();
/** The entry that the document shows. While a page is on its way, the browser is at another. */
let shown = { index: markOf()?.index ?? 0, url: location.href };

function markOf(): Mark | undefined {
  return history.state?.toolips;
}

function mark(toolips: Mark, url?: string): void {
  history.replaceState({ ...history.state, toolips }, "", url);
}

function notePosition(): Position {
  const position = [scrollX, scrollY] as const;
  positions.set(shown.index, position);
  return position;
}

function scrollBack(): boolean {
  const [left, top] = positions.get(shown.index) ?? markOf()?.position ?? [];
  if (top !== undefined) scrollTo({ left, top, behavior: "instant" });
  return top !== undefined;
}

export function withoutHash(url: string): string {
  return url.replace(/#.*/s, "");
}

export function shownUrl(): string {
  return shown.url;
}

/** Changes the shown page's arguments, unless the browser has already moved on to another page's entry. */
export function setArgs(changes: ArgChanges): void {
  if (withoutHash(location.href) !== withoutHash(shown.url)) return;
  const url = withArgs(location.href, changes);
  if (url !== location.href) history.replaceState(history.state, "", url);
  shown.url = location.href;
  // It travels in the socket's address, as the fragment does, and too long a one would be refused.
  if (current.page) current.page.search = location.search.length > LONGEST_HASH ? "" : location.search || "?";
}

/** Gives the browser the next page's address: in a new entry, or in the present one. */
export function enter(url: string, isNew: boolean, isTraversal: boolean): void {
  const index = markOf()?.index ?? shown.index;
  const position = notePosition();
  if (isNew) {
    if (index === shown.index) mark({ index, position });
    history.pushState({ toolips: { index: index + 1 } }, "", url);
  } else mark({ ...(isTraversal ? markOf() : null), index }, url);
}

/** Scrolls a page that has just been swapped in: to where it was left, to its fragment, or to the top. */
export function showPlace(isTraversal: boolean): void {
  const entry = { index: markOf()?.index ?? 0, url: location.href };
  shown = entry;
  if (isTraversal && scrollBack()) return;
  scrollTo({ left: 0, top: 0, behavior: "instant" });
  // Only the browser's own jump sets `:target`. It also empties the entry's state.
  if (location.hash) location.replace(location.href);
  shown = entry;
  mark({ index: entry.index });
  notePosition();
}

/** Calls back after Back, Forward or a jump to a fragment. If the callback gives false, the step is undone. */
export function onTraversal(callback: (isOtherPage: boolean) => boolean): void {
  addEventListener("popstate", () => {
    const isOtherPage = withoutHash(location.href) !== withoutHash(shown.url);
    const known = markOf();
    // In WebKit, the entry that a jump to a fragment makes does not inherit this.
    if (!known) takeOverScrolling();
    if (!callback(isOtherPage)) {
      if (known && known.index !== shown.index) history.go(shown.index - known.index);
      else history.pushState({ toolips: { index: shown.index } }, "", shown.url);
    } else if (isOtherPage) {
      notePosition();
      if (!known) mark({ index: shown.index - 1 });
    } else {
      const isSameEntry = known?.index === shown.index;
      shown = { index: known?.index ?? shown.index + 1, url: location.href };
      if (!known) mark({ index: shown.index });
      else if (!isSameEntry) scrollBack();
    }
  });
}

function takeOverScrolling(): void {
  history.scrollRestoration = "manual";
}

if (!markOf()) mark({ index: shown.index });
// The browser would scroll the old page as soon as Back is pressed. After a real load it does better.
if (document.readyState === "complete") takeOverScrolling();
addEventListener("pageshow", () => setTimeout(takeOverScrolling));
addEventListener("pagehide", () => {
  history.scrollRestoration = "auto";
});
addEventListener("scroll", notePosition);
