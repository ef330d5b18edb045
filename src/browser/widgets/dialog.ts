// Keeps the focus among the controls of a modal dialog.
import type { IslandContext } from "../../components/assets/handles.ts";
import { isTab } from "./parts/keys.ts";

const CONTROLS =
  "a[href],button,input,select,textarea,summary,iframe,[controls],[contenteditable],[tabindex]";

export default function (dialog: HTMLDialogElement, { signal }: IslandContext): void {
  const stops = (): HTMLInputElement[] =>
    [...dialog.querySelectorAll<HTMLInputElement>(CONTROLS)].filter(
      (one) => one.tabIndex >= 0 && !one.matches(":disabled") && one.getClientRects().length > 0,
    );

  /** A browser would let Tab leave for its own toolbar. */
  function onKey(event: KeyboardEvent): void {
    const from = document.activeElement as HTMLInputElement;
    if (!isTab(event) || event.defaultPrevented || from.closest("dialog") !== dialog) return;
    const all = event.shiftKey ? stops().reverse() : stops();
    const end = all.at(-1);
    // Radio buttons of one name are one stop, and Tab moves among the parts of a date.
    const isAtEnd = from === end || (from.type === "radio" && from.name === end?.name);
    if (!isAtEnd || /^(date|time|month|week)/.test(from.type)) return;
    event.preventDefault();
    all[0]?.focus();
  }

  /** A patch opens the dialog before it has put the content in, so the browser finds nothing to focus. */
  function enter(): void {
    if (!dialog.open || (dialog !== document.activeElement && dialog.contains(document.activeElement)))
      return;
    const all = stops();
    (all.find(({ autofocus }) => autofocus) ?? all[0])?.focus();
  }

  const observer = new MutationObserver(enter);
  observer.observe(dialog, { attributeFilter: ["open"] });
  signal.addEventListener("abort", () => observer.disconnect());
  dialog.addEventListener("keydown", onKey, { signal });
}
