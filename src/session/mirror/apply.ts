// What each operation does to the mirror. It gives the operations that the browser needs for the same
// change, which nearly always is the operation itself.
import { ToolipsError } from "../../components/error.ts";
import { escapeHtml } from "../../components/escape.ts";
import { OPAQUE_TAGS, UNPARSED_TAGS, VOID_TAGS } from "../../components/html-facts.ts";
import { attributeChanges, type Changes } from "../../components/modifier/attribute-changes.ts";
import type { ElementOperation, Operation } from "../../components/modifier/operations.ts";
import {
  enter,
  FOREIGN,
  impliedParent,
  misplaced,
  NO_TEXT,
  type Tag,
  tagOf,
} from "../../components/nesting.ts";
import type { PatchOperation } from "../protocol.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, type MirrorNode, NO_BINDINGS } from "./node.ts";
import { markersIn, split, tagIn } from "./scan.ts";
import { isTextField, setValue, tick } from "./values.ts";

const ON_ELEMENT =
  /^(text|children|insert|move|remove|set|value|style|class|focus|blur|trigger|select|reveal|next|animate)$/;
const LEAVES_CONTENT_ALONE = /^(remove|move|focus|blur|trigger|select|reveal|next|animate)$/;

/** Applies an operation whose targets are names. Throws, with the mirror unchanged, if it cannot apply. */
export function applyOperation(mirror: Mirror, operation: Operation): PatchOperation[] {
  if (ON_ELEMENT.test(operation[0])) return onElement(mirror, operation as ElementOperation);
  if (operation[0] === "title") return setTitle(mirror, operation[1] as string);
  if (operation[0] === "css") {
    const fresh = mirror.addCss(operation[1]);
    return fresh.length ? [fresh.length === operation[1].length ? operation : ["css", fresh]] : [];
  }
  if ((operation[0] === "scroll" || operation[0] === "emit") && operation[1] !== null) {
    return [addressed(mirror, mirror.get(operation[1] as string), operation)];
  }
  return [operation];
}

/** The operation with the address by which the client will find `node`. */
export function addressed(mirror: Mirror, node: MirrorNode, operation: Operation): Operation {
  const address = mirror.addressOf(node);
  return address === operation[1]
    ? operation
    : ((operation as readonly unknown[]).with(1, address) as unknown as Operation);
}

function onElement(mirror: Mirror, operation: ElementOperation): PatchOperation[] {
  const node = mirror.get(operation[1] as string);
  const sent = addressed(mirror, node, operation);
  const { tag } = node;
  if (!LEAVES_CONTENT_ALONE.test(operation[0]) && (tag === "script" || tag === "style"))
    throw unchangeable(node);
  const read = (name: string): string | null => node.attribute(name) ?? null;
  switch (operation[0]) {
    case "text": {
      const text = operation[2] as string;
      if (isTextField(node)) return [...setValue(mirror, node, text), ["value", sent[1] as string, text]];
      checkContainer(node);
      if (/^(table|t(head|body|foot|r)|colgroup)$/.test(tag) && text.trim()) throw misplaced("#text", tag);
      mirror.setContent(node, { html: escapeHtml(text), bindings: NO_BINDINGS });
      return [sent];
    }
    case "children": {
      checkContainer(node);
      const html = withImpliedParent(node, operation[2]);
      checkFit(html, ...node.place);
      mirror.setContent(node, recorded(html));
      return [html === operation[2] ? sent : ["children", sent[1] as string, html]];
    }
    case "insert": {
      const [, , index, html] = operation;
      const [parent, prepared] = containerFor(mirror, node, firstTag(html), index);
      const wrapped = withImpliedParent(parent, html);
      checkFit(wrapped, ...parent.place);
      const insertion = insert(mirror, parent, index, recorded(wrapped));
      return prepared.length === 0 && insertion[1] === operation[1] && wrapped === html
        ? [operation]
        : [...prepared, insertion];
    }
    case "move": {
      checkRemovable(node);
      const target = mirror.get(operation[2] as string);
      if (node.contains(target)) {
        throw new ToolipsError(
          "CYCLE",
          `${label(node)} cannot move into ${label(target)}, which is itself or inside it.`,
        );
      }
      const [parent, prepared] = containerFor(mirror, target, tag, operation[3]);
      checkFit(node.html, ...parent.place);
      if (spaceOf(node.parent as MirrorNode) !== spaceOf(parent)) throw misplaced(tag, parent.tag);
      const move: Operation = ["move", mirror.addressOf(node), mirror.addressOf(parent), operation[3]];
      mirror.move(node, parent, operation[3]);
      return [...prepared, move];
    }
    case "remove":
      checkRemovable(node);
      mirror.remove(node);
      return [sent];
    case "set": {
      const changes = attributeChanges.set(read, tag, operation[2] as Changes);
      const others = typeof changes.checked === "string" ? tick(mirror, node) : [];
      mirror.setAttributes(node, changes);
      return [...others, sent];
    }
    case "style":
      mirror.setAttributes(node, attributeChanges.style(read, tag, operation[2] as Changes, operation[3]));
      return [sent];
    case "class":
      mirror.setAttributes(node, attributeChanges.class(read, tag, operation[2], operation[3]));
      return [sent];
    case "value":
      return [...setValue(mirror, node, operation[2] as string), sent];
    default:
      return [sent];
  }
}

