import type { Address, Value, Values } from "../../components/modifier/operations.ts";
import { readValue } from "./fields/fields.ts";
import { host } from "./host.ts";

/** The element at an address. Throws if there is none. */
export function elementAt(address: Address): HTMLElement {
  const element = host.find(address);
  if (!element) throw new Error(`No element is named ${JSON.stringify(address)}.`);
  return element as HTMLElement;
}

/** What a value is now. */
export function resolve(value: Value): string | boolean | null {
  if (typeof value === "string") return value;
  if ("join" in value) return value.join.map(textOf).join("");
  if ("flag" in value) {
    const state = resolve(value.flag);
    // An attribute that is present is true even if it is empty; an empty field is false.
    return state || (state === "" && "attribute" in (value.flag as object)) ? "" : null;
  }
  const element = elementAt(value.of);
  if ("attribute" in value) return element.getAttribute(value.attribute);
  if (value.read === "checked") return (element as HTMLInputElement).checked === true;
  return value.read === "value" ? readValue(element) : element.textContent;
}

export function textOf(value: Value): string {
  return `${resolve(value) ?? ""}`;
}

/** Resolves each value. `check` makes safe what was read from the page; the server checked the rest. */
export function resolveAll(
  values: Values,
  check = (text: string): string => text,
): Record<string, string | null> {
  const entries = Object.entries(values).map(([name, value]) => {
    const now = value && resolve(value);
    return [name, now === null || typeof value === "string" ? now : check(`${now}`)];
  });
  return Object.fromEntries(entries);
}
