import { ToolipsError } from "../../base/error.ts";
import {
  type Binding,
  checkedTime,
  type EventName,
  type EventOptions,
  eventSource,
  keySource,
  type Source,
  triggerOf,
} from "../events/binding.ts";
import type { KeyMap, SwipeMap } from "../events/maps.ts";
import { slotOf } from "../events/trigger.ts";
import { attributeOf } from "../html/attributes.ts";
import { nameOf, type Target, textValue } from "./arguments.ts";
import { cssOperation } from "./css-operation.ts";
import type { Operation } from "./operations.ts";
import { Recorder, type Recording } from "./recorder.ts";
import { Reference } from "./reference.ts";

/**
 * Runs once, while the page is built. What it records runs in the browser.
 *
 * @example
 * const toggle: ClientCallback = (cl) => cl.toggleClass("menu", "open");
 */
export type ClientCallback = (cl: ClientModifier) => unknown;

/** An element's state, to be read in the browser. */
export interface ElementReferences {
  readonly value: Reference;
  readonly text: Reference;
  readonly checked: Reference;
  get(attribute: string): Reference;
}

/**
 * Records operations that run in the browser, with no server.
 *
 * @example
 * button("greet").onClient("click", (cl) => cl.setText("out", cl.text`Hi ${cl.get("who").value}`));
 */
export class ClientModifier extends Recorder<Reference> {
  /** @internal */
  protected readonly advice =
    "A client callback runs with no server: use onClient there, or add the content from a server callback.";

  /** References to an element's value, text and attributes. */
  get(target: Target): ElementReferences {
    const of = nameOf(target);
    return {
      value: new Reference({ of, read: "value" }),
      text: new Reference({ of, read: "text" }),
      checked: new Reference({ of, read: "checked" }),
      get: (attribute) => new Reference({ of, attribute: attributeOf(attribute).name }),
    };
  }

  /** Joins text and references: `` cl.text`Hi ${name}` ``. */
  text(strings: TemplateStringsArray, ...values: (string | number | bigint | Reference)[]): Reference {
    const parts = strings.flatMap((text, index) => (index < values.length ? [text, values[index]] : [text]));
    return new Reference({ join: parts.map(textValue) });
  }

  /** Runs a callback's operations once, later. */
  after(milliseconds: number, callback: ClientCallback): this {
    return this.record(["timer", checkedTime(milliseconds, "after"), false, this.#nested(callback)]);
  }

  /** Runs a callback's operations again and again, for as long as the element that began it is on the page. */
  every(milliseconds: number, callback: ClientCallback): this {
    return this.record(["timer", checkedTime(milliseconds, "every"), true, this.#nested(callback)]);
  }

  /** Runs a callback's operations when an element's transitions and animations have ended. */
  next(target: Target, callback: ClientCallback): this {
    return this.record(["next", nameOf(target), this.#nested(callback)]);
  }

  /** Listens on the whole document. Use it in a `clientScript`. */
  on<Custom extends string = never>(
    event: EventName | NoInfer<Custom>,
    callback: ClientCallback,
    options?: EventOptions,
  ): this {
    return this.#listen(eventSource(event), callback, options);
  }

  /** Binds keys, or all of a map's client bindings, on the whole document. Use it in a `clientScript`. */
  bind(keys: string, callback: ClientCallback, options?: EventOptions): this;
  bind(map: KeyMap | SwipeMap): this;
  bind(keys: string | KeyMap | SwipeMap, callback?: ClientCallback, options?: EventOptions): this {
    if (typeof keys !== "object" || !keys?.bindings) {
      return this.#listen(keySource(keys as string), callback as ClientCallback, options);
    }
    for (const { trigger, css = [] } of keys.bindings) {
      if (!trigger.run)
        throw new ToolipsError("BAD_CALLBACK", "This map has a server callback. Use its bindClient.");
      this.record(cssOperation(css)).record(["listen", trigger]);
    }
    return this;
  }

  #listen(source: Source, callback: ClientCallback, options?: EventOptions): this {
    return this.record(["listen", { ...triggerOf(source, options), run: this.#nested(callback) }]);
  }

  #nested(callback: ClientCallback): readonly Operation[] {
    const { operations, css } = recordClient(callback);
    this.record(cssOperation(css));
    return operations;
  }
}

/** Runs a client callback and gives what it recorded. */
export function recordClient(callback: ClientCallback): Recording {
  return new ClientModifier().run(callback);
}

/** Runs a client callback and binds what it recorded. */
export function clientBinding(source: Source, callback: ClientCallback, options?: EventOptions): Binding {
  return recordedBinding(source, recordClient(callback), options);
}

/** Binds what a client callback has recorded. */
export function recordedBinding(
  source: Source,
  { operations, css }: Recording,
  options?: EventOptions,
): Binding {
  const trigger = { ...triggerOf(source, options), run: operations };
  return { slot: slotOf(source), trigger, callback: undefined, options, css };
}
