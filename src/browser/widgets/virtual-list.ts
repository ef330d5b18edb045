// Tells the server which row is at the top, and puts the rows that it sends in their place.
//
// The track that scrolls may be shorter than the rows would be. So the list has a position of its own, `top`. A wheel,
// a finger or a key moves it pixel for pixel, and only a jump, as of the scroll bar, moves it in proportion.
import type { IslandContext } from "../../components/assets/handles.ts";

export interface ListData {
  count: number;
  itemHeight: number;
  /** The height of the element that scrolls. */
  track: number;
  /** The index of the first row that is rendered. */
  first: number;
  start: number;
}

/** Within this many pixels of either end, the track and the rows are to the same scale. */
const EDGE = 100_000;
/** A scroll that has rested for this many milliseconds has ended. */
const REST = 200;

/** Takes a position from one range to the other. */
function scaled(position: number, from: number, to: number): number {
  if (from === to || position <= EDGE) return position;
  if (position >= from - EDGE) return to - (from - position);
  return EDGE + ((position - EDGE) * (to - 2 * EDGE)) / (from - 2 * EDGE);
}

export default function (list: HTMLElement, { data, send, signal }: IslandContext<ListData>) {
  let top = 0;
  let scrolled = 0;
  let told: number | undefined;
  let resting: ReturnType<typeof setTimeout> | undefined;
  let focused: Element | null = null;

  const trackEnd = (): number => Math.max(0, data.track - list.clientHeight);
  const rowsEnd = (): number => Math.max(0, data.count * data.itemHeight - list.clientHeight);
  const clamped = (position: number): number => Math.max(0, Math.min(position, rowsEnd()));

  function place(): void {
    const rows = list.querySelector(".ui-list-rows") as HTMLElement;
    // Rows that are far away wait for the server's answer, and must not take the track's height with them.
    const offset = Math.min(data.first * data.itemHeight - top + scrolled, data.track);
    rows.style.top = `${Math.max(offset, -data.track)}px`;
    const index = Math.floor(top / data.itemHeight);
    if (index !== told) send("ui:scroll", index);
    told = index;
  }

  function goTo(position: number): void {
    top = clamped(position);
    // A list that is not displayed cannot scroll, and goes there when it is.
    if (list.clientHeight > 0) {
      list.scrollTop = scaled(top, rowsEnd(), trackEnd());
      scrolled = list.scrollTop;
    }
    place();
  }

  function follow(): void {
    const now = list.scrollTop;
    if (now === scrolled || list.clientHeight === 0) return;
    const isJump = Math.abs(now - scrolled) > Math.max(3 * list.clientHeight, 1500);
    const isAtEnd = now < 1 || now > trackEnd() - 1;
    const isScaled = trackEnd() < rowsEnd();
    top = clamped(
      isScaled && !isJump && !isAtEnd ? top + now - scrolled : scaled(now, trackEnd(), rowsEnd()),
    );
    scrolled = now;
    place();
    clearTimeout(resting);
    // The scroll bar is put right afterwards, since that would stop a scroll under way.
    if (isScaled) resting = setTimeout(stay, REST);
  }

  function stay(): void {
    follow();
    goTo(top);
  }

  function onKey(event: KeyboardEvent): void {
    if (event.target !== list || !/^(Home|End)$/.test(event.key)) return;
    event.preventDefault();
    goTo(event.key === "Home" ? 0 : rowsEnd());
  }

  const patches = new MutationObserver(() => {
    // The keyboard would lose its place with the row that had the focus.
    if (focused?.isConnected === false && document.activeElement === document.body)
      list.focus({ preventScroll: true });
    focused = list.contains(document.activeElement) ? document.activeElement : null;
    place();
  });
  patches.observe(list, { childList: true, subtree: true });
  const sizes = new ResizeObserver(() => goTo(top));
  sizes.observe(list);
  signal.addEventListener("abort", () => {
    patches.disconnect();
    sizes.disconnect();
    clearTimeout(resting);
  });
  list.addEventListener("scroll", follow, { signal, passive: true });
  list.addEventListener("keydown", onKey, { signal });
  list.addEventListener(
    "focusin",
    () => {
      focused = document.activeElement;
    },
    { signal },
  );

  // The visitor may have scrolled before this script came.
  if (list.scrollTop > 0) follow();
  else {
    if (data.first === 0 && data.start === 0) told = 0;
    goTo(data.start * data.itemHeight);
  }
  return {
    update(next: ListData): void {
      const old = data;
      if (next.track === old.track) follow();
      data = next;
      if (next.start !== old.start) {
        told = undefined;
        goTo(next.start * next.itemHeight);
      } else if (next.itemHeight !== old.itemHeight || top > rowsEnd())
        goTo((top / old.itemHeight) * next.itemHeight);
      else if (next.count !== old.count && trackEnd() < rowsEnd()) {
        clearTimeout(resting);
        resting = setTimeout(stay, REST);
      }
      place();
    },
  };
}
