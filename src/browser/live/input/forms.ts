import { BINDINGS_ATTRIBUTE } from "../../../components/html/facts.ts";
import type { EventData } from "../../../session/protocol.ts";

/** The values of a select's options that are chosen now. */
export function chosenIn(select: Element): string[] {
  return [...select.querySelectorAll("option")].filter(({ selected }) => selected).map(({ value }) => value);
}

/** What a field sends with its form. */
export function valuesOf(field: HTMLInputElement, submitter?: HTMLElement | null): (string | File)[] {
  const { localName, type, value } = field;
  if (field.disabled || field.closest("fieldset[disabled]")) return [];
  if (localName === "select") return chosenIn(field);
  if (type === "file") return [...(field.files ?? [])];
  if (/^(checkbox|radio)$/.test(type)) return field.checked ? [value] : [];
  if (/^(submit|image|reset|button)$/.test(type)) return field === submitter ? [value] : [];
  return /^(input|textarea)$/.test(localName) ? [value] : [];
}

/** A form's fields by the name that each is sent under: its `name` attribute, or else its Component's name. */
function fieldsOf(form: HTMLFormElement): [name: string, field: HTMLInputElement][] {
  // `form.elements` would be hidden by a field of that name.
  const all = [...document.querySelectorAll<HTMLInputElement>("input,select,textarea")];
  const fields = all.filter((field) => field.form === form);
  const taken = new Set(fields.map(({ name }) => name));
  return fields.flatMap((field) => {
    // Files that went with their own `change` are not sent a second time unless a `name` asks for it.
    const isSent = field.type === "file" && field.getAttribute(BINDINGS_ATTRIBUTE)?.includes("change");
    const name = field.hasAttribute("name") || taken.has(field.id) || isSent ? field.name : field.id;
    return name ? [[name, field]] : [];
  });
}

function dataOf(form: HTMLFormElement, fields = fieldsOf(form)): FormData {
  const data = new FormData(form);
  for (const [name, field] of fields) {
    if (!field.name) for (const value of valuesOf(field)) data.append(name, value);
  }
  return data;
}

/** A form's values. A name that the form can send several times always gets a list, even of one or none. */
export function formValues(
  form: HTMLFormElement,
  submitter: HTMLButtonElement | null | undefined,
): NonNullable<EventData["form"]> {
  const fields = fieldsOf(form);
  const data = dataOf(form, fields);
  if (submitter?.name) data.append(submitter.name, submitter.value);
  const seen = new Set<string>();
  const lists = new Set<string>();
  for (const [name, { type }] of fields) {
    if (/^(radio|submit|file)$/.test(type)) continue;
    if (seen.has(name) || type === "select-multiple" || name.endsWith("[]")) lists.add(name);
    seen.add(name);
  }
  // `getAll` would go through all the entries for each name.
  const byName = new Map([...data.keys(), ...lists].map((name) => [name, [] as string[]]));
  for (const [name, value] of data) if (typeof value === "string") byName.get(name)?.push(value);
  return [...byName].flatMap(([name, values]) => {
    if (lists.has(name) || values.length > 1) return [[name, values]];
    return values.map((value): [string, string | string[]] => [name, value]);
  });
}

/** A file, with the name of the field that it was chosen in. */
export type ChosenFile = readonly [field: string, file: File];

/** The files of a drop, of a submit, or of a file input's own change. */
export function filesOf(element: Element, { type, target, dataTransfer }: DragEvent): ChosenFile[] {
  if (type === "submit" && target instanceof HTMLFormElement)
    return [...dataOf(target)].filter(([, value]) => (value as File).name) as [string, File][];
  const {
    files,
    name,
    id = "",
  } = (type === "drop" ? (dataTransfer ?? {}) : type === "change" ? element : {}) as HTMLInputElement;
  return [...(files ?? [])].map((file) => [name || id, file]);
}
