import type { Dom } from "./parser.ts";

/** Makes `FormData` read a form as a browser does. happy-dom's misses all but one option, and sends disabled fields. */
export function useStandardFormData(window: Dom): void {
  window.FormData = class extends window.FormData {
    constructor(form?: HTMLFormElement, submitter?: HTMLElement | null) {
      super();
      for (const field of (form?.elements ?? []) as Iterable<HTMLInputElement>) {
        if (!field.name || field.disabled || field.closest("fieldset[disabled]")) continue;
        for (const value of valuesOf(field, submitter)) this.append(field.name, value);
      }
    }
  };
}

function valuesOf(field: HTMLInputElement, submitter: HTMLElement | null | undefined): (string | File)[] {
  const { localName, type, value } = field;
  if (localName === "select") {
    return [...field.querySelectorAll("option")]
      .filter(({ selected }) => selected)
      .map((option) => option.value);
  }
  if (type === "file") return [...(field.files ?? [])];
  if (/^(checkbox|radio)$/.test(type)) return field.checked ? [value] : [];
  if (/^(submit|image|reset|button)$/.test(type)) return field === submitter ? [value] : [];
  return /^(input|textarea)$/.test(localName) ? [value] : [];
}
