// What an element of a file has beside its attributes: callbacks, as in `onclick="$save"`, and a key.

import { type Content, isComponent } from "../../components/element/servable.ts";
import { type Binding, writeBindings } from "../../components/events/binding.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import { INERT } from "../../components/html/nesting.ts";
import type { Output } from "../../components/render/output.ts";
import { KEY_PREFIX } from "../../components/render/serialize.ts";

let carrier: string | undefined;
/** For a text that is about to be parsed, the bindings and the key of each element that has either. */
const carried = new WeakMap<Output, [Binding[], string | null][]>();

/** The attribute that takes an element's number through the parser. Markup cannot guess its name. */
function carrierName(): string {
  carrier ??= `data-${crypto.randomUUID()}`;
  return carrier;
}

/** Writes an element's key and the marker of its callbacks or, if the text is about to be parsed, its number. */
export function writeExtras(bindings: Binding[], key: string | null, out: Output, within: number): string {
  if (bindings.length === 0 && key === null) return "";
  if (!out.stubs) {
    const keyed = out.live && key !== null ? `${KEY_PREFIX}${escapeHtml(key)}"` : "";
    return bindings.length > 0 ? keyed + writeBindings(bindings, out, (within & INERT) !== 0) : keyed;
  }
  const all = carried.get(out) ?? [];
  carried.set(out, all);
  return ` ${carrierName()}="${all.push([bindings, key]) - 1}"`;
}

/** Gives the Components that were parsed from what `out` wrote their callbacks and keys. */
export function attachExtras(parsed: readonly Content[], out: Output): void {
  const all = carried.get(out);
  if (all === undefined) return;
  const given = new Set<unknown>(out.stubs);
  const attach = (one: Content): void => {
    if (!isComponent(one) || given.has(one)) return;
    const [bindings, key] = all[Number(one.get(carrierName()) ?? -1)] ?? [];
    if (bindings) one.set(carrierName(), null);
    if (bindings?.length) one.extend({ bindings: [...bindings] });
    if (key != null) one.extend({ key });
    one.children.forEach(attach);
  };
  parsed.forEach(attach);
}
