// Callbacks in holes, as in `onclick=${save}`.
import type { Binding } from "../events/binding.ts";
import { propBinding, sideOf } from "../events/prop-value.ts";
import { attributeOf, attributeText } from "../html/attributes.ts";
import { located, type Slot, type Values } from "./pieces.ts";

/** The event attributes of one element, each with its hole. */
export type CallbackSlots = readonly (readonly [attribute: string, slot: Slot])[];

/** The bindings that an element's holes give it. */
export function bindingsOf(slots: CallbackSlots, values: Values): Binding[] {
  const bindings: Binding[] = [];
  for (const [name, slot] of slots) {
    const value = values[slot.index];
    if (sideOf(value) !== undefined) bindings.push(propBinding(name, value));
    // This refuses every value but those that leave the attribute out.
    else located(slot, attributeText)(attributeOf(name), value);
  }
  return bindings;
}
