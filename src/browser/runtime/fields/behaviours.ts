import { host } from "../host.ts";

/** Tells a live page and the element's callbacks that its value has changed. */
function announce(element: Element, ...events: string[]): void {
  host.changed(element, "value");
  for (const type of events) element.dispatchEvent(new Event(type, { bubbles: events.length > 1 }));
}

/** Listens on another element for as long as `owner` is on the page. */
function listenFor<E extends Event>(
  owner: Element,
  target: EventTarget,
  type: string,
  handle: (event: E) => void,
): void {
  target.addEventListener(type, function listener(event) {
    if (owner.isConnected) handle(event as E);
    else target.removeEventListener(type, listener);
  });
}

function moveTo(element: HTMLElement, x: number, y: number): void {
  Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
}

function key(field: HTMLElement): void {
  field.addEventListener("keydown", (event) => {
    const { key, code } = event;
    if (/^(Tab|Control|Alt(Graph)?|Shift|Meta|Dead|Process|Unidentified)$/.test(key)) return;
    event.preventDefault();
    event.stopPropagation();
    const held = ["Ctrl", "Alt", "Shift", "Meta"].filter(
      (name) => event[`${name.toLowerCase()}Key` as "altKey"],
    );
    // With Alt or Shift a key gives another character, so a letter or digit is named by its position.
    const typed = (held.length && !/^[a-z\d]$/i.test(key) && /^(?:Key|Digit)(.)/.exec(code)?.[1]) || key;
    const name = typed === " " ? "Space" : typed.length > 1 ? typed : typed.toLowerCase();
    (field as HTMLInputElement).value = [...held, name].join("+");
    announce(field, "input", "change");
  });
}

/** Gives a group of radio buttons a value: that of the checked one. Setting the attribute checks another. */
function buttons(group: HTMLElement): void {
  const radios = (): HTMLInputElement[] => [...group.querySelectorAll("input")];
  const check = (): void => {
    for (const radio of radios()) radio.checked = radio.value === group.getAttribute("value");
  };
  const observer = new MutationObserver(check);
  observer.observe(group, { attributeFilter: ["value"] });
  Object.defineProperty(group, "value", {
    get() {
      if (observer.takeRecords().length) check();
      return radios().find(({ checked }) => checked)?.value ?? "";
    },
  });
  group.addEventListener("input", () => announce(group), true);
}

function menu(popover: HTMLElement): void {
  const area = popover.parentElement as HTMLElement;
  const items = (): HTMLElement[] => [
    ...popover.querySelectorAll<HTMLElement>(":is(button,a[href]):not(:disabled,[hidden])"),
  ];
  let opener: HTMLElement | null;
  const open = (event: Event, x: number, y: number): void => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    if (popover.contains(event.target as Node)) return;
    opener = document.activeElement as HTMLElement;
    popover.showPopover();
    const { clientWidth, clientHeight } = document.documentElement;
    moveTo(popover, 0, 0);
    moveTo(
      popover,
      Math.min(x, clientWidth - popover.offsetWidth),
      Math.min(y, clientHeight - popover.offsetHeight),
    );
    (items()[0] ?? popover).focus();
  };
  const close = (): void => {
    if (popover.contains(document.activeElement)) opener?.focus();
    popover.hidePopover();
  };
  if (area.tabIndex < 0 && area !== document.body) area.tabIndex = 0;
  listenFor<MouseEvent>(popover, area, "contextmenu", (event) => open(event, event.clientX, event.clientY));
  listenFor<KeyboardEvent>(popover, area, "keydown", (event) => {
    if (event.key !== "F10" || !event.shiftKey) return;
    const { x, y } = (event.target as Element).getBoundingClientRect();
    open(event, Math.max(x, 0), Math.max(y, 0));
  });
  popover.addEventListener("click", close);
  popover.addEventListener("focusout", ({ relatedTarget }) => {
    // The browser is not done with the change of focus, and refuses to hide a popover in the midst of it.
    if (!popover.contains(relatedTarget as Node))
      setTimeout(() => popover.matches(":focus-within") || close());
  });
  popover.addEventListener("keydown", (event) => {
    const all = items();
    const at = all.indexOf(event.target as HTMLElement);
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (to !== undefined) all.at(to % all.length)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
  });
}

function cursor(element: HTMLElement): void {
  const follow = (x: number, y: number): void => {
    moveTo(element, x, y);
    element.setAttribute("value", `${Math.round(x)},${Math.round(y)}`);
    announce(element, "input");
  };
  for (const type of ["pointermove", "pointerdown"]) {
    listenFor<PointerEvent>(element, document, type, (event) => follow(event.clientX, event.clientY));
  }
  listenFor<KeyboardEvent>(element, document, "keyup", ({ key, target }) => {
    const { x, y, width, height } = (target as Element).getBoundingClientRect();
    if (key === "Tab") follow(x + width / 2, y + height / 2);
  });
}

/** What the input components do in the browser, by the value of their `data-toolips-input` attribute. */
export const behaviours: Record<string, (element: HTMLElement) => void> = { key, buttons, menu, cursor };
