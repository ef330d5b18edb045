// What fields hold according to the mirror, and how `setValue` changes that.
import { escapeHtml, unescapeHtml } from "../../components/html/escape.ts";
import { OPAQUE_TAGS } from "../../components/html/facts.ts";
import type { Edit, PatchOperation } from "../protocol.ts";
import type { Mirror } from "./mirror.ts";
import { type MirrorNode, NO_BINDINGS } from "./node.ts";

/** Whether the element's value is its text: a textarea, or an editable element. */
export function isTextField(node: MirrorNode): boolean {
  return node.tag === "textarea" || /^($|true|plain)/i.test(node.attribute("contenteditable") ?? "false");
}

export function isToggle(node: MirrorNode): boolean {
  return node.tag === "input" && /^(checkbox|radio)$/i.test(node.attribute("type") ?? "");
}

/** Whether the element is open when it has the attribute `open`. */
export function hasOpenAttribute({ tag }: MirrorNode): boolean {
  return tag === "dialog" || tag === "details";
}

/** All the text in an element. `own` may give an element's text in place of the mirror's. */
export function textIn(node: MirrorNode, own?: (node: MirrorNode) => string | undefined): string {
  const given = own?.(node);
  if (given !== undefined) return given;
  const { inside } = node;
  if (OPAQUE_TAGS.has(node.tag)) return node.tag === "template" ? "" : (inside as string);
  if (typeof inside === "string" && !inside.includes("<")) return unescapeHtml(inside);
  const parts = node.children.map((child) => unescapeHtml(child.lead) + textIn(child, own));
  return parts.join("") + unescapeHtml(node.tail);
}

function optionValue(option: MirrorNode): string {
  return (
    option.attribute("value") ??
    textIn(option)
      .replace(/[ \t\n\f\r]+/g, " ")
      .trim()
  );
}

/** The values of a select's chosen options, as a browser would choose them. */
export function chosenIn(select: MirrorNode): string[] {
  const options = select.search("<option");
  const selected = options.filter((option) => option.attribute("selected") !== undefined);
  if (select.attribute("multiple") !== undefined) return selected.map(optionValue);
  const one = selected.at(-1) ?? options.find((option) => option.attribute("disabled") === undefined);
  return one ? [optionValue(one)] : [];
}

export function valueIn(node: MirrorNode): string {
  if (node.tag === "select") return chosenIn(node)[0] ?? "";
  if (node.tag === "option") return optionValue(node);
  if (isTextField(node) || node.tag === "output") return textIn(node);
  return node.attribute("value") ?? (isToggle(node) ? "on" : "");
}

function edit(mirror: Mirror, node: MirrorNode, edits: Edit[]): PatchOperation[] {
  return edits.length ? [["diff", mirror.addressOf(node), edits]] : [];
}

/** Changes one attribute, and gives the edit that does the same in the browser. */
export function setOne(
  mirror: Mirror,
  node: MirrorNode,
  name: string,
  value: string | null,
): PatchOperation[] {
  if ((node.attribute(name) ?? null) === value) return [];
  mirror.setAttributes(node, { [name]: value });
  return edit(mirror, node, [["attr", name, value]]);
}

/** The other radio buttons of an element's group that the mirror has as ticked. */
export function tickedRivals(mirror: Mirror, radio: MirrorNode): MirrorNode[] {
  const group = radio.attribute("type") === "radio" ? radio.attribute("name") : undefined;
  if (!group) return [];
  const formOf = (node: MirrorNode): MirrorNode =>
    node.tag === "form" || !node.parent ? node : formOf(node.parent);
  const form = formOf(radio);
  return namedAlike(mirror, group).filter(
    (other) => other !== radio && other.attribute("checked") !== undefined && formOf(other) === form,
  );
}

/** How many groups a turn has searched for since elements last came or went, and after a few, all groups. */
interface Groups {
  readonly shape: number;
  searches: number;
  all?: Map<string | undefined, MirrorNode[]>;
}

const groups = new WeakMap<object, Groups>();
const FEW_SEARCHES = 4;

/** The elements with this `name` attribute. A callback may tick a button in each row, and must not search for each. */
function namedAlike(mirror: Mirror, group: string): MirrorNode[] {
  const { transaction, shape, root } = mirror;
  let known = groups.get(transaction);
  if (known?.shape !== shape || !transaction.open) {
    known = { shape, searches: 0 };
    groups.set(transaction, known);
  }
  if (++known.searches <= FEW_SEARCHES) return root.search(` name="${escapeHtml(group)}"`);
  if (known.all === undefined) {
    const all: Groups["all"] = new Map();
    for (const node of root.search(' name="')) {
      const name = node.attribute("name");
      if (!all.get(name)?.push(node)) all.set(name, [node]);
    }
    known.all = all;
    transaction.onRollback(() => groups.delete(transaction));
  }
  return known.all.get(group) ?? [];
}

/** Unticks the rest of a radio button's group, as ticking it does in a browser. */
export function tick(mirror: Mirror, radio: MirrorNode): PatchOperation[] {
  return tickedRivals(mirror, radio).flatMap((other) => setOne(mirror, other, "checked", null));
}

/** Makes the mirror's field hold a value, and gives the edits that change its HTML likewise. */
export function setValue(
  mirror: Mirror,
  node: MirrorNode,
  value: string | boolean | readonly string[],
): PatchOperation[] {
  if (node.tag === "select") {
    const chosen = new Set([value].flat().map(String));
    return node
      .search("<option")
      .flatMap((option) => setOne(mirror, option, "selected", chosen.has(optionValue(option)) ? "" : null));
  }
  if (typeof value === "boolean" && (isToggle(node) || node.tag.includes("-"))) {
    return [...(value ? tick(mirror, node) : []), ...setOne(mirror, node, "checked", value ? "" : null)];
  }
  if (!isTextField(node) && node.tag !== "output") return setOne(mirror, node, "value", `${value}`);
  return edit(
    mirror,
    node,
    mirror.diffContent(node, { html: escapeHtml(`${value}`), bindings: NO_BINDINGS }),
  );
}

export function isPlayer({ tag }: MirrorNode): boolean {
  return tag === "audio" || tag === "video";
}
