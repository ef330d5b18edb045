// Places a menu by its button, and moves the focus in it. The popover itself closes at a click elsewhere.
import type { IslandContext } from "../../components/assets/handles.ts";
import { isTab, itemFor } from "./parts/keys.ts";

/** The space between the menu and its button or the window's edge, in pixels. */
const GAP = 6;
/** Letters that follow each other within this many milliseconds spell one word. */
const TYPING_PAUSE = 600;

export default function (root: HTMLElement, { signal }: IslandContext): void {
  const [opener, list] = root.children as unknown as [HTMLElement, HTMLElement];
  const items = (): HTMLElement[] => [...list.querySelectorAll<HTMLElement>("[role^=menuitem]")];
  const isOpen = (): boolean => list.matches(":popover-open");
  const showState = (): void => opener.setAttribute("aria-expanded", `${isOpen()}`);
  let typed = { word: "", at: 0 };

  function place(event?: Event): void {
    if (!isOpen() || event?.target === list) return;
    const { clientWidth } = document.documentElement;
    const box = opener.getBoundingClientRect();
    const [below, above] = [innerHeight - box.bottom - 2 * GAP, box.top - 2 * GAP];
    const fitsBelow = list.scrollHeight <= below || below >= above;
    Object.assign(list.style, {
      margin: 0,
      inset: "0 auto auto 0",
      maxHeight: `${fitsBelow ? below : above}px`,
    });
    const { offsetWidth: width, offsetHeight: height } = list;
    const fromEnd = getComputedStyle(root).direction === "rtl" || box.left + width > clientWidth - GAP;
    const left = fromEnd ? box.right - width : box.left;
    list.style.left = `${Math.max(GAP, Math.min(left, clientWidth - width - GAP))}px`;
    list.style.top = `${fitsBelow ? box.bottom + GAP : box.top - GAP - height}px`;
  }

  function open(index: number): void {
    if (!isOpen()) list.showPopover();
    typed.word = "";
    showState();
    place();
    items().at(index)?.focus();
  }

  function close(): void {
    if (isOpen()) list.hidePopover();
    showState();
    opener.focus();
  }

  function spelt({ key, timeStamp }: KeyboardEvent): HTMLElement | undefined {
    const word = (timeStamp - typed.at < TYPING_PAUSE && typed.word !== key ? typed.word : "") + key;
    typed = { word, at: timeStamp };
    const all = items();
    const from = all.indexOf(document.activeElement as HTMLElement) + (word.length > 1 ? 0 : 1);
    return [...all.slice(from), ...all].find((item) =>
      item.textContent.trim().toLowerCase().startsWith(word.toLowerCase()),
    );
  }

  function onKey(event: KeyboardEvent): void {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    if (isTab(event) && isOpen()) {
      close();
      return;
    }
    if (key === "Escape" && isOpen()) close();
    else if (target === opener) {
      if (key !== "ArrowDown" && key !== "ArrowUp") return;
      open(key === "ArrowDown" ? 0 : -1);
    } else if (key === " ") (target as HTMLElement).click();
    else if (key.length === 1) spelt(event)?.focus();
    else {
      const next = itemFor(event, ["ArrowUp", "ArrowDown"], items(), target);
      if (!next) return;
      next.focus();
    }
    event.preventDefault();
    // These keys are the menu's, so a table or a key binding around it does not get them.
    event.stopPropagation();
  }

  const itemAt = ({ target }: Event) => (target as Element).closest<HTMLElement>("[role^=menuitem]");

  function onClick(event: MouseEvent): void {
    if (itemAt(event)?.matches(":not([aria-disabled])")) close();
    if (!opener.contains(event.target as Node)) return;
    // The browser would open it too, but would tell of that only after the next key may have come.
    event.preventDefault();
    if (isOpen()) close();
    else open(0);
  }

  root.addEventListener("keydown", onKey, { signal });
  root.addEventListener("click", onClick, { signal });
  list.addEventListener("pointermove", (event) => itemAt(event)?.focus({ preventScroll: true }), { signal });
  list.addEventListener("toggle", showState, { signal });
  addEventListener("scroll", place, { signal, capture: true, passive: true });
  addEventListener("resize", place, { signal });
  showState();
  if (isOpen()) open(0);
}
