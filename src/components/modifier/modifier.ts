import type { AttributeValue, CommonProps } from "../attribute-types.ts";
import { attributeOf, attributeText } from "../attributes.ts";
import type { Component } from "../component.ts";
import { type Declarations, propertyName, propertyValue } from "../css/declarations.ts";
import { cssTime } from "../css/keyframes.ts";
import { isSheet, type Sheet } from "../css/sheet.ts";
import { describe, ToolipsError } from "../error.ts";
import { checkedTime, eventSource } from "../events/binding.ts";
import { BOOLEAN_ATTRIBUTES } from "../html-facts.ts";
import { type Child, type Content, flatten, type Servable } from "../servable.ts";
import { safeUrl } from "../url.ts";
import { checkIndex, nameOf, type Target, textValue } from "./arguments.ts";
import { classesIn } from "./classes.ts";
import { type ImageSource, imageUrl } from "./image.ts";
import type { Operation, Value } from "./operations.ts";
import { referenceValue } from "./reference.ts";

/** Text for a modifier. In a client callback it may be a reference. */
export type Text<Ref = never> = string | number | bigint | Ref;

/** The attributes that `set` takes. */
export interface Settable<Ref = never> {
  [attribute: string]: AttributeValue | CommonProps["class"] | Declarations | Servable | Ref;
}

/** How to scroll. */
export interface ScrollOptions {
  smooth?: boolean;
}

/** How a `transition` runs. */
export interface TransitionOptions {
  /** A CSS time, or milliseconds. Default: 300. */
  duration?: string | number;
  /** Default: `"ease"`. */
  easing?: string;
}

/**
 * The vocabulary that server callbacks, client callbacks and broadcasts share. Each method records an
 * operation for the browser and returns the modifier. A target is a name or a named Component.
 */
export abstract class Modifier<Ref = never> {
  protected abstract record(operation: Operation): this;
  /** Records new children for an element: in place of the old ones if `index` is `null`. */
  protected abstract place(name: string, index: number | null, content: Content[]): this;

  /** Replaces an element's content with text. */
  setText(target: Target, text: Text<Ref>): this {
    return this.record(["text", nameOf(target), textValue(text)]);
  }

  /** Replaces an element's children. Those that keep their name or key keep their DOM node. */
  setChildren(target: Target, ...children: Child[]): this {
    return this.place(nameOf(target), null, flatten(children));
  }

  /** Adds children at the end. */
  append(target: Target, ...children: Child[]): this {
    return this.place(nameOf(target), -1, flatten(children));
  }

  /** Adds children at the start. */
  prepend(target: Target, ...children: Child[]): this {
    return this.place(nameOf(target), 0, flatten(children));
  }

  /** Adds a child after `index` child elements, or at the end if there are fewer. */
  insert(target: Target, index: number, child: Child): this {
    checkIndex(index);
    return this.place(nameOf(target), index, flatten(child));
  }

  /** Moves an element into a parent: at the end, or after `index` of its other child elements. */
  move(target: Target, parent: Target, index?: number): this {
    if (index !== undefined) checkIndex(index);
    return this.record(["move", nameOf(target), nameOf(parent), index ?? -1]);
  }

  /** Takes an element off the page. */
  remove(target: Target): this {
    return this.record(["remove", nameOf(target)]);
  }

  /** Shows an image from a URL, or from bytes, whose media type is detected unless given. */
  setImage(target: Target, image: ImageSource | Ref, type?: string): this {
    return this.set(target, {
      src: referenceValue(image) ? (image as Ref) : imageUrl(image as ImageSource, type),
    });
  }

  /** Sets the document's title. */
  setTitle(title: Text<Ref>): this {
    return this.record(["title", textValue(title)]);
  }

