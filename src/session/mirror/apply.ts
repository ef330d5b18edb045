// What each operation does to the mirror. It gives the operations that the browser needs for the same
// change. Nearly always that is the very operation, which lets a broadcast be encoded once for all pages.
import { escapeHtml } from "../../components/html/escape.ts";
import { CODE_TAGS } from "../../components/html/facts.ts";
import { attributeChanges, type Changes } from "../../components/modifier/attribute-changes.ts";
import type { ElementOperation, ElementOperations, Operation } from "../../components/modifier/operations.ts";
import type { PatchOperation } from "../protocol.ts";
import { checkContainer, checkFit, checkMove, checkRemovable, unchangeable } from "./checks.ts";
import type { Mirror } from "./mirror.ts";
import { type Fragment, type MirrorNode, NO_BINDINGS } from "./node.ts";
import { containerFor, firstTag, insert, withImpliedParents } from "./placing.ts";
import { markersIn } from "./scan.ts";
import { isTextField, setValue, tick } from "./values.ts";

/** An operation's element, and the operation with the address by which the client will find that. */
interface Subject {
  readonly mirror: Mirror;
  readonly node: MirrorNode;
  readonly sent: ElementOperation;
}

type Handler<Arguments extends unknown[]> = (subject: Subject, ...rest: Arguments) => PatchOperation[];

const passOn: Handler<[]> = ({ sent }) => [sent];

const onElement: { [Name in keyof ElementOperations]: Handler<ElementOperations[Name]> } = {
  text({ mirror, node, sent }, value) {
    const text = value as string;
    if (isTextField(node)) return [...setValue(mirror, node, text), ["value", sent[1], text]];
    checkContainer(node);
    const html = escapeHtml(text);
    if (/^(t(able|head|body|foot|r)|colgroup|head)$/.test(node.tag)) checkFit(html, ...node.place);
    mirror.setContent(node, { html, bindings: NO_BINDINGS });
    return [sent];
  },
  children({ mirror, node, sent }, html) {
    checkContainer(node);
    const fragment = fitted(html, node);
    mirror.setContent(node, fragment);
    return [fragment.html === html ? sent : ["children", sent[1], fragment.html]];
  },
  insert({ mirror, node, sent }, index, html) {
    const [parent, prepared] = containerFor(mirror, node, firstTag(html), index);
    const fragment = fitted(html, parent);
    const insertion = insert(mirror, parent, index, fragment);
    return parent === node && fragment.html === html ? [sent] : [...prepared, insertion];
  },
  move({ mirror, node, sent }, target, index) {
    const [parent, prepared] = containerFor(mirror, mirror.get(target as string), node.tag, index);
    checkMove(node, parent);
    const address = mirror.addressOf(parent);
    mirror.move(node, parent, index);
    return address === target ? [sent] : [...prepared, ["move", sent[1], address, index]];
  },
  remove({ mirror, node, sent }) {
    checkRemovable(node);
    mirror.remove(node);
    return [sent];
  },
  set({ mirror, node, sent }, values) {
    const changes = attributeChanges.set(readerOf(node), node.tag, values as Changes);
    mirror.setAttributes(node, changes);
    return [...(typeof changes.checked === "string" ? tick(mirror, node) : []), sent];
  },
  style({ mirror, node, sent }, values, replace) {
    mirror.setAttributes(node, attributeChanges.style(readerOf(node), node.tag, values as Changes, replace));
    return [sent];
  },
  class({ mirror, node, sent }, classes, add) {
    mirror.setAttributes(node, attributeChanges.class(readerOf(node), node.tag, classes, add));
    return [sent];
  },
  value: ({ mirror, node, sent }, value) => [...setValue(mirror, node, value as string), sent],
  focus: passOn,
  blur: passOn,
  trigger: passOn,
  select: passOn,
  reveal: passOn,
  next: passOn,
  animate: passOn,
};

/** Applies an operation whose targets are names. Throws, with the mirror unchanged, if it cannot apply. */
export function applyOperation(mirror: Mirror, operation: Operation): PatchOperation[] {
  const [name, target, ...rest] = operation;
  if (name === "title") return setTitle(mirror, target as string);
  if (name === "css") {
    const fresh = mirror.addCss(target);
    return fresh.length ? [fresh.length === target.length ? operation : ["css", fresh]] : [];
  }
  const mayBeAimed = name === "scroll" || name === "emit";
  const handler = (onElement as Partial<Record<string, unknown>>)[name] as Handler<unknown[]> | undefined;
  if (!handler && !(mayBeAimed && target !== null)) return [operation];

  const node = mirror.get(target as string);
  const address = mirror.addressOf(node);
  const sent = (address === target ? operation : [name, address, ...rest]) as ElementOperation;
  if (!handler || handler === passOn) return [sent];
  if (CODE_TAGS.has(node.tag) && name !== "remove" && name !== "move") throw unchangeable(node);
  return mirror.transaction.atomically(() => handler({ mirror, node, sent }, ...rest));
}

function readerOf(node: MirrorNode): (name: string) => string | null {
  return (name) => node.attribute(name) ?? null;
}

/** Recorded HTML as it will stand in a parent. Its bindings run in the browser, so each marker's list is empty. */
function fitted(recorded: string, parent: MirrorNode): Fragment {
  const { place } = parent;
  const html = withImpliedParents(recorded, ...place);
  checkFit(html, ...place);
  return { html, bindings: markersIn(html).map(() => []) };
}

function setTitle(mirror: Mirror, text: string): PatchOperation[] {
  const { head } = mirror;
  const html = escapeHtml(text);
  const title = head.children.find((child) => child.tag === "title");
  if (!title) return [insert(mirror, head, -1, { html: `<title>${html}</title>`, bindings: NO_BINDINGS })];
  mirror.setContent(title, { html, bindings: NO_BINDINGS });
  return [["text", mirror.addressOf(title), text]];
}
