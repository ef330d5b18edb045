// Callbacks that a file takes by name, as in `onclick="$save"`.

import type { Content } from "../../components/element/servable.ts";
import { isComponent } from "../../components/element/servable.ts";
import { writeBindings } from "../../components/events/binding.ts";
import { INERT } from "../../components/html/nesting.ts";
import type { Output } from "../../components/render/output.ts";
import { bindingsOf, type CallbackSlots } from "../../components/template/listeners.ts";
import type { Values } from "../../components/template/pieces.ts";

let carrier: string | undefined;

/** The attribute that takes an element's number through the parser. Markup cannot guess its name. */
function carrierName(): string {
  carrier ??= `data-${crypto.randomUUID()}`;
  return carrier;
}

/** Writes the marker of an element's callbacks or, if the text is about to be parsed, its number. */
export function writeCallbacks(
  slots: CallbackSlots,
  number: number,
  values: Values,
  out: Output,
  within: number,
): string {
  const bindings = bindingsOf(slots, values);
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
      one.extend({ bindings: bindingsOf(slots, values) });
    }
    attachCallbacks(one.children, all, values, given);
  }
}