  /** Sets attributes. `null` removes one, as `false` does a boolean one. */
  set(target: Target, attributes: Settable<Ref>): this {
    const name = nameOf(target);
    const { text, value, ...others } = attributes;
    const values: Record<string, Value | null> = {};
    for (const [given, each] of Object.entries(others)) {
      const attribute = attributeOf(given);
      const reference = referenceValue(each);
      if (/^(children|key)$/.test(attribute.kind) || (reference && attribute.name === "attributeName")) {
        throw new ToolipsError("BAD_ATTRIBUTE", `set cannot change ${given}. Use setChildren or update.`);
      }
      const checked = /^(event|srcdoc)$/.test(attribute.kind) ? undefined : reference;
      const written = checked ?? attributeText(attribute, each);
      values[attribute.name] = typeof written === "string" ? textValue(written) : written;
      if (reference && BOOLEAN_ATTRIBUTES.has(attribute.name)) values[attribute.name] = { flag: reference };
    }
    // The name may be among the attributes, so they go last.
    if (text !== undefined) this.setText(name, text as Text<Ref>);
    if (value !== undefined) this.setValue(name, (value ?? "") as Text<Ref>);
    return Object.keys(values).length ? this.record(["set", name, values]) : this;
  }

  /** Sets what a field holds: text, a checkbox's tick, or a select's option or options. */
  setValue(target: Target, value: Text<Ref> | boolean | readonly (string | number)[]): this {
    if (typeof value === "boolean") return this.record(["value", nameOf(target), value]);
    return this.record([
      "value",
      nameOf(target),
      Array.isArray(value) ? value.map(String) : textValue(value),
    ]);
  }

  /** Merges declarations into the inline style, or applies a Style, KeyFrames or a sheet. */
  style(target: Target, look: Declarations<Ref> | Sheet): this {
    if (!isSheet(look)) return this.record(["style", nameOf(target), declarationValues(look)]);
    this.record(["css", look.rules]);
    if (look.classes.length) this.addClass(target, ...look.classes);
    return look.animation ? this.record(["style", nameOf(target), { animation: look.animation }]) : this;
  }

  /** Replaces the inline style. */
  setStyle(target: Target, look: Declarations<Ref> | Sheet): this {
    if (isSheet(look)) return this.setStyle(target, {}).style(target, look);
    return this.record(["style", nameOf(target), declarationValues(look), true]);
  }

  addClass(target: Target, ...classes: string[]): this {
    return this.record(["class", nameOf(target), classList(classes), true]);
  }

  removeClass(target: Target, ...classes: string[]): this {
    return this.record(["class", nameOf(target), classList(classes), false]);
  }

  /** Toggles a class, or with `on`, adds or removes it. */
  toggleClass(target: Target, name: string, on?: boolean): this {
    if (on !== undefined) return on ? this.addClass(target, name) : this.removeClass(target, name);
    return this.record(["class", nameOf(target), classList([name])]);
  }

  focus(target: Target): this {
    return this.record(["focus", nameOf(target)]);
  }

  blur(target: Target): this {
    return this.record(["blur", nameOf(target)]);
  }

  /** Fires an event on an element as the user would: a click, unless another is named. */
  trigger(target: Target, event = "click"): this {
    return this.record(["trigger", nameOf(target), eventSource(event).on]);
  }

  /** Selects text in a field or an editable element. With no range, it selects all. */
  setSelection(target: Target, start = 0, end = 2 ** 30): this {
    checkIndex(start);
    checkIndex(end);
    return this.record(["select", nameOf(target), start, end]);
  }

  /** Puts the caret after `position` characters. */
  setCaret(target: Target, position: number): this {
    return this.setSelection(target, position, position);
  }

  /** Scrolls the window, or an element, to a position. */
  scrollTo(x: number, y: number, options?: ScrollOptions): this;
  scrollTo(target: Target, x: number, y: number, options?: ScrollOptions): this;
  scrollTo(...values: unknown[]): this {
    return this.record(scrolling(values, false));
  }

