// What a trigger may ask for beyond an event's name: keys, pacing, swipes and coming into view.
import { ALT, CTRL, META, MOD, SHIFT } from "../../components/events/trigger.ts";
import type { Trigger } from "../../components/modifier/operations.ts";
import { isCustom } from "./fields/custom-fields.ts";
import { holdsText } from "./fields/fields.ts";
import { pending } from "./listen.ts";

const SWIPE_DISTANCE = 40;

/** A custom element that has the focus and cannot take it hides the one that does, which may be a field. */
function takesText(target: Element): boolean {
  if (!(target instanceof Element)) return false;
  const isClosed = isCustom(target) && target === document.activeElement && !target.hasAttribute("tabindex");
  return isClosed || holdsText(target);
}

export function isPressed({ key, held = 0 }: Trigger, event: KeyboardEvent, element: Element): boolean {
  const wanted = held & MOD ? (held ^ MOD) | (/Mac|iP/.test(navigator.platform) ? META : CTRL) : held;
  const down = +event.ctrlKey * CTRL + +event.altKey * ALT + +event.shiftKey * SHIFT + +event.metaKey * META;
  const typed = event.key?.toLowerCase();
  const printable = key?.length === 1;
  // Alt and Shift change the character that a key gives, so letters and digits also match by position.
  const byPosition =
    held && !/^[a-z\d]$/.test(typed) && event.code?.toLowerCase().replace(/^(key|digit)/, "") === key;
  const shiftIsFree = printable && key !== " " && key === key.toUpperCase() && !(wanted & SHIFT);
  const isTyping =
    printable &&
    !(wanted & ~SHIFT) &&
    event.target !== element &&
    takesText(event.composedPath()[0] as Element);
  return (
    !event.isComposing &&
    !isTyping &&
    (typed === key || !!byPosition) &&
    (shiftIsFree ? down & ~SHIFT : down) === wanted
  );
}

/** Makes a function wait as the trigger's `debounce` or `throttle` says. */
export function paced({ debounce, throttle }: Trigger, fire: (event: Event) => void): (event: Event) => void {
  if (!debounce && !throttle) return fire;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let latest: Event;
  let free = 0;
  const release = (): void => {
    clearTimeout(timer);
    pending.delete(release);
    free = Date.now() + (throttle ?? 0);
    fire(latest);
  };
  return (event) => {
    latest = event;
    clearTimeout(timer);
    const wait = debounce || free - Date.now();
    if (wait <= 0) return release();
    pending.add(release);
    timer = setTimeout(release, wait);
  };
}

export function swipes(
  direction: string | undefined,
  handle: (event: Event) => void,
): Record<string, (event: Event) => void> {
  let from: Touch | MouseEvent | undefined;
  const pointOf = (event: Event): Touch | MouseEvent =>
    (event as TouchEvent).changedTouches?.[0] ?? (event as MouseEvent);
  const start = (event: Event): void => {
    from = pointOf(event);
  };
  const end = (event: Event): void => {
    const to = pointOf(event);
    const [x, y] = from ? [to.clientX - from.clientX, to.clientY - from.clientY] : [0, 0];
    const way = Math.abs(x) > Math.abs(y) ? (x < 0 ? "left" : "right") : y < 0 ? "up" : "down";
    from = undefined;
    if (way === direction && Math.hypot(x, y) >= SWIPE_DISTANCE) handle(event);
  };
  return { touchstart: start, mousedown: start, touchend: end, mouseup: end };
}

/** Calls back each time that an element comes into view. The result stops that. */
export function whenVisible(element: Element, handle: (event: Event) => void): () => void {
  const observer = new IntersectionObserver((entries) => {
    if (entries.some(({ isIntersecting }) => isIntersecting)) handle(new Event("visible"));
  });
  observer.observe(element);
  return () => observer.disconnect();
}
