// Dismisses each toast once it has been in view for its time, and keeps toasts above a modal dialog.
import type { IslandContext } from "../../components/assets/handles.ts";

const TICK = 100;
/** How long a screen reader needs to notice a new live region, in milliseconds. */
const NOTICE_TIME = 150;

/** Screen readers miss what was in a region as it loaded, and all that is outside a modal. This says it again. */
function announce(text: string, parent: Element): void {
  const region = Object.assign(document.createElement("div"), { className: "ui-unseen" });
  region.setAttribute("aria-live", "polite");
  parent.append(region);
  setTimeout(() => region.append(text), NOTICE_TIME);
  setTimeout(() => region.remove(), 10 * NOTICE_TIME);
}

export default function (region: HTMLElement, { signal }: IslandContext): void {
  const timeLeft = new WeakMap<Element, number>();
  const toasts = (): HTMLElement[] => [...region.querySelectorAll<HTMLElement>(".ui-toast:not([hidden])")];
  let cameFrom: HTMLElement | null = null;
  let timer: number | undefined;

  function tick(): void {
    const timed = toasts().filter((toast) => Number(toast.dataset.duration) > 0);
    timer = timed.length > 0 && !signal.aborted ? window.setTimeout(tick, TICK) : undefined;
    const isRead =
      region.contains(document.activeElement) ||
      (region.matches(":hover") && !matchMedia("(hover: none)").matches);
    if (document.hidden || isRead) return;
    for (const toast of timed) {
      const left = (timeLeft.get(toast) ?? 0) - TICK;
      timeLeft.set(toast, left);
      if (left < 0) toast.querySelector<HTMLElement>(".ui-close")?.click();
    }
  }

  function welcome(isAtLoad: boolean): void {
    const fresh = toasts().filter((toast) => !timeLeft.has(toast));
    for (const toast of fresh) timeLeft.set(toast, Number(toast.dataset.duration));
    const modal = [...document.querySelectorAll("dialog:modal")].at(-1);
    // What was shown last lies on top.
    if (modal && fresh.length > 0 && region.hidePopover && region.matches(":popover-open"))
      region.hidePopover();
    if (region.showPopover && !region.matches(":popover-open")) region.showPopover();
    if (modal || isAtLoad) for (const toast of fresh) announce(toast.textContent, modal ?? document.body);
    if (timer === undefined) tick();
  }

  function onClick({ target }: Event): void {
    const button = (target as Element).closest("button");
    const toast = button?.parentElement;
    if (!toast) return;
    if (toast.contains(document.activeElement)) cameFrom?.focus();
    // An action may fail, and then its toast stays.
    if (button.matches(".ui-close")) toast.hidden = true;
  }

  function onFocus({ relatedTarget }: FocusEvent): void {
    if (!region.contains(relatedTarget as Node | null)) cameFrom = relatedTarget as HTMLElement | null;
  }

  const observer = new MutationObserver(() => welcome(false));
  observer.observe(region, { childList: true });
  signal.addEventListener("abort", () => observer.disconnect());
  region.addEventListener("click", onClick, { signal });
  region.addEventListener("focusin", onFocus, { signal });
  welcome(true);
}