/** Adds a fragment that is known to fit. */
export function insert(mirror: Mirror, parent: MirrorNode, index: number, fragment: Fragment): Operation {
  const operation: Operation = ["insert", mirror.addressOf(parent), index, fragment.html];
  mirror.insert(parent, index, fragment);
  return operation;
}

/** The element that takes new children: `node`, or for a table's rows its body, which is made if need be. */
export function containerFor(
  mirror: Mirror,
  node: MirrorNode,
  first: string | undefined,
  index: number,
): [MirrorNode, PatchOperation[]] {
  checkContainer(node);
  if (node.tag !== "table" || (first !== "tr" && first !== "td" && first !== "th")) return [node, []];
  const bodies = (): MirrorNode[] => node.children.filter((child) => child.tag === "tbody");
  const made = bodies().length
    ? []
    : [insert(mirror, node, -1, { html: "<tbody></tbody>", bindings: NO_BINDINGS })];
  return [bodies().at(index < 0 ? -1 : 0) as MirrorNode, made];
}

/** Refuses an element whose children a modifier cannot change. */
export function checkContainer(node: MirrorNode): void {
  const { tag } = node;
  if (OPAQUE_TAGS.has(tag) || tag === "html") throw unchangeable(node);
  if (!VOID_TAGS.has(tag) && !UNPARSED_TAGS.has(tag)) return;
  const advice = tag === "input" ? " Use setValue for what it holds." : "";
  throw new ToolipsError("VOID_ELEMENT", `${label(node)} can have no text or children.${advice}`);
}

/** Refuses the elements that every page has. */
export function checkRemovable(node: MirrorNode): void {
  if (node.parent?.parent) return;
  throw new ToolipsError("BAD_TARGET", `${label(node)} must stay on the page. Change its children instead.`);
}

export function unchangeable(node: MirrorNode): ToolipsError {
  return new ToolipsError(
    "UNSAFE_TARGET",
    `A modifier cannot change ${label(node)}. Remove it and add another.`,
  );
}

export function label({ tag, name }: MirrorNode): string {
  return name === undefined ? `<${tag}>` : `<${tag} id=${JSON.stringify(name)}>`;
}

function setTitle(mirror: Mirror, text: string): PatchOperation[] {
  const html = escapeHtml(text);
  const title = mirror.head.children.find((child) => child.tag === "title");
  if (!title)
    return [insert(mirror, mirror.head, -1, { html: `<title>${html}</title>`, bindings: NO_BINDINGS })];
  mirror.setContent(title, { html, bindings: NO_BINDINGS });
  return [["text", mirror.addressOf(title), text]];
}

/** Recorded content has only client bindings, which the server never runs, so each marker gets an empty list. */
function recorded(html: string): Fragment {
  return { html, bindings: markersIn(html).map(() => []) };
}

function firstTag(html: string): string | undefined {
  const start = html.indexOf("<");
  return start < 0 ? undefined : tagIn(html, start);
}

function withImpliedParent(parent: MirrorNode, html: string): string {
  let wrapped = html;
  const within = parent.place[1];
  if (/^t[dh]$/.test(firstTag(html) ?? "") && impliedParent("td", within)) wrapped = `<tr>${html}</tr>`;
  const implied = impliedParent(firstTag(wrapped) ?? "", within);
  return implied ? `<${implied}>${wrapped}</${implied}>` : wrapped;
}

function spaceOf(parent: MirrorNode): number {
  return parent.place[1] & FOREIGN;
}

/** Checks HTML that was written for no place in particular against the place where it is to stand. */
function checkFit(html: string, parent: Tag, within: number): void {
  const { pieces, tail } = split(html);
  if (within & NO_TEXT && /[^ \t\n\f]/.test(tail + pieces.map(({ lead }) => lead).join(""))) {
    throw misplaced("#text", parent.name);
  }
  for (const { open, content } of pieces) {
    const tag = tagOf(tagIn(open));
    const inner = enter(tag, parent, within);
    if (content.includes("<") && !OPAQUE_TAGS.has(tag.name)) checkFit(content, tag, inner);
  }
}
