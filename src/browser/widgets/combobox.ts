// Opens a combobox's list, moves in it and shows a choice, all without waiting for the server.
import type { IslandContext } from "../../components/assets/handles.ts";
import { itemFor } from "./parts/keys.ts";

export interface ComboboxData {
  /** The label of the choice. */
  text: string;
  /** The query that the list answers, if it answers one. */
  answered: string | null;
  /** Whether a function has the options. Only the server then knows what matches. */
  isAsked: boolean;
  /** The most characters of a query that the server takes. */
  longest: number;
}

const ARROWS = ["ArrowUp", "ArrowDown"];
const OPTION = "[role=option]";
/** In pixels: between the field and the list, and the list's greatest height. */
const [GAP, TALLEST] = [4, 320];

/** Puts the list below its field, or above if there is more room. */
function place(popup: HTMLElement, field: HTMLElement): void {
  const { top, bottom, left, width } = field.getBoundingClientRect();
  const below = (visualViewport ? visualViewport.offsetTop + visualViewport.height : innerHeight) - bottom;
  const isAbove = below < TALLEST / 2 && top > below;
  Object.assign(popup.style, {
    left: `${left}px`,
    width: `${width}px`,
    top: `${isAbove ? top - GAP : bottom + GAP}px`,
    translate: isAbove ? "0 -100%" : "",
    maxHeight: `${Math.min(TALLEST, (isAbove ? top : below) - 2 * GAP)}px`,
  });
}

export default function (root: HTMLElement, { data, signal }: IslandContext<ComboboxData>) {
  const field = root.querySelector("input") as HTMLInputElement;
  const popup = root.querySelector("[popover]") as HTMLElement;
  // The visitor may have begun before this script came.
  let isTyping = document.activeElement === field && field.value !== data.text;
  let isOpen = isTyping;
  let isShown = false;
  let active: HTMLElement | undefined;
  /** Keys that were pressed before the list answered the text. They act on the answer. */
  let waiting: (() => void)[] = [];

  const tell = (event: string): unknown => field.dispatchEvent(new CustomEvent(event, { bubbles: true }));
  const query = (): string => (isTyping ? field.value.slice(0, data.longest).trim() : "");
  const isFresh = (): boolean => data.answered === query();
  const choices = (): HTMLElement[] => [
    ...popup.querySelectorAll<HTMLElement>(`${OPTION}:not([aria-disabled])`),
  ];

  function show(): void {
    while (waiting.length > 0 && isFresh()) waiting.shift()?.();
    if (field.disabled) isOpen = false;
    if (!isOpen || !active?.isConnected) active = undefined;
    if (!isTyping && !root.querySelector("[aria-busy]") && field.value !== data.text) field.value = data.text;
    const [fresh, lower] = [isFresh(), query().toLowerCase()];
    for (const option of popup.querySelectorAll<HTMLElement>(OPTION)) {
      // Of an array's old options, those that have the text are sure to be in the answer too.
      option.hidden = !fresh && (data.isAsked || !option.textContent?.toLowerCase().includes(lower));
      option.setAttribute("aria-selected", `${option === active}`);
    }
    if (fresh) delete popup.dataset.waiting;
    else popup.dataset.waiting = popup.querySelector(`${OPTION}:not([hidden])`) ? "some" : "empty";
    field.setAttribute("aria-expanded", `${isOpen}`);
    if (active) field.setAttribute("aria-activedescendant", active.id);
    else field.removeAttribute("aria-activedescendant");
    if (isOpen) place(popup, field);
    if (isOpen !== isShown) popup.togglePopover?.(isOpen);
    isShown = isOpen;
    observer.takeRecords();
  }

  function open(): void {
    if (!isOpen && !isTyping && (data.isAsked || !isFresh())) tell("ui:open");
    isOpen = true;
  }

  /** Ends the typing. Unless it was a choice, `event` tells the server how. */
  function close(event?: string): void {
    if (event && (isTyping || data.isAsked)) tell(event);
    isTyping = isOpen = false;
    active = undefined;
    waiting = [];
  }

  function move(event: KeyboardEvent): void {
    const chosen = active || isTyping ? undefined : choices().find((one) => one.matches(".ui-chosen"));
    active = chosen ?? itemFor(event, ARROWS, choices(), active);
    // The list must be open before it can scroll.
    queueMicrotask(() => active?.scrollIntoView({ block: "nearest" }));
  }

  function enter(): void {
    const all = choices();
    const named = all.find((one) => one.textContent?.toLowerCase() === query().toLowerCase());
    const option = active ?? (query() ? (named ?? (all.length === 1 ? all[0] : undefined)) : undefined);
    if (option) option.click();
    else if (!query()) close("ui:leave");
  }

  function onKey(event: KeyboardEvent): void {
    const { key, altKey } = event;
    // Safari ends a composition before it reports the Enter that did so.
    if (event.isComposing || event.keyCode === 229 || event.ctrlKey || event.metaKey) return;
    if (ARROWS.includes(key)) {
      if (altKey && key === "ArrowUp") isOpen = false;
      else open();
      if (!altKey) waiting.push(() => move(event));
    } else if (key === "Enter" && (isOpen || isTyping)) {
      open();
      waiting.push(enter);
    } else if (key === "Escape" && (isOpen || isTyping)) {
      if (!isOpen) close("ui:cancel");
      isOpen = false;
      waiting = [];
      event.stopPropagation();
    } else {
      if (key === "Tab") active?.click();
      else if (/^(Arrow|Home|End)/.test(key)) active = undefined;
      return;
    }
    event.preventDefault();
  }

  function onInput(): void {
    isTyping = isOpen = true;
    active = undefined;
    waiting = [];
  }

  function onBlur(): void {
    // If the whole window has lost the focus, the visitor will be back.
    if (document.activeElement === field) return;
    isOpen = false;
    if (waiting.length === 0) close("ui:leave");
    else
      waiting.push(() => {
        active?.click();
        close("ui:leave");
      });
  }

  function onPick({ target }: Event): void {
    const option = (target as Element).closest(`${OPTION}:not([aria-disabled])`);
    if (!option) return;
    field.value = option.textContent ?? "";
    close();
  }

  function on<Type extends Event>(target: EventTarget, type: string, listener: (event: Type) => void): void {
    const react = (event: Event): void => {
      listener(event as Type);
      show();
    };
    target.addEventListener(type, react, { signal });
  }

  const observer = new MutationObserver(show);
  observer.observe(root, { subtree: true, childList: true, attributeFilter: ["aria-busy", "aria-expanded"] });
  signal.addEventListener("abort", () => observer.disconnect());
  on(field, "keydown", onKey);
  on(field, "input", onInput);
  on(field, "blur", onBlur);
  on(field, "click", open);
  on(popup, "click", onPick);
  // The focus stays in the field.
  on(popup, "mousedown", (event) => event.preventDefault());
  for (const type of ["scroll", "resize"])
    addEventListener(type, () => isOpen && place(popup, field), { signal, capture: true, passive: true });
  if (!isTyping && field.value !== data.text) tell("ui:leave");
  show();
  return {
    update(next: ComboboxData): void {
      data = next;
      show();
    },
  };
}
