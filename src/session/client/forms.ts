import type { EventData } from "../protocol.ts";

/** A form's values. A name that the form can send several times always gets a list, even of one or none. */
export function formValues(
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
