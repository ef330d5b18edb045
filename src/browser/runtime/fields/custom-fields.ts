// The state of custom elements, which by convention is in `value` and `checked`, or else only in their form's data.

type Custom = Element & { value?: unknown; checked?: unknown };

export function isCustom(element: Element): element is Custom {
  return element.localName.includes("-");
}

/** What a custom element holds, if its `value` is no string. */
export function readCustom(element: Element): string | undefined {
  if (!isCustom(element)) return undefined;
  const [value] = [element.value].flat();
  if (/^(string|number|boolean)$/.test(typeof value)) return `${value}`;
  const name =
    (element.constructor as { formAssociated?: boolean }).formAssociated && element.getAttribute("name");
  const form = document.getElementById(element.getAttribute("form") ?? "") ?? element.closest("form");
  if (!name || !(form instanceof HTMLFormElement)) return undefined;
  const sent = new FormData(form).get(name);
  return typeof sent === "string" ? sent : "";
}

/** Sets a custom element's property. It gives true if that was its tick, which leaves its value alone. */
export function writeCustom(element: Element, value: string | boolean | readonly string[]): boolean {
  if (!isCustom(element)) return false;
  if (typeof value === "boolean" && "checked" in element) return Reflect.set(element, "checked", value);
  if ("value" in element) Reflect.set(element, "value", typeof element.value === "number" ? +value : value);
  return false;
}
