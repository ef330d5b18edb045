import { describe, ToolipsError } from "../../base/error.ts";
import { type Declarations, declarationEntries } from "../css/declarations.ts";
import type { Rule } from "../css/rule-order.ts";
import { isSheet, type Sheet } from "../css/sheet.ts";
import { mergeInlineStyle } from "../css/value.ts";
import { Bindable } from "../events/bindable.ts";
import { type Binding, withBindings } from "../events/binding.ts";
import { attributeOf, attributeText } from "../html/attributes.ts";
import { type Tag, TOP, tagOf } from "../html/nesting.ts";
import { checkIndex } from "../modifier/arguments.ts";
import { editClasses } from "../modifier/classes.ts";
import { Compressed } from "../render/compressed.ts";
import { Output, type Writer } from "../render/output.ts";
import { render } from "../render/render.ts";
import { writeElement } from "../render/serialize.ts";
import { writeStub } from "../render/stub.ts";
import type { AttributeName, AttributeValue, Props, ValueFor } from "./attribute-types.ts";
import {
  changeProps,
  checkChildren,
  givenProps,
  type PropValues,
  propOf,
  takeCommonProps,
  takeKey,
  takeProps,
  writeName,
} from "./props.ts";
import {
  areContent,
  type Child,
  COMPONENT,
  type Content,
  flatten,
  isServable,
  listOf,
  SERVABLE,
  WRITE,
} from "./servable.ts";
import { copyOf, findIn, removeIn, textOf } from "./tree.ts";

/** What few elements have. It is replaced, never changed, so copies and pages can share it. */
interface Extras {
  readonly key?: string | undefined;
  readonly css?: readonly Rule[];
  readonly bindings?: readonly Binding[];
  /** The text of a `script` or `style`. */
  readonly code?: string;
  /** Whether it works only with the browser client, though it may have no callback. */
  readonly needsClient?: boolean;
  /** Attributes that only toolips may write, as HTML. */
  readonly written?: string | undefined;
  readonly compressed?: Compressed | undefined;
}

/**
 * An element with its attributes, children, CSS and callbacks. Builders such as `div` make one; each
 * method that changes it returns it.
 *
 * @example
 * const list = ul("fruit", li({ text: "fig" })).push(li({ text: "plum" })).style({ margin: 0 });
 */
export class Component<out T extends string = string> extends Bindable implements Writer {
  /** @internal */
  declare id: string | undefined;
  /** @internal The children. Most elements have one or none, and need no list until one is asked for. */
  declare content: Content[] | Content | undefined;
  /** @internal */
  declare readonly kind: Tag;
  /** @internal The attributes as HTML, written when they are set. */
  declare attributes: string;
  /** @internal The whole start tag, where it is one that many elements share. */
  declare start: string | undefined;
  /** @internal Read it with `givenProps`. */
  declare props: PropValues | (() => PropValues) | undefined;
  /** @internal */
  declare extras: Extras | undefined;

  /** Takes a tag, then what a builder takes. Subclasses call this; otherwise use `element`. */
  constructor(tag: T, ...values: (Props<T> | Child)[]);
  /** @internal A builder has looked its tag up already. */
  constructor(tag: T | Tag, ...values: (Props<T> | Child)[]);
  constructor(tag: T | Tag, ...values: (Props<T> | Child)[]) {
    super();
    this.kind = typeof tag === "object" && tag !== null ? tag : tagOf(tag);
    this.id = undefined;
    this.content = undefined;
    this.attributes = "";
    this.start = undefined;
    this.props = undefined;
    this.extras = undefined;
    if (values.length > 0) readArguments(this, values);
  }

  /** The text and Servables inside, in order. */
  get children(): Content[] {
    if (!Array.isArray(this.content)) this.content = this.content === undefined ? [] : [this.content];
    return this.content;
  }

  set children(children: Content[]) {
    this.content = children;
  }

  /** The element's `id`, by which modifiers find it. */
  get name(): string | undefined {
    return this.id;
  }

  set name(name: string | undefined) {
    this.set({ id: name } as Props<T>);
  }

  get tag(): T {
    return this.kind.name as T;
  }

  /** All the text inside. Setting it replaces the children. */
  get text(): string {
    return textOf([this]);
  }

