import { describe, ToolipsError } from "../../base/error.ts";
import { IslandProp } from "../assets/handles.ts";
import { type Declarations, propertyValue } from "../css/declarations.ts";
import { cssTime } from "../css/keyframes.ts";
import { isSheet, type Sheet } from "../css/sheet.ts";
import type { AttributeValue, CommonProps } from "../element/attribute-types.ts";
import { type Child, type Content, flatten, type Servable } from "../element/servable.ts";
import { checkedTime, eventSource } from "../events/binding.ts";
import { attributeOf, attributeText } from "../html/attributes.ts";
import { BOOLEAN_ATTRIBUTES, ISLAND_ATTRIBUTE } from "../html/facts.ts";
import { safeUrl } from "../html/url.ts";
import {
  checkIndex,
  classList,
  declarationValues,
  distance,
  jsonOf,
  logValue,
  nameOf,
  type Target,
  textValue,
} from "./arguments.ts";
import { cssOperation } from "./css-operation.ts";
import { type ImageSource, imageUrl } from "./image.ts";
import type { Operation, PlaybackChanges, Value } from "./operations.ts";
import { playbackChanges } from "./playback.ts";
import { referenceValue } from "./reference.ts";

const VALUE_LIMITS = ["type", "min", "max", "step", "multiple"];

/** No value is one. It is there for the compiler to show when `setText` is given something else. */
interface ForMarkupUseSetChildren {
  readonly textOnly: never;
}

/** The attributes that `set` takes. */
export interface Settable<Ref = never> {
  [attribute: string]: AttributeValue | CommonProps["class"] | Declarations | Servable | IslandProp | Ref;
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
 *
 * @example
 * const done = (m: Modifier) => m.setText("status", "Saved").addClass("status", "good");
 */
export abstract class Modifier<Ref = never> {
  /** @internal */
  protected abstract record(operation: Operation): this;
  /** @internal Records new children for an element: in place of the old ones if `index` is `null`. */
  protected abstract place(name: string, index: number | null, content: Content[]): this;

