// happy-dom has no popovers, and does not tell a modal dialog from another.
import { ISLAND_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Dom } from "./parser.ts";

/** happy-dom's windows share their classes, and so these. With two copies of toolips, the first one's count. */
const popovers = new WeakSet<Element>();
const modals = new WeakSet<Element>();

/** Whether a dialog, a details element or a popover is open. */
export function isOpen(element: Element): boolean {
  return element.hasAttribute("open") || element.matches(":popover-open");
}

/** Names the closed dialog, popover or details element that keeps an element from view, if there is one. */
export function closedAround(element: Element): string | undefined {
  for (let at: Element | null = element; at; at = at.parentElement) {
    if (at.localName === "dialog" && !isOpen(at)) return "dialog";
    // No island runs here, so one that would have opened its popover has had no chance to.
    if (at.hasAttribute("popover") && !isOpen(at) && !at.closest(`[${ISLAND_ATTRIBUTE}]`)) return "popover";
    const parent = at.parentElement;
    if (parent?.localName === "details" && !isOpen(parent) && at.localName !== "summary") return "details";
  }
  return undefined;
}

/** What Escape does: it closes the innermost popover or modal dialog. */
export function dismiss({ document, Event }: Dom): void {
  const open = [...document.querySelectorAll<HTMLDialogElement>("dialog,[popover]:not([popover=manual])")];
  const popover = open.findLast((element) => element.matches(":popover-open"));
  const modal = open.findLast((element) => element.matches(":modal"));
  if (popover) popover.hidePopover();
  else if (modal?.dispatchEvent(new Event("cancel", { cancelable: true }))) modal.close();
}

function followPopoverTarget({ target, defaultPrevented }: Event): void {
  const button = defaultPrevented ? null : (target as Element).closest?.("[popovertarget]");
  const popover = button?.ownerDocument.getElementById(button.getAttribute("popovertarget") ?? "");
  if (!button || !popover) return;
  const action = button.getAttribute("popovertargetaction");
  if (action === "show" || (action !== "hide" && !isOpen(popover))) popover.showPopover();
  else popover.hidePopover();
}

export function useTopLayer(window: Dom): void {
  const { HTMLElement, HTMLDialogElement, Event } = window;
  window.addEventListener("click", followPopoverTarget);
  const { prototype } = HTMLElement;
  if ("showPopover" in (prototype as object)) return;
  const { matches } = prototype;
  const { showModal } = HTMLDialogElement.prototype;
  const toggle = (element: Element, open: boolean): void => {
    if (!element.hasAttribute("popover")) throw new Error(`A <${element.localName}> is no popover.`);
    if (popovers.has(element) === open) return;
    popovers[open ? "add" : "delete"](element);
    element.dispatchEvent(Object.assign(new Event("toggle"), { newState: open ? "open" : "closed" }));
  };
  Object.assign(prototype, {
    showPopover(this: Element): void {
      toggle(this, true);
    },
    hidePopover(this: Element): void {
      toggle(this, false);
    },
    matches(this: Element, selector: string): boolean {
      if (selector === ":modal") return modals.has(this) && this.hasAttribute("open");
      return /^(:is\()?:popover-open\)?$/.test(selector) ? popovers.has(this) : matches.call(this, selector);
    },
  });
  HTMLDialogElement.prototype.showModal = function (this: HTMLDialogElement): void {
    modals.add(this);
    showModal.call(this);
  };
}
