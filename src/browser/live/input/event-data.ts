import type { Trigger } from "../../../components/modifier/operations.ts";
import { type EventData, LONGEST_HASH } from "../../../session/protocol.ts";
import { isToggle, readValue } from "../../runtime/fields/fields.ts";
import { liveExtras } from "../on-demand.ts";

function positionOf(event: Event, element: Element): [number | undefined, number | undefined] {
  const isPage = element === document.documentElement;
  if (event.type.startsWith("scroll"))
    return isPage ? [scrollX, scrollY] : [element.scrollLeft, element.scrollTop];
  if (event.type === "resize") return [innerWidth, innerHeight];
  const point = (event as TouchEvent).changedTouches?.[0] ?? (event as MouseEvent);
  return [point.clientX, point.clientY];
}

/** The pointer's place in an element, its button, and the modifier keys. What is 0 or false is left out. */
function inputOf(event: MouseEvent, element: Element): EventData {
  const { clientX, clientY } = (event as unknown as TouchEvent).changedTouches?.[0] ?? event;
  const { left, top } = clientX === undefined ? ({} as DOMRect) : element.getBoundingClientRect();
  const { button, ctrlKey, shiftKey, altKey, metaKey } = event;
  // An event that a script has made may have offsets and no position.
  const offsetX = clientX === undefined ? event.offsetX : clientX - left - element.clientLeft;
  const offsetY = clientX === undefined ? event.offsetY : clientY - top - element.clientTop;
  const all = { offsetX, offsetY, button, ctrlKey, shiftKey, altKey, metaKey };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** What the server is told of an event that fired for `element`. */
export function dataOf(element: Element, trigger: Trigger, event: Event): EventData {
  const origin = (event.target as Node | null)?.nodeType === 1 ? (event.target as Element) : element;
  // An event that bubbles up to a form or a group tells of the field that it began on.
  const field = origin.closest("input,select,textarea,button,[contenteditable]") ?? element;
  const [x, y] = positionOf(event, element);
  const data: EventData = {
    type: trigger.on,
    target: origin.closest("[id]")?.getAttribute("id") ?? undefined,
    key: trigger.on === "swipe" ? trigger.key : ((event as KeyboardEvent).key ?? undefined),
    x,
    y,
    ...inputOf(event as MouseEvent, element),
    hash: location.hash.slice(0, LONGEST_HASH),
  };
  if (
    field.localName !== "form" &&
    (field !== element || "value" in field || field.matches("[contenteditable],[value]"))
  ) {
    data.value = readValue(field);
  }
  if (isToggle(field)) data.checked = field.checked;
  liveExtras()?.describeOrigin(data, origin, event);
  if (event instanceof CustomEvent) data.detail = event.detail;
  const form = element.closest("form") ?? (field as HTMLInputElement).form;
  if (form) data.form = liveExtras()?.formValues(form, (event as SubmitEvent).submitter as HTMLButtonElement);
  return data;
}
