import { type ClientCallback, clientBinding } from "../modifier/client-modifier.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import {
  type Binding,
  type EventName,
  type EventOptions,
  eventSource,
  keySource,
  serverBinding,
} from "./binding.ts";
import type { KeyMap, SwipeMap } from "./maps.ts";

/** What takes callbacks: a Component, or a live page as a whole. */
export abstract class Bindable {
  /** @internal */
  protected abstract addBindings(bindings: readonly Binding[]): this;

  /**
   * Runs a callback on the server each time the event fires. A second one for that event replaces it.
   * For a custom event with a plain name, say so: `on<"ping">("ping", …)`.
   *
   * @example
   * button("more").on("click", (cm) => cm.setText("count", ++count));
   */
  on<Custom extends string = never>(
    event: EventName | NoInfer<Custom>,
    callback: Callback,
    options?: EventOptions,
  ): this {
    return this.addBindings([serverBinding(eventSource(event), callback, options)]);
  }

  /**
   * Runs a callback now, once. What it records runs in the browser each time the event fires.
   *
   * @example
   * button("toggle").onClient("click", (cl) => cl.toggleClass("menu", "open"));
   */
  onClient<Custom extends string = never>(
    event: EventName | NoInfer<Custom>,
    callback: ClientCallback,
    options?: EventOptions,
  ): this {
    return this.addBindings([clientBinding(eventSource(event), callback, options)]);
  }

  /**
   * Runs a callback on the server when keys are pressed, or adds all of a KeyMap or SwipeMap.
   *
   * @example
   * textarea("draft").bind("Ctrl+s", (cm) => save(cm.get("draft").value));
   */
  bind(keys: string, callback: Callback, options?: EventOptions): this;
  bind(map: KeyMap | SwipeMap): this;
  bind(keys: string | KeyMap | SwipeMap, callback?: Callback, options?: EventOptions): this {
    if (typeof keys === "object" && keys?.bindings) return this.addBindings(keys.bindings);
    return this.addBindings([serverBinding(keySource(keys as string), callback as Callback, options)]);
  }

  /**
   * As `onClient`, for keys.
   *
   * @example
   * textbox("search").bindClient("Escape", (cl) => cl.setValue("search", ""));
   */
  bindClient(keys: string, callback: ClientCallback, options?: EventOptions): this {
    return this.addBindings([clientBinding(keySource(keys), callback, options)]);
  }
}
