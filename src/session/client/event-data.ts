import { isToggle, readValue } from "../../components/client/fields.ts";
import type { Trigger } from "../../components/events/trigger.ts";
import type { EventData } from "../protocol.ts";

/** A form's values. A name that the form can send several times always gets a list, even of one or none. */
function formValues(
  form: HTMLFormElement,
  submitter: HTMLButtonElement | null | undefined,
): NonNullable<EventData["form"]> {
  const data = new FormData(form);
  if (submitter?.name) data.append(submitter.name, submitter.value);
  const seen = new Set<string>();
  const lists = new Set<string>();
  for (const field of document.querySelectorAll<HTMLInputElement>(
    "input[name],select[name],textarea[name]",
  )) {
    if (field.form !== form || /^(radio|submit|file)$/.test(field.type)) continue;
    if (seen.has(field.name) || field.type === "select-multiple" || field.name.endsWith("[]"))
      lists.add(field.name);
    seen.add(field.name);
  }
  return [...new Set([...data.keys(), ...lists])].flatMap((name) => {
    const values = data.getAll(name).filter((value) => typeof value === "string");
    if (lists.has(name) || values.length > 1) return [[name, values]];
    return values.map((value): [string, string | string[]] => [name, value]);
  });
}

function positionOf(event: Event, element: Element): [number | undefined, number | undefined] {
  const isPage = element === document.documentElement;
  if (event.type.startsWith("scroll"))
    return isPage ? [scrollX, scrollY] : [element.scrollLeft, element.scrollTop];
  if (event.type === "resize") return [innerWidth, innerHeight];
  const point = (event as TouchEvent).changedTouches?.[0] ?? (event as MouseEvent);
  return [point.clientX, point.clientY];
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
  };
  if (
    field.localName !== "form" &&
    (field !== element || "value" in field || field.matches("[contenteditable],[value]"))
  ) {
    data.value = readValue(field);
  }
  if (isToggle(field)) data.checked = field.checked;
  if (event instanceof CustomEvent) data.detail = event.detail;
  const form = element.closest("form") ?? (field as HTMLInputElement).form;
  if (form) data.form = formValues(form, (event as SubmitEvent).submitter as HTMLButtonElement);
  return data;
}

/** A file, with the name of the field that it was chosen in. */
export type ChosenFile = readonly [field: string, file: File];

/** The files of a drop, of a submit, or of a file input's own change. */
export function filesOf(element: Element, { type, target, dataTransfer }: DragEvent): ChosenFile[] {
  if (type === "submit" && target instanceof HTMLFormElement)
    return [...new FormData(target)].filter(([, value]) => (value as File).name) as [string, File][];
  const { files, name = "" } = (
    type === "drop" ? (dataTransfer ?? {}) : type === "change" ? element : {}
  ) as HTMLInputElement;
  return [...(files ?? [])].map((file) => [name, file]);
}
