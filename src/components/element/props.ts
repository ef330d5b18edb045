import { describe, ToolipsError } from "../../base/error.ts";
import { isSheet, type Sheet } from "../css/sheet.ts";
import { withBindings } from "../events/binding.ts";
import { MODEL_PROP, MODEL_SLOT, modelIn } from "../events/model-prop.ts";
import { propBinding, sideOf } from "../events/prop-value.ts";
import {
  type Attribute,
  attributeOf,
  attributeText,
  QUOTE,
  siblingIn,
  Verbatim,
  writeAttribute,
} from "../html/attributes.ts";
import { escapeHtml, wellFormed } from "../html/escape.ts";
import { beginsSafely } from "../html/url.ts";
import { childless, codeChild } from "../render/special-content.ts";
import { classedStart } from "../render/start-tag.ts";
import type { Component } from "./component.ts";
import { flatten, isServable, SERVABLE, type Servable } from "./servable.ts";

/** An element's props, by name. */
export type PropValues = Readonly<Record<string, unknown>>;

/** The props of an element. JSX leaves a function that gives them, since few are ever asked for. */
export function givenProps(element: Component): PropValues {
  if (typeof element.props === "function") element.props = element.props();
  return element.props ?? {};
}

/** Whether a builder's argument is its props rather than a child. */
export function isProps(value: unknown): value is PropValues {
  if (typeof value !== "object" || value === null) return false;
  // Asking for a prototype is slow, so the constructor answers for an object literal.
  if (value.constructor !== Object && (isServable(value) || Array.isArray(value) || !isBare(value)))
    return false;
  const props = value as Partial<Servable & Iterable<unknown>>;
  return props[SERVABLE] === undefined && props[Symbol.iterator] === undefined;
}

function isBare(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Refuses children where an element can have none. */
export function checkChildren(element: Component): void {
  if (element.kind.isVoid && element.children.some((child) => child !== "")) throw childless(element);
  if (element.kind.isCode && element.children.some((child) => typeof child === "string")) {
    throw codeChild(element);
  }
}

export function writeName(element: Component, name: string): void {
  if (element.name !== undefined) {
    if (element.name === name) return;
    throw new ToolipsError(
      "BAD_NAME",
      `${element.label} has a name and also the id ${describe(name)}. Give one.`,
    );
  }
  element.id = name;
  element.attributes = ` id="${escapeHtml(name)}"${element.attributes}`;
  element.start = undefined;
}

/** The short way for the props of most elements: text, a class, or both. Gives false for anything else. */
export function takeCommonProps(
  element: Component,
  props: PropValues & Partial<Servable & Iterable<unknown>>,
): boolean {
  let text: unknown;
  let classes: unknown;
  for (const given in props) {
    if (given === "text") text = props[given];
    else if (given === "class") classes = props[given];
    else return false;
  }
  if (text === undefined ? classes === undefined : !isText(text) || !element.kind.takesText) return false;
  if (classes !== undefined && (typeof classes !== "string" || element.id !== undefined)) return false;
  // This repeats `isProps`, since V8 is much quicker at a place that only these few shapes of object reach.
  if (props.constructor !== Object || props[SERVABLE] !== undefined || props[Symbol.iterator] !== undefined)
    return false;
  if (text !== undefined) takeText(element, text as string | number);
  if (classes !== undefined) takeFirstClass(element, classes);
  return true;
}

/** Gives a new element its props, or gives false if the object is a child. */
export function takeProps(element: Component, own: PropValues): boolean {
  if (!isProps(own)) return false;
  const model = modelIn(own);
  const props = model === undefined ? own : { ...own, ...model.propsFor(element.tag, own) };
  element.props = props;
  readProps(element, props);
  return true;
}

/** Takes each of a new element's props. `rename` gives a prop's name in HTML, or `undefined` to pass it over. */
export function readProps(
  element: Component,
  props: PropValues,
  rename?: (given: string) => string | undefined,
): void {
  let look: Sheet | undefined;
  // Attributes that need only escaping are gathered here, with no closing quote, which saves one join in three.
  let open = "";
  for (const typed in props) {
    const value = props[typed];
    const given = rename === undefined ? typed : rename(typed);
    if (value == null || given === undefined) continue;
    if (given === "text" && element.kind.takesText && element.content === undefined && isText(value)) {
      takeText(element, value);
      continue;
    }
    if (given === "class" && typeof value === "string" && open === "" && element.attributes === "") {
      takeFirstClass(element, value);
      continue;
    }
    const attribute = attributeOf(given);
    if (attribute.name !== given && attribute.kind !== "event")
      refuseTwin(attribute, given, givenProps(element));
    const text = plainText(element, attribute, value);
    if (text !== undefined)
      open = open === "" ? attribute.prefix + text : open + attribute.laterPrefix + text;
    else if (value === false && attribute.kind === "plain" && attribute.whenFalse === "") continue;
    else if (given === "style" && isSheet(value)) look = value;
    else {
      if (open !== "" && attribute.kind !== "id") {
        addAttributes(element, open + QUOTE);
        open = "";
      }
      readProp(element, attribute, value, props, true);
    }
  }
  if (open !== "") addAttributes(element, open + QUOTE);
  // It adds to the classes, so it comes last.
  if (look !== undefined) element.set("style", look);
}

/** The HTML of an attribute's value, if that needs no check. */
function plainText(
  { kind: tag }: Component,
  { kind, isOneUrl }: Attribute,
  value: unknown,
): string | undefined {
  const isPlain = kind === "plain" || (kind === "value" && tag.name !== "select" && tag.name !== "textarea");
  if (typeof value === "string")
    return isPlain || (isOneUrl && beginsSafely(value)) ? escapeHtml(value) : undefined;
  return isPlain && typeof value === "number" && value !== 0 ? `${value}` : undefined;
}

function addAttributes(element: Component, html: string): void {
  element.attributes += html;
  element.start = undefined;
}

function takeText(element: Component, text: string | number): void {
  element.content = typeof text === "string" ? text : `${text}`;
}

/** Gives an element that has no attribute yet its classes. */
export function takeFirstClass(element: Component, classes: string): void {
  const shared = classedStart(element.kind, classes);
  element.attributes = shared.attributes;
  element.start = shared.start;
  element.props ??= shared.props;
}

export function isText(value: unknown): value is string | number {
  return typeof value === "string" || typeof value === "number";
}

/** Writes a prop as an attribute. With `all`, it also takes one that is not: text, children, key or a callback. */
function readProp(
  element: Component,
  attribute: Attribute,
  value: unknown,
  props: PropValues,
  all: boolean,
): void {
  if (attribute.kind === "id") {
    const name = attributeText(attribute, value);
    if (name) writeName(element, wellFormed(name));
  } else if (attribute.kind === "plain" || isWritten(element, attribute, value)) {
    addAttributes(element, writeAttribute(element.tag, attribute, value, props));
  } else if (all) takeProp(element, attribute, value);
}

function refuseTwin({ name }: Attribute, given: string, props: PropValues): void {
  const twin = Object.keys(props).find((other) => other !== given && attributeOf(other).name === name);
  if (twin === undefined) return;
  throw new ToolipsError("BAD_ATTRIBUTE", `${given} and ${twin} are the same attribute. Give one.`);
}

function isWritten({ tag }: Component, { kind }: Attribute, value: unknown): boolean {
  if (kind === "url" || kind === "srcdoc" || value instanceof Verbatim) return true;
  if (kind === "value") return tag !== "select" && tag !== "textarea";
  return kind === "event" && sideOf(value) === undefined;
}

export function takeKey(element: Component, key: unknown): void {
  const extras = { key: attributeText(attributeOf("key"), key) ?? undefined };
  if (element.extras === undefined) element.extras = extras;
  else element.extend(extras);
}

function takeProp(element: Component, attribute: Attribute, value: unknown): void {
  const { kind, name } = attribute;
  if (kind === "event") {
    element.extend({ bindings: withBindings(element.extras?.bindings, [propBinding(name, value)]) });
  } else if (kind === "key") takeKey(element, value);
  else if (kind === "children") flatten(value, element.children);
  else if (element.tag === "select" && kind === "value") return;
  else if (typeof value === "boolean") return;
  else if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") {
    throw new ToolipsError(
      "BAD_CHILD",
      `The ${name} of ${element.label} must be a string or a number, but ${describe(value)} came. Give markup as a child.`,
    );
  } else if (element.kind.isCode) element.extend({ code: `${value}` });
  else if (element.content === undefined) element.content = `${value}`;
  else element.children.unshift(`${value}`);
}