  set text(text: string | number) {
    if (this.kind.isCode) this.extend({ code: `${text}` });
    else this.setChildren(`${text}`);
  }

  /** An attribute's value as it was set. `style` and `class` come as text. */
  get(attribute: string): AttributeValue | undefined {
    if (attribute === "id") return this.name;
    if (attribute === "text" || (attribute === "value" && this.tag === "textarea")) return this.text;
    const value = propOf(this, attribute);
    const joined = attribute === "style" || attribute === "class";
    return (joined ? (attributeText(attributeOf(attribute), value) ?? undefined) : value) as AttributeValue;
  }

  /** Sets attributes. `null` removes one, as `false` does a boolean one. */
  set<Name extends string>(attribute: AttributeName<T, Name>, value: ValueFor<T, Name>): this;
  set(attributes: Props<T>): this;
  set(attribute: string | object, value?: unknown): this {
    const changes = typeof attribute === "string" ? { [attribute]: value } : (attribute as PropValues);
    const look = changes.style;
    changeProps(this, isSheet(look) ? { ...changes, style: null } : changes);
    return isSheet(look) ? this.style(look) : this.changed();
  }

  /** Adds children at the end. */
  push(...children: Child[]): this {
    return this.insert(this.children.length, children);
  }

  /** Adds children before the one at `index`, counted from 0. */
  insert(index: number, ...children: Child[]): this {
    checkIndex(index, this.children.length);
    const added = flatten(children);
    if (!this.kind.plain) checkChildren(this.withChildren(added));
    const after = this.children.splice(index);
    for (const child of added.concat(after)) this.children.push(child);
    return this.changed();
  }

  /** Replaces all children. */
  setChildren(...children: Child[]): this {
    const content = flatten(children);
    if (!this.kind.plain) checkChildren(this.withChildren(content));
    this.children = content;
    return this.changed();
  }

  /** Removes the Component of that name, at any depth. Throws if there is none. */
  remove(name: string): this {
    removeIn(this, name);
    return this.changed();
  }

  /** The first Component of that name, this one or any inside it. */
  find(name: string): Component | undefined {
    return findIn([this], name);
  }

  /** Merges declarations into the inline style, or applies a Style, KeyFrames or a sheet. */
  style(look: Declarations | Sheet): this {
    const changes: Record<string, unknown> = {};
    const inline = (this.get("style") ?? null) as string | null;
    if (isSheet(look)) {
      this.extend({ css: [...new Set([...(this.extras?.css ?? []), ...look.carried])] });
      if (look.classes.length)
        changes.class = editClasses((this.get("class") ?? null) as string, look.classes, []);
      if (look.animation) changes.style = mergeInlineStyle(inline, [["animation", look.animation]]);
    } else changes.style = mergeInlineStyle(inline, declarationEntries(look));
    return this.set(changes as Props<T>);
  }

  /** Replaces the inline style. */
  setStyle(look: Declarations | Sheet): this {
    return this.set({ style: null } as Props<T>).style(look);
  }

  /** A deep copy, with the same callbacks. */
  copy(): this {
    return copyOf(this);
  }

  /**
   * Renders this part once and reuses the result from then on. Its own methods make it render again;
   * changes to the Components inside it no longer show.
   */
  compress(): this {
    const compressed = new Compressed();
    compressed.write(this, new Output(), TOP, 0, 0);
    return this.extend({ compressed });
  }

  override toString(): string {
    return render(this);
  }

  [SERVABLE](): Child {
    return this;
  }

  /** @internal */
  get [COMPONENT](): true {
    return true;
  }

  /** @internal */
  [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    if (out.stubs !== undefined) return writeStub(out.stubs, this, this.tag);
    const compressed = this.extras?.compressed;
    if (compressed !== undefined) return compressed.write(this, out, parent, within, depth);
    return writeElement(this, out, parent, within, depth);
  }

  /** @internal How an error names this element. */
  get label(): string {
    return this.name === undefined ? `<${this.tag}>` : `<${this.tag} id=${describe(this.name)}>`;
  }

  /** @internal */
  extend(extras: Extras): this {
    this.extras = { ...this.extras, compressed: this.extras?.compressed && new Compressed(), ...extras };
    return this;
  }

  /** @internal A shallow copy with other children. */
  withChildren(children: readonly Content[]): Component {
    const copy = new Component<string>(this.kind);
    return Object.assign(copy, this, { children: [...children] }).changed();
  }

