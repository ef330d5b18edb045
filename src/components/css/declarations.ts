import type { Properties, PropertiesHyphen } from "csstype";
import { compact } from "../../base/compact.ts";
import { describe, ToolipsError } from "../../base/error.ts";
import { QuickMap } from "../../base/quick-map.ts";
import { Asset } from "../assets/handles.ts";
import { wellFormed } from "../html/escape.ts";
import { safeCssValue } from "./value.ts";

type Optional<T, Extra> = {
  [Property in keyof T]?:
    | T[Property]
    | Asset
    | readonly (T[Property] | Asset)[]
    | Extra
    | false
    | null
    | undefined;
};

/**
 * CSS properties in camel or hyphen case, and custom properties. `null` or `false` leaves one out, or removes it.
 * A list gives fallbacks: a browser takes the last value that it knows.
 *
 * @example
 * const look: Declarations = { marginTop: "5px", "font-weight": 600, "--accent": "teal" };
 */
export type Declarations<Extra = never> = Optional<Properties & PropertiesHyphen, Extra> & {
  [custom: `--${string}`]: string | number | Asset | Extra | false | null | undefined;
};

/**
 * A property's name, and the text before its value in a first and in a later declaration. With these and the loop of
 * `writeDeclarations`, a small row with a style takes a quarter less time.
 */
interface Property {
  readonly name: string;
  readonly first: string;
  readonly later: string;
}

const known = /* @__PURE__ */ new QuickMap<Property>(128);

/** The hyphen-case name of a property. Refuses a name that is not one. */
export function propertyName(given: string): string {
  return (known.get(given) ?? addProperty(given)).name;
}

function addProperty(given: string): Property {
  if (!/^(--[\w\u00a0-\ud7ff-]+|-?[a-z][a-z\d-]*)$/i.test(given)) {
    throw new ToolipsError(
      "BAD_CSS",
      `${describe(given)} is not a CSS property. Selectors and at-rules belong in style(selector, rules).`,
    );
  }
  const name = given.startsWith("--")
    ? given
    : given.replace(/^ms(?=[A-Z])/, "-ms").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const property = { name, first: compact(`${name}:`), later: compact(`;${name}:`) };
  if (known.size < 2000) known.add(given, property);
  return property;
}

/** Gives a value, such as a colour or a length, that needs no escape in any place, whether of CSS or of HTML. */
export function plainCss(text: string): string | undefined {
  return /[^\w#%.,-]/.test(text) ? undefined : text;
}

/**
 * `plainCss` for a value outside quotes and `url()`. It may have spaces and simple functions, as `rgb(0, 0, 0)` has,
 * which makes a row with two such values four times as quick.
 */
export function plainValue(text: string): string | undefined {
  return /^(?!r?l?\()[\w#%., -]*(?:\([\w#%., -]*\)[\w#%., -]*)*$/i.test(text) ? text : undefined;
}

/** The safe text of a property's value, or `null` if the property is to be left out. Fallbacks repeat the name. */
export function propertyValue(property: string, value: unknown): string | null {
  if (value == null || value === false || value === "") return null;
  if (typeof value === "number") return `${value}`;
  if (typeof value === "string") return safeCssValue(wellFormed(value));
  if (value instanceof Asset) return safeCssValue(`url(${value})`);
  if (Array.isArray(value) && !value.some(Array.isArray)) {
    const values = value.flatMap((one) => propertyValue(property, one) ?? []);
    return values.join(`;${propertyName(property)}:`) || null;
  }
  throw new ToolipsError(
    "BAD_CSS",
    `The CSS property ${property} takes a string, a number or a list of those, but ${describe(value)} came.`,
  );
}

/** Refuses declarations that are not an object, such as CSS written as text. */
export function checkedBlock(declarations: object): object {
  if (typeof declarations === "object" && declarations !== null && !Array.isArray(declarations)) {
    return declarations;
  }
  throw new ToolipsError(
    "BAD_CSS",
    `CSS declarations are an object, such as { color: "red" }, but ${describe(declarations)} came.`,
  );
}

/** Each declaration as a name and a safe value. */
export function declarationEntries(declarations: object): [string, string | null][] {
  return Object.entries(checkedBlock(declarations)).map(([name, value]) => [
    propertyName(name),
    propertyValue(name, value),
  ]);
}

/**
 * Writes declarations as they stand in a `style` attribute or between a rule's braces. `encode` is given each value
 * that is not plain, which spares the caller a pass over the whole.
 */
export function writeDeclarations(declarations: object, encode?: (value: string) => string): string {
  let css = "";
  for (const property in checkedBlock(declarations)) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in a for-in loop, V8 answers only this form without a look-up
    if (!Object.prototype.hasOwnProperty.call(declarations, property)) continue;
    const { first, later } = known.get(property) ?? addProperty(property);
    const given = (declarations as Record<string, unknown>)[property];
    const plain =
      typeof given === "number"
        ? `${given}`
        : typeof given === "string" && given !== ""
          ? plainValue(given)
          : undefined;
    const value = plain ?? propertyValue(property, given);
    if (value === null) continue;
    css = (css === "" ? first : css + later) + (plain === undefined && encode ? encode(value) : value);
  }
  return css;
}
