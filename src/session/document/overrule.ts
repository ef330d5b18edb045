// Where a render outranks what the user did. The mirror never had the user's entry, so a diff finds nothing
// to change; these operations do it.

import type { Component } from "../../components/element/component.ts";
import { givenProps } from "../../components/element/props.ts";
import type { Tie } from "../../components/events/model-prop.ts";
import { IGNORE_ATTRIBUTE, INPUT_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { chosenIn, isToggle, tickedRivals, valueIn } from "../mirror/values.ts";
import type { EventData, PatchOperation } from "../protocol.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import { elementAt } from "./addressing.ts";
import type { Overlay } from "./overlay.ts";

const OPEN_DIALOG = /<dialog [^>]*\bopen[=> ]/;
/** Where each event's element was last found. A search for each of many small updates would be quadratic. */
const origins = new WeakMap<BrowserEvent, MirrorNode | undefined>();

/**
 * When a field's own callback renders it again with an explicit state other than the user's, the server has
 * refused that entry. This gives such a field. `fields` are those that were just written in `changed`.
 */
export function refusedField(
  mirror: Mirror,
  event: BrowserEvent,
  changed: MirrorNode,
  fields: readonly Component[],
): MirrorNode | undefined {
  if (fields.length === 0 || !/^(change|input|click|toggle)$/.test(event.slot)) return undefined;
  // A view that runs again may have put another node in its place.
  const origin = origins.get(event);
  if (origins.has(event) && !changed.contains(origin) && (!origin || mirror.root.contains(origin)))
    return undefined;
  const node = elementAt(mirror, event.address, true);
  origins.set(event, node);
  // A bound field follows its state, whatever the event.
  if (node && tieOf(node)) return undefined;
  const component = node?.own && fields.find(({ extras }) => extras?.bindings === node.own);
  return component && isRefused(node, component, event) ? node : undefined;
}

/** The state that `model` has bound a field to. */
export function tieOf({ own }: MirrorNode): Tie | undefined {
  return own?.find(({ tie }) => tie)?.tie;
}

function isRefused(node: MirrorNode, component: Component, { slot, data }: BrowserEvent): boolean {
  const differs = (attribute: "open" | "checked"): boolean =>
    data[attribute] !== undefined && component.get(attribute) === !data[attribute];
  if (slot === "toggle") return node.tag === "details" && differs("open");
  if (isToggle(node)) return differs("checked");
  if (slot === "click" || data.value === undefined || component.get("value") == null) return false;
  if (node.tag === "select") {
    // The event has only the first of several choices.
    return node.attribute("multiple") !== undefined || valueIn(node) !== data.value;
  }
  if (node.attribute(INPUT_ATTRIBUTE) === "buttons") return ![data.value, ""].includes(valueIn(node));
  // Text is a draft until its `change`.
  return slot === "change" && holdsEntry(node, component) && !showsAs(node, data);
}

/** A textarea's Component has a value even if it was given none. */
function holdsEntry(node: MirrorNode, component: Component): boolean {
  if (node.tag === "textarea") return givenProps(component).value != null || valueIn(node) !== "";
  return node.tag === "input" && node.attribute("type") !== "file";
}

/** Whether the mirror's value is the entered one. `1.50` is 1.5, and a half-typed number reads as nothing. */
function showsAs(node: MirrorNode, { value }: EventData): boolean {
  const rendered = valueIn(node);
  if (rendered === value || node.attribute("type") !== "number") return rendered === value;
  return value !== "" && rendered !== "" && Number(rendered) === Number(value);
}

/** Has a field show what the mirror has. What the user did after the event that this answers stays. */
export function impose(mirror: Mirror, overlay: Overlay | undefined, field: MirrorNode): PatchOperation[] {
  const all = isToggle(field) ? [field, ...tickedRivals(mirror, field)] : [field];
  for (const { name } of all) if (name !== undefined) overlay?.dropEntry(name);
  if (isToggle(field)) return all.map((one) => restate(mirror, one, "checked"));
  if (field.tag === "details") return [restate(mirror, field, "open")];
  return [["value", mirror.addressOf(field), field.tag === "select" ? chosenIn(field) : valueIn(field)]];
}

/** Opens the dialogs that were just rendered as open, since the user may have closed them. */
export function reopen(
  mirror: Mirror,
  overlay: Overlay | undefined,
  changed: MirrorNode,
  deep = true,
): PatchOperation[] {
  const inside = deep && OPEN_DIALOG.test(changed.content) ? changed.search("<dialog") : [];
  return [changed, ...inside]
    .filter((node) => node.tag === "dialog" && node.attribute("open") !== undefined && !isIgnored(node))
    .map((dialog) => {
      if (dialog.name !== undefined) overlay?.dropEntry(dialog.name);
      return restate(mirror, dialog, "open");
    });
}

function isIgnored({ parent }: MirrorNode): boolean {
  return parent !== undefined && (parent.attribute(IGNORE_ATTRIBUTE) !== undefined || isIgnored(parent));
}

function restate(mirror: Mirror, node: MirrorNode, attribute: string): PatchOperation {
  return ["diff", mirror.addressOf(node), [["attr", attribute, node.attribute(attribute) ?? null]]];
}
