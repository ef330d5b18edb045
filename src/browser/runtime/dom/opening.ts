// Dialogs, details and popovers. Only for a details element does the attribute tell all.
import { owe } from "../aftermath.ts";

/** The dialogs that were last opened as modals. */
const modals = new WeakSet<Element>();
/** The state that toolips last gave or saw. If an element has another, the user has toggled it. */
export const lastOpen = new WeakMap<Element, boolean>();

/** `:is` forgives a browser that has no popovers. */
function isPoppedUp(element: Element): boolean {
  return element.hasAttribute("popover") && element.matches(":is(:popover-open)");
}

/** Whether an element is open, or `undefined` if it is of no kind that opens. */
export function isOpen(element: Element): boolean | undefined {
  if (/^(dialog|details)$/.test(element.localName))
    return element.hasAttribute("open") || isPoppedUp(element);
  return element.hasAttribute("popover") ? isPoppedUp(element) : undefined;
}

export function showModal(element: Element): void {
  const dialog = element as HTMLDialogElement;
  if (dialog.localName !== "dialog") throw new Error(`A <${dialog.localName}> is no dialog.`);
  modals.add(dialog);
  lastOpen.set(dialog, true);
  if (dialog.matches(":modal")) return;
  // A browser refuses one that is open already, and may keep the last answer through an Escape.
  dialog.open = false;
  dialog.returnValue = "";
  dialog.showModal();
}

export function showPopover(element: HTMLElement): void {
  lastOpen.set(element, true);
  if (!isPoppedUp(element)) element.showPopover();
}

export function close(element: HTMLElement): void {
  if (isOpen(element) === undefined) throw new Error(`A <${element.localName}> cannot be closed.`);
  lastOpen.set(element, false);
  if (isPoppedUp(element)) element.hidePopover();
  else if (element.localName === "dialog") (element as HTMLDialogElement).close();
  else element.removeAttribute("open");
}

/** Goes before a change of the `open` attribute. Without it, a modal would vanish and leave the page inert. */
export function setOpen(element: Element, open: boolean): void {
  lastOpen.set(element, open);
  if (element.localName !== "dialog" || open === element.hasAttribute("open")) return;
  // A modal gives the focus to its first field as it opens, and that may come later in the same patch.
  if (open && modals.has(element))
    owe({}, () => element.isConnected && isOpen(element) && showModal(element));
  else if (element.matches(":modal")) close(element as HTMLElement);
}
