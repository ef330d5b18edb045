import { describe, ToolipsError } from "../../base/error.ts";
import { type ClientCallback, clientBinding } from "../modifier/client-modifier.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import {
  type Binding,
  type EventOptions,
  keySource,
  type Source,
  serverBinding,
  withBindings,
} from "./binding.ts";

/** A group of bindings that `bind` adds at once. */
export abstract class BindingMap<Gesture extends string> {
  #bindings: readonly Binding[] = [];

  constructor(callbacks?: { [Name in Gesture]?: Callback }) {
    for (const [gesture, callback] of Object.entries(callbacks ?? {})) {
      this.bind(gesture as Gesture, callback as Callback);
    }
  }

  /** @internal */
  protected abstract sourceOf(gesture: Gesture): Source;

  get bindings(): readonly Binding[] {
    return this.#bindings;
  }

  /** Adds a callback that runs on the server. */
  bind(gesture: Gesture, callback: Callback, options?: EventOptions): this {
    this.#bindings = withBindings(this.#bindings, [serverBinding(this.sourceOf(gesture), callback, options)]);
    return this;
  }

  /** Adds a callback whose operations run in the browser. */
  bindClient(gesture: Gesture, callback: ClientCallback, options?: EventOptions): this {
    this.#bindings = withBindings(this.#bindings, [clientBinding(this.sourceOf(gesture), callback, options)]);
    return this;
  }
}

/**
 * A group of key bindings.
 *
 * @example
 * editor.bind(new KeyMap({ "Ctrl+s": save }).bindClient("Escape", (cl) => cl.blur("editor")));
 */
export class KeyMap extends BindingMap<string> {
  /** @internal */
  protected sourceOf(keys: string): Source {
    return keySource(keys);
  }
}

/**
 * The way that a finger or the mouse moved.
 *
 * @example
 * const back: SwipeDirection = "right";
 */
export type SwipeDirection = "left" | "right" | "up" | "down";

/**
 * A group of swipe bindings.
 *
 * @example
 * gallery.bind(new SwipeMap({ left: showNext, right: showPrevious }));
 */
export class SwipeMap extends BindingMap<SwipeDirection> {
  /** @internal */
  protected sourceOf(direction: SwipeDirection): Source {
    if (/^(left|right|up|down)$/.test(direction)) return { on: "swipe", key: direction };
    throw new ToolipsError(
      "BAD_EVENT",
      `A swipe goes left, right, up or down, but ${describe(direction)} came.`,
    );
  }
}
