import type { Component } from "../element/component.ts";
import type { Markup } from "../element/markup.ts";
import type { Child } from "../element/servable.ts";
import type { Target } from "./arguments.ts";
import type { Modifier } from "./modifier.ts";
import type { Playback } from "./operations.ts";

/**
 * Runs on the server. It may be async; a page's callbacks run one at a time, in order.
 *
 * @example
 * const save: Callback = (cm) => cm.setText("status", "Saved");
 */
export type Callback = (cm: ComponentModifier) => unknown;

/**
 * An element as the user sees it now. What the user typed is in it, so treat it as input.
 *
 * @example
 * const isBlank = (field: ElementView) => field.value.trim() === "";
 */
export interface ElementView {
  readonly name: string | undefined;
  readonly tag: string;
  readonly text: string;
  /** What a field holds. For a multiple select, the first chosen option's value. */
  readonly value: string;
  /** The values of a select's chosen options. */
  readonly values: readonly string[];
  readonly checked: boolean;
  /** Whether a dialog, a `details` element or a popover is open. */
  readonly open?: boolean;
  /** The state of an `audio` or `video`. While it plays, the position is that at the page's last event. */
  readonly playback?: Playback | undefined;
  /** Where the caret is in a field or an editable element, counted in characters. */
  readonly caret: number;
  /** The child elements. */
  readonly children: readonly ElementView[];
  /** An attribute's text, or `undefined` if the element lacks it. */
  get(attribute: string): string | undefined;
}

/**
 * A form's fields by name. A name that the form can send several times has a list.
 *
 * @example
 * const sent: FormValues = { name: "Ada", toppings: ["fig", "plum"] };
 */
export type FormValues = Record<string, string | string[] | undefined>;

/**
 * The event that a callback answers. All of it comes from the browser, so treat it as input. `cm.event` has
 * every member; the optional ones may be left out of an event that you build yourself.
 *
 * @example
 * const isEnter = (event: PageEvent) => event.key === "Enter";
 */
export interface PageEvent {
  /** The same each time one event is delivered, and unique among all events. */
  readonly id: string;
  /** The DOM event's name; `timer`, `update`, `upload`, `message` or `presence` where the server began it. */
  readonly type: string;
  /** The name of the element that the event began on, or of its nearest named ancestor. */
  readonly target: string | undefined;
  /** The value of the field or button that fired it. */
  readonly value: string;
  readonly checked: boolean;
  /** The key pressed, or the direction of a swipe. */
  readonly key: string;
  /** The pointer's position in the viewport; for `scroll`, the scroll position; for `resize`, the size. */
  readonly x: number;
  readonly y: number;
  /** The pointer's position in the element that has the callback, from the inside of its border. */
  readonly offsetX?: number;
  readonly offsetY?: number;
  /** The mouse button: 0 for the main one, 1 for the middle and 2 for the second. */
  readonly button?: number;
  readonly ctrlKey?: boolean;
  readonly shiftKey?: boolean;
  readonly altKey?: boolean;
  readonly metaKey?: boolean;
  /** Whether the dialog, `details` element or popover that it began on is open. */
  readonly open?: boolean;
  /** A custom event's detail. */
  readonly detail: unknown;
  /** The fields of the form that the element is in, with the button that submitted it. */
  readonly form: FormValues;
}

/**
 * Changes one live page from the server. `toolips/session` implements it and adds `page`.
 *
 * @example
 * const greet = (cm: ComponentModifier) => cm.setText("greeting", `Hello, ${cm.get("who").value}`);
 */
export interface ComponentModifier extends Modifier {
  readonly event: PageEvent;
  /** The element as the user sees it now, with this callback's own changes. Throws for an unknown name. */
  get(target: Target): ElementView;
  /** Whether an element of that name is on the page now. */
  has(target: Target): boolean;
  /** Compares a Component, or Markup of one element, with the element of its name, and sends only the difference. */
  update(component: Component | Markup): this;
  /** Makes an element's content equal to `content`, or the element itself if `content` has its name. */
  update(target: Target, content: Child): this;
  /** Sends what is recorded so far, for progress in a long callback. */
  flush(): this;
  /** Runs a server callback once, later, unless the page has ended. */
  after(milliseconds: number, callback: Callback): this;
  /** Runs a server callback again and again until the page ends. `page.every` gives one that can be stopped. */
  every(milliseconds: number, callback: Callback): this;
  /** Runs a server callback when an element's transitions and animations have ended. */
  next(target: Target, callback: Callback): this;
  /** Has the browser fetch another route as an ordinary GET and swap it in, with history and no reload. */
  navigate(url: string | URL, options?: { replace?: boolean }): this;
}
