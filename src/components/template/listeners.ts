// Callbacks in holes, as in `onclick=${save}`.
import { type Binding, eventSource, serverBinding } from "../events/binding.ts";
import { attributeOf, attributeText } from "../html/attributes.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import { located, type Slot, type Values } from "./pieces.ts";

/** The event attributes of one element, each with its hole. */
export type CallbackSlots = readonly (readonly [attribute: string, slot: Slot])[];

/** The bindings that an element's holes give it. */
export function bindingsOf(slots: CallbackSlots, values: Values): Binding[] {
  const bindings: Binding[] = [];
  for (const [name, slot] of slots) {
    const value = values[slot.index];
    if (typeof value === "function")
      bindings.push(serverBinding(eventSource(name.slice(2)), value as Callback));
    // This refuses every value but those that leave the attribute out.
    else located(slot, attributeText)(attributeOf(name), value);
  }
  return bindings;
}