/** Changes some of an element's props. If one is refused, the element stays as it was. */
export function changeProps(element: Component, changes: PropValues): void {
  const old = givenProps(element);
  const before = { ...element, content: [...element.children] };
  const props: Record<string, unknown> = Object.create(null);
  const changed: Record<string, unknown> = Object.create(null);
  for (const given in old) props[attributeOf(given).name] = old[given];
  for (const given of Object.keys(changes)) changed[attributeOf(given).name] = changes[given];
  const model = modelIn(MODEL_PROP in changed ? changed : props);
  if (model && (MODEL_PROP in changed || "type" in changed || "value" in changed))
    Object.assign(changed, model.propsFor(element.tag, { ...props, ...changed }));
  try {
    element.props = Object.assign(props, { id: element.name }, changed);
    element.id = undefined;
    element.attributes = "";
    element.start = undefined;
    for (const name in props)
      if (props[name] != null) readProp(element, attributeOf(name), props[name], props, false);
    if ("text" in changed || "children" in changed || ("value" in changed && element.tag === "textarea")) {
      element.children = [];
      if (element.extras?.code) element.extend({ code: "" });
    }
    for (const [name, value] of Object.entries(changed)) {
      const attribute = attributeOf(name);
      if (attribute.kind === "event") {
        const slot = name === MODEL_PROP ? MODEL_SLOT : name.slice(2);
        // A new binding replaces one on its own side, but the prop's old value may have run on the other.
        const side = sideOf(siblingIn(old, name));
        if (side !== undefined && side !== sideOf(value)) dropCallback(element, slot, side);
        if (!value) dropCallback(element, slot, "server");
      }
      const isOwn =
        attribute.kind !== "plain" && attribute.kind !== "id" && !isWritten(element, attribute, value);
      if (isOwn && (value != null || name === "key")) takeProp(element, attribute, value);
    }
    checkChildren(element);
  } catch (error) {
    Object.assign(element, before);
    throw error;
  }
}

function dropCallback(element: Component, event: string, side: "server" | "client" | undefined): void {
  const bindings = element.extras?.bindings?.filter(
    ({ slot, callback }) => slot !== event || side !== (callback ? "server" : "client"),
  );
  if (bindings) element.extend({ bindings });
}

/** A prop's value as it was given. */
export function propOf(element: Component, given: string): unknown {
  const value = siblingIn(givenProps(element), attributeOf(given).name);
  return value instanceof Verbatim ? value.text : value;
}
