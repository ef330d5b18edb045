import type { Component } from "../../components/element/component.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { chosenIn, isToggle, tickedRivals, valueIn } from "../mirror/values.ts";
import type { PatchOperation } from "../protocol.ts";
import type { BrowserEvent } from "../socket/messages.ts";

/**
 * When the callback of a checkbox, radio button or select renders it again with an explicit state other
 * than the user's choice, the server has refused that choice. The mirror never had the choice, so a diff
 * finds nothing; these operations undo it. `fields` are those that were just written.
 */
export function overrule(
  mirror: Mirror,
  event: BrowserEvent,
  fields: readonly Component[],
): PatchOperation[] {
  const { slot, address, data } = event;
  if (!/^(change|input|click)$/.test(slot) || data.value === undefined) return [];
  const node = mirror.locate(address, true);
  if (!node?.own || !(isToggle(node) || node.tag === "select")) return [];
  const component = fields.find(({ extras }) => extras?.bindings === node.own);
  if (node.tag === "select") {
    const refused = slot !== "click" && component?.get("value") != null && valueIn(node) !== data.value;
    return refused ? [["value", mirror.addressOf(node), chosenIn(node)]] : [];
  }
  const checked = component?.get("checked");
  if (typeof checked !== "boolean" || checked === data.checked) return [];
  return [node, ...tickedRivals(mirror, node)].map((one) => [
    "diff",
    mirror.addressOf(one),
    [["attr", "checked", one.attribute("checked") ?? null]],
  ]);
}