  /** Replaces an element's content with text. */
  setText(target: Target, text: string | number | bigint | Ref | ForMarkupUseSetChildren): this {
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
  setTitle(title: string | number | bigint | Ref): this {
    return this.record(["title", textValue(title)]);
  }

  /** Sets attributes. `null` removes one, as `false` does a boolean one. */
  set(target: Target, attributes: Settable<Ref>): this {
    const name = nameOf(target);
    if (typeof attributes !== "object" || attributes === null) {
      throw new ToolipsError(
        "BAD_ARGUMENT",
        `set takes attributes as an object, as in set("link", { href: "/" }), but ${describe(attributes)} came.`,
      );
    }
    const { text, value, ...others } = attributes;
    const values: Record<string, Value | null> = {};
    for (const [given, each] of Object.entries(others)) {
      const attribute = attributeOf(given);
      const reference = referenceValue(each);
      if (/^(children|key)$/.test(attribute.kind) || (reference && attribute.name === "attributeName")) {
        throw new ToolipsError("BAD_ATTRIBUTE", `set cannot change ${given}. Use setChildren or update.`);
      }
      if (attribute.name === "island" && (!each || each instanceof IslandProp)) {
        values[ISLAND_ATTRIBUTE] = each ? `${each}` : null;
        if (each) continue;
      }
      const checked = /^(event|srcdoc)$/.test(attribute.kind) ? undefined : reference;
      const written = checked ?? attributeText(attribute, each);
      values[attribute.name] = typeof written === "string" ? textValue(written) : written;
      if (reference && BOOLEAN_ATTRIBUTES.has(attribute.name)) values[attribute.name] = { flag: reference };
    }
    // A field fits a value to the limits that it has at that moment.
    if (value !== undefined && VALUE_LIMITS.some((limit) => limit in values)) {
      const limits = Object.entries(values).filter(([attribute]) => VALUE_LIMITS.includes(attribute));
      this.record(["set", name, Object.fromEntries(limits)]);
      for (const [limit] of limits) delete values[limit];
    }
    // The name may be among the other attributes, so they go last.
    if (text !== undefined) this.setText(name, text as string);
    if (value !== undefined) this.setValue(name, (value ?? "") as string);
    return Object.keys(values).length ? this.record(["set", name, values]) : this;
  }

  /** Sets what a field holds: text, a checkbox's tick, or a select's option or options. */
  setValue(
    target: Target,
    value: string | number | bigint | Ref | boolean | readonly (string | number)[],
  ): this {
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
    this.record(cssOperation(look.carried));
    if (look.classes.length) this.addClass(target, ...look.classes);
    return look.animation ? this.record(["style", nameOf(target), { animation: look.animation }]) : this;
  }

  /** Replaces the inline style. */
  setStyle(target: Target, look: Declarations<Ref> | Sheet): this {
    if (isSheet(look)) return this.setStyle(target, {}).style(target, look);
    return this.record(["style", nameOf(target), declarationValues(look), true]);
  }

  /** Adds classes. A string may hold several, between spaces. */
  addClass(target: Target, ...classes: string[]): this {
    return this.record(["class", nameOf(target), classList(classes), true]);
  }

  /** Removes classes. */
  removeClass(target: Target, ...classes: string[]): this {
    return this.record(["class", nameOf(target), classList(classes), false]);
  }

  /** Toggles a class, or with `on`, adds or removes it. */
  toggleClass(target: Target, name: string, on?: boolean): this {
    if (on !== undefined) return on ? this.addClass(target, name) : this.removeClass(target, name);
    return this.record(["class", nameOf(target), classList([name])]);
  }

  /**
   * Opens a `dialog` as a modal. It stays open through later updates, until the user or `close` closes it.
   *
   * @example
   * button({ text: "Delete" }).on("click", (cm) => cm.showModal("confirm"));
   */
  showModal(target: Target): this {
    return this.record(["showModal", nameOf(target)]);
  }

  /** Shows an element that has the `popover` attribute. */
  showPopover(target: Target): this {
    return this.record(["showPopover", nameOf(target)]);
  }

  /** Closes a `dialog`, a `details` element or a popover, if it is open. */
  close(target: Target): this {
    return this.record(["close", nameOf(target)]);
  }

  /**
   * Changes the state of an `audio` or `video` element. What is left out stays as it is.
   *
   * @example
   * button({ text: "Replay" }).on("click", (cm) => cm.setPlayback("song", { currentTime: 0, paused: false }));
   */
  setPlayback(target: Target, changes: PlaybackChanges<Ref>): this {
    return this.record(["playback", nameOf(target), playbackChanges(changes)]);
  }

  /** Gives an element the focus. */
  focus(target: Target): this {
    return this.record(["focus", nameOf(target)]);
  }

  /** Takes the focus from an element. */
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

  /** Holds an element's animations where they are. */
  pauseAnimation(target: Target): this {
    return this.record(["animate", nameOf(target), false]);
  }

  /** Shows the browser's alert box. */
  alert(message: string | number | bigint | Ref): this {
    return this.record(["alert", textValue(message)]);
  }

  /** Writes to the browser's console. */
  log(...values: (string | number | bigint | Ref | boolean | object | null | undefined)[]): this {
    return this.record(["log", ...values.map(logValue)]);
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
    return this.record(["emit", target, eventSource(event).on, JSON.parse(jsonOf(detail))]);
  }
}

function scrolling(values: unknown[], relative: boolean): Operation {
  const target = typeof values[0] === "number" ? null : nameOf(values.shift() as Target);
  const [x, y, options] = values as [number, number, ScrollOptions?];
  return ["scroll", target, distance(x), distance(y), relative, options?.smooth === true];
}
