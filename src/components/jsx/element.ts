// Makes the Component of a JSX element whose tag is a name.
import { ToolipsError } from "../../base/error.ts";
import { readChild } from "../element/component.ts";
import { checkChildren, type PropValues, takeFirstClass, takeProps } from "../element/props.ts";
import { type Tag, tagOf } from "../html/nesting.ts";
import { SVG_ONLY } from "../html/svg-only.ts";
import { Component } from "../render/whole-documents.ts";

/** The spellings that are not HTML's own in another case. */
const HTML_NAMES = new Map([
  ["className", "class"],
  ["htmlFor", "for"],
  ["onDoubleClick", "ondblclick"],
]);

const tags = new Map<string, Tag>();

/** A tag that both HTML and SVG have is looked up as HTML's. The serializer reads it by where it stands. */
function kindOf(name: string): Tag {
  let tag = tags.get(name);
  if (tag === undefined) {
    tag = tagOf(name, name === "svg" || SVG_ONLY.has(name.toLowerCase()));
    if (tags.size < 2000) tags.set(name, tag);
  }
  return tag;
}

/** The props as a builder takes them: in HTML's spelling, with the key and without the children. */
function builderProps(props: PropValues, key: unknown): PropValues {
  const own: Record<string, unknown> = {};
  if (key !== undefined) own.key = key;
  for (const given in props) {
    const value = props[given];
    if (given === "children" || value === undefined) continue;
    const name = HTML_NAMES.get(given);
    if (name !== undefined && props[name] !== undefined) {
      throw new ToolipsError("BAD_ATTRIBUTE", `${given} and ${name} are the same attribute. Give one.`);
    }
    // Assigning it would change the prototype.
    if (given === "__proto__") Object.defineProperty(own, given, { value, enumerable: true });
    else own[name ?? given] = value;
  }
  return own;
}

export function elementOf(name: string, props: PropValues, key: unknown): Component {
  const element = new Component<string>(kindOf(name));
  // Most elements have only children and a class, and need no copy of their props.
  let classes: string | undefined;
  let isCommon = key === undefined;
  for (const given in props) {
    if (given === "children") continue;
    const value = props[given];
    if ((given === "class" || given === "className") && typeof value === "string" && classes === undefined)
      classes = value;
    else isCommon = false;
  }
  if (!isCommon) takeProps(element, builderProps(props, key));
  else if (classes !== undefined) takeFirstClass(element, classes);
  if (props.children !== undefined) readChild(element, props.children);
  if (!element.kind.plain && element.content !== undefined) checkChildren(element);
  return element;
}
