// Callbacks that a file takes by name, as in `onclick="$save"`.

import type { Content } from "../../components/element/servable.ts";
import { type Binding, eventSource, serverBinding, writeBindings } from "../../components/events/binding.ts";
import { attributeOf, attributeText } from "../../components/html/attributes.ts";
import { INERT } from "../../components/html/nesting.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Output } from "../../components/render/output.ts";
import { isComponent } from "../../components/render/serialize.ts";
import { located, type Slot, type Values } from "../../components/template/pieces.ts";

/** The event attributes of one element, each with its hole. */
export type CallbackSlots = readonly (readonly [attribute: string, slot: Slot])[];

let carrier: string | undefined;

/** The attribute that takes an element's number through the parser. Markup cannot guess its name. */
function carrierName(): string {
  carrier ??= `data-${crypto.randomUUID()}`;
  return carrier;
}

function callbacksOf(slots: CallbackSlots, values: Values): [event: string, callback: Callback][] {
  return slots.flatMap(([name, slot]) => {
    const value = values[slot.index];
    if (typeof value === "function") return [[name.slice(2), value as Callback]];
    // This refuses every value but those that leave the attribute out.
    located(slot, attributeText)(attributeOf(name), value);
    return [];
  });
}

/** Writes the marker of an element's callbacks or, if the text is about to be parsed, its number. */
export function writeCallbacks(
  slots: CallbackSlots,
  number: number,
  values: Values,
  out: Output,
  within: number,
): string {
  const bindings: Binding[] = callbacksOf(slots, values).map(([event, callback]) =>
    serverBinding(eventSource(event), callback),
  );
  if (bindings.length === 0) return "";
  return out.stubs ? ` ${carrierName()}="${number}"` : writeBindings(bindings, out, (within & INERT) !== 0);
}

/** Gives the Components parsed from a file their callbacks. `given` are those that came from its holes. */
export function attachCallbacks(
  content: readonly Content[],
  all: readonly CallbackSlots[],
  values: Values,
  given: ReadonlySet<unknown>,
): void {
  for (const one of content) {
    if (!isComponent(one) || given.has(one)) continue;
    const slots = all[Number(one.get(carrierName()) ?? -1)];
    if (slots) {
      one.set(carrierName(), null);
      for (const [event, callback] of callbacksOf(slots, values)) one.on<string>(event, callback);
    }
    attachCallbacks(one.children, all, values, given);
  }
}
