// Makes the Component of a JSX element whose tag is a name.
import { ToolipsError } from "../../base/error.ts";
import { QuickMap } from "../../base/quick-map.ts";
import { readChild } from "../element/component.ts";
import {
  checkChildren,
  type PropValues,
  readProps,
  takeFirstClass,
  takeKey,
  takeProps,
} from "../element/props.ts";
import { MODEL_PROP } from "../events/model-prop.ts";
import { type Tag, tagOf } from "../html/nesting.ts";
import { SVG_ONLY } from "../html/svg-only.ts";
import { Component } from "../render/whole-documents.ts";

/** A prop's name as a builder takes it. The children are not among those. */
function htmlName(given: string): string | undefined {
  if (given === "children") return undefined;
  if (given === "className") return "class";
  if (given === "htmlFor") return "for";
  return given === "onDoubleClick" ? "ondblclick" : given;
}

const tags = /* @__PURE__ */ new QuickMap<Tag>(256);

/** A tag that both HTML and SVG have is looked up as HTML's. The serializer reads it by where it stands. */
function kindOf(name: string): Tag {
  let tag = tags.get(name);
  if (tag === undefined) {
    tag = tagOf(name, name === "svg" || SVG_ONLY.has(name.toLowerCase()));
    if (tags.size < 2000) tags.add(name, tag);
  }
  return tag;
}

/** The props as a builder takes them: in HTML's spelling, with the key and without the children. */
function builderProps(props: PropValues, key: unknown): PropValues {
  const own: Record<string, unknown> = {};
  if (key !== undefined) own.key = key;
  for (const given in props) {
    const value = props[given];
    const name = htmlName(given);
    if (name === undefined || value === undefined) continue;
    if (name !== given && props[name] !== undefined) {
      throw new ToolipsError("BAD_ATTRIBUTE", `${given} and ${name} are the same attribute. Give one.`);
    }
    // Assigning it would change the prototype.
    if (given === "__proto__") Object.defineProperty(own, given, { value, enumerable: true });
    else own[name] = value;
  }
  return own;
}

/** The props are copied only if they are asked for. Copying them at once took a tenth of the time of a form. */
function takeUncopied(element: Component, props: PropValues, key: unknown): void {
  element.props = () => builderProps(props, key);
  if (key != null && props.key === undefined) takeKey(element, key);
  readProps(element, props, htmlName);
}

export function elementOf(name: string, props: PropValues, key: unknown): Component {
  const element = new Component<string>(kindOf(name));
  // Most elements have only children and a class.
  let children: unknown;
  let classes: unknown;
  let hasOthers = key !== undefined;
  // A model adds props, and two spellings of one attribute are refused as they are copied.
  let needsCopy = false;
  for (const given in props) {
    const spelt = htmlName(given);
    if (spelt === undefined) children = props[given];
    else if (spelt === "class") {
      needsCopy ||= classes !== undefined;
      classes = props[given];
    } else {
      hasOthers = true;
      needsCopy ||= given === MODEL_PROP || (spelt !== given && props[spelt] !== undefined);
    }
  }
  if (needsCopy) takeProps(element, builderProps(props, key));
  else if (!hasOthers && typeof classes === "string") takeFirstClass(element, classes);
  else if (hasOthers || classes !== undefined) takeUncopied(element, props, key);
  if (children !== undefined) readChild(element, children);
  if (!element.kind.plain && element.content !== undefined) checkChildren(element);
  return element;
}
