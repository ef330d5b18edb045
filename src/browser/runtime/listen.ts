import type { Trigger } from "../../components/modifier/operations.ts";
import { host } from "./host.ts";
import { run } from "./run.ts";

/** The events at which the user is done with something, so that what waits must arrive before them. */
const DECISIVE =
  /^(submit|reset|change|blur|focusout|close|cancel|drop|contextmenu|swipe|.*click|(mouse|pointer)(down|up)|touch(start|end))$/;

/** Debounced and throttled events that have yet to fire. */
export const pending = new Set<() => void>();

/** Fires at once all that is waiting, so that it comes before a submit, a click or a navigation. */
export function flushPending(): void {
  for (const fire of pending) fire();
}

/**
 * Listens for a trigger on an element, or with `everywhere`, on the whole page for as long as the
 * element is on it. The result stops listening.
 */
export function listen(
  element: Element,
  trigger: Trigger,
  everywhere = element === document.documentElement,
): () => void {
  const { on, key } = trigger;
  const target = everywhere ? (on === "selectionchange" ? document : window) : element;
  const { extras } = host;
  const now = (event: Event): void => {
    if (trigger.run) run(trigger.run, element);
    else host.send(element, trigger, event);
  };
  const fire = extras?.paced(trigger, now) ?? now;
  const handle = (event: Event): void => {
    if (everywhere && !element.isConnected) {
      stop();
      return;
    }
    const isKey = on === "keydown" && key;
    if (host.ignores(event) || (isKey && !extras?.isPressed(trigger, event as KeyboardEvent, element)))
      return;
    if (trigger.prevent ?? (on === "submit" || on === "drop")) event.preventDefault();
    if (trigger.stop) event.stopPropagation();
    if (trigger.once) stop();
    const isDecisive = isKey || DECISIVE.test(on) || (event as KeyboardEvent).key === "Enter";
    if (!trigger.debounce && !trigger.throttle && isDecisive) flushPending();
    if (trigger.debounce || trigger.throttle) host.holds?.(element, trigger);
    fire(event);
  };
  const listeners = on === "swipe" && extras ? extras.swipes(key, handle) : { [on]: handle };
  // A browser allows a drop only where the drag over it was prevented.
  if (on === "drop") listeners.dragover = (event) => event.preventDefault();
  const entries = Object.entries(listeners);
  const unwatch = on === "visible" ? extras?.whenVisible(element, handle) : undefined;
  const stop = (): void => {
    unwatch?.();
    for (const [type, listener] of entries) target.removeEventListener(type, listener);
  };
  for (const [type, listener] of entries)
    target.addEventListener(type, listener, {
      passive: trigger.prevent ? false : undefined,
      signal: everywhere ? host.stay.signal : undefined,
    });
  return stop;
}