  /** Scrolls the window, or an element, by a distance. */
  scrollBy(x: number, y: number, options?: ScrollOptions): this;
  scrollBy(target: Target, x: number, y: number, options?: ScrollOptions): this;
  scrollBy(...values: unknown[]): this {
    return this.record(scrolling(values, true));
  }

  /** Scrolls until an element shows. */
  scrollIntoView(
    target: Target,
    options: ScrollOptions & { block?: "start" | "center" | "end" | "nearest" } = {},
  ): this {
    const { block = "nearest", smooth } = options;
    return this.record(["reveal", nameOf(target), { block, behavior: smooth ? "smooth" : "auto" }]);
  }

  /** Has the browser wait before it applies what is recorded next. */
  sleep(milliseconds: number): this {
    return this.record(["sleep", checkedTime(milliseconds, "sleep")]);
  }

  /** Changes styles gradually. Follow it with `next` to act when it ends. */
  transition(target: Target, declarations: Declarations<Ref>, options: TransitionOptions = {}): this {
    const timing = `${cssTime(options.duration ?? 300)} ${options.easing ?? "ease"}`;
    const values = declarationValues(declarations);
    const transition = Object.keys(values).map((property) => `${property} ${timing}`);
    const all = { transition: propertyValue("transition", transition.join(",")), ...values };
    return this.record(["style", nameOf(target), all]);
  }

  /** Resumes an element's animations, or plays again those that ended. `animation` is applied first. */
  playAnimation(target: Target, animation?: Sheet): this {
    if (animation) this.style(target, animation);
    return this.record(["animate", nameOf(target), true]);
  }

  pauseAnimation(target: Target): this {
    return this.record(["animate", nameOf(target), false]);
  }

  /** Shows the browser's alert box. */
  alert(message: Text<Ref>): this {
    return this.record(["alert", textValue(message)]);
  }

  /** Writes to the browser's console. */
  log(...values: (Text<Ref> | boolean | object | null | undefined)[]): this {
    const texts = values.map((value) =>
      typeof value === "object" && !referenceValue(value)
        ? JSON.stringify(value)
        : (referenceValue(value) ?? `${value}`),
    );
    return this.record(["log", ...texts]);
  }

  /** Loads another page. */
  redirect(url: string | URL | Ref): this {
    return this.record(["redirect", referenceValue(url) ?? safeUrl(`${url}`)]);
  }

  /** Has the browser ask before the user leaves the page. */
  confirmRedirects(): this {
    return this.record(["confirm", true]);
  }

  /** Undoes `confirmRedirects`. */
  freeRedirects(): this {
    return this.record(["confirm", false]);
  }

  /** Fires a bubbling `CustomEvent` for the page's own scripts: on the document, or on `options.target`. */
  emit(event: string, detail?: unknown, options: { target?: Target } = {}): this {
    const target = options.target === undefined ? null : nameOf(options.target);
    return this.record(["emit", target, eventSource(event).on, JSON.parse(JSON.stringify(detail) ?? "null")]);
  }
}

function declarationValues(declarations: object): Record<string, Value | null> {
  const entries = Object.entries(declarations);
  return Object.fromEntries(
    entries.map(([name, value]) => [propertyName(name), referenceValue(value) ?? propertyValue(name, value)]),
  );
}

function classList(classes: readonly string[]): string[] {
  return classes.flatMap((names) => classesIn(textValue(`${names}`) as string));
}

function scrolling(values: unknown[], relative: boolean): Operation {
  const target = typeof values[0] === "number" ? null : nameOf(values.shift() as Component);
  const [x, y, options] = values as [number, number, ScrollOptions?];
  const bounded = [x, y].map((distance) => {
    if (typeof distance === "number" && !Number.isNaN(distance))
      return Math.max(-1e9, Math.min(distance, 1e9));
    throw new ToolipsError(
      "BAD_ARGUMENT",
      `Scrolling takes x and y in pixels, but ${describe(distance)} came.`,
    );
  }) as [number, number];
  return ["scroll", target, ...bounded, relative, options?.smooth === true];
}