  /** @internal A copy that differs only in its content. */
  withContent(content: Content[] | Content): Component {
    if (this.constructor === Component) return plainCopy(this, content);
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { content });
  }

  /** @internal A shallow copy with a key. Unlike `set`, it writes no attribute again, and so is quick enough for lists. */
  keyed(key: unknown): Component {
    const copy = plainCopy(this, Array.isArray(this.content) ? this.content.slice() : this.content);
    const props = { key, ...givenProps(this) };
    props.key = key;
    copy.props = props;
    takeKey(copy, key);
    return copy;
  }

  /** @internal This option or a shallow copy. Calling `set` on each took three quarters of the time of a select. */
  withSelected(isSelected: boolean): Component {
    const props = givenProps(this);
    if (this.extras !== undefined || "selected" in props || this.get("selected") !== undefined)
      return this.withChildren(this.children).set("selected", isSelected);
    if (!isSelected) return this;
    const copy = this.withContent(this.children);
    copy.attributes += " selected";
    copy.start = undefined;
    copy.props = { ...props, selected: true };
    return copy;
  }

  /** @internal Takes on another element's attributes, CSS and callbacks. */
  merge(other: Component): this {
    const { text, children, ...attributes } = givenProps(other);
    this.set({ ...attributes, id: other.name ?? this.name } as Props<T>);
    const { css = [], bindings, written } = other.extras ?? {};
    if (written) this.extend({ written });
    if (css.length) this.extend({ css: [...(this.extras?.css ?? []), ...css] });
    return bindings ? this.addBindings(bindings) : this;
  }

  /** @internal */
  protected addBindings(bindings: readonly Binding[]): this {
    return this.extend({ bindings: withBindings(this.extras?.bindings, bindings) });
  }

  private changed(): this {
    return this.extras?.compressed ? this.extend({}) : this;
  }
}

/** A copy with other content, and of no subclass. `Object.assign` would cost each row of a list 100 ns more. */
function plainCopy(element: Component, content: Component["content"]): Component {
  const copy = new Component<string>(element.kind);
  copy.id = element.id;
  copy.content = content;
  copy.attributes = element.attributes;
  copy.start = element.start;
  copy.props = element.props;
  copy.extras = element.extras;
  return copy;
}

/**
 * Reads a builder's arguments into a new Component: an optional name, optional props, then children. The
 * Component may keep `values` as its own list.
 */
export function readArguments(element: Component, values: unknown[]): void {
  let index = 0;
  const first = values[0];
  if (typeof first === "string") {
    index = 1;
    if (/\s/.test(first)) {
      throw new ToolipsError(
        "BAD_NAME",
        `A builder's first string is its name, which can hold no white space, but ${describe(first)} came. For content write ${element.tag}({ text }); for a computed name, { id }.`,
      );
    }
    if (first !== "") writeName(element, first);
  }
  const props = values[index];
  if (mayBeProps(props) && (takeCommonProps(element, props) || takeProps(element, props))) index++;
  if (index < values.length) readChildren(element, values, index);
  if (!element.kind.plain && element.content !== undefined) checkChildren(element);
}

/** Rules out the usual children without reading a property, which is slow where objects of many shapes pass. */
function mayBeProps(value: unknown): value is PropValues {
  return (
    typeof value === "object" && value !== null && !(value instanceof Component) && !Array.isArray(value)
  );
}

/** Gives a new element one Child, after the text that it may have. */
export function readChild(element: Component, child: unknown): void {
  if (element.content !== undefined) flatten(child, element.children);
  else if (Array.isArray(child)) element.content = listOf(child);
  else if (typeof child === "string" || child instanceof Component || isServable(child))
    element.content = child;
  else element.content = typeof child === "number" ? `${child}` : flatten(child);
}

function readChildren(element: Component, values: unknown[], from: number): void {
  if (element.content !== undefined) flatten(values.slice(from), element.children);
  else if (from === values.length - 1) readChild(element, values[from]);
  else if (areContent(values, from))
    element.content = (from === 0 ? values : values.slice(from)) as Content[];
  else {
    const children: Content[] = [];
    for (let index = from; index < values.length; index++) flatten(values[index], children);
    element.content = children;
  }
}
