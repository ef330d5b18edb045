// What operations do to the overlay, as they will to the element in the browser. `operations.ts` says which
// operation has which. Each runs after the mirror has changed.
import {
  attributeChanges,
  type Changes,
  type ReadAttribute,
} from "../../components/modifier/attribute-changes.ts";
import type { ElementOperations, PlaybackChanges } from "../../components/modifier/operations.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { namesIn } from "../mirror/scan.ts";
import { hasOpenAttribute, isTextField, valueIn } from "../mirror/values.ts";
import type { Overlay } from "./overlay.ts";

interface Subject {
  readonly overlay: Overlay;
  readonly name: string;
  readonly node: MirrorNode;
}

export type OverlayEffect<Arguments extends unknown[]> = (subject: Subject, ...rest: Arguments) => void;

function dropValue({ overlay, name }: Subject): void {
  overlay.dropEntry(name);
}

function dropContent({ overlay, name }: Subject): void {
  overlay.prune();
  overlay.dropContent(name);
}

/** Changes the overlay's copy of an attribute, if a client callback has made one. */
function changeAttribute(
  { overlay, name }: Subject,
  attribute: string,
  changesOf: (read: ReadAttribute) => Changes,
): void {
  const attributes = overlay.get(name)?.attributes;
  if (!attributes || !(attribute in attributes)) return;
  const changes = changesOf((one) => attributes[one] ?? null);
  overlay.amend(name, (state) => ({ ...state, attributes: { ...attributes, ...changes } }));
}

export const inOverlay = {
  text(subject) {
    dropContent(subject);
    if (subject.overlay.get(subject.name) && isTextField(subject.node)) dropValue(subject);
  },
  children: dropContent,
  move({ overlay, name, node }) {
    overlay.amend(name, (state) => ({ ...state, gone: false }));
    overlay.carry(namesIn(node.html));
  },
  remove: ({ overlay }) => overlay.prune(),
  set({ overlay, name, node }, values) {
    if ("open" in values && hasOpenAttribute(node)) overlay.assume(name, { open: values.open !== null });
    overlay.carry([name]);
    overlay.amend(name, (state) => {
      const kept = Object.entries(state.attributes ?? {}).filter(([attribute]) => !(attribute in values));
      const ticked = "checked" in values ? { checked: values.checked !== null } : null;
      const muted = "muted" in values ? { muted: values.muted !== null } : null;
      return { ...state, attributes: Object.fromEntries(kept), ...ticked, ...muted };
    });
  },
  value: dropValue,
  style: (subject, values, replace) =>
    changeAttribute(subject, "style", (read) => attributeChanges.style(read, "", values as Changes, replace)),
  class: (subject, classes, add) =>
    changeAttribute(subject, "class", (read) => attributeChanges.class(read, "", classes, add)),
  select: ({ overlay, name, node }, _start, end) =>
    overlay.amend(name, (state) => ({
      ...state,
      caret: Math.min(end, (state.value ?? valueIn(node)).length),
    })),
  showModal: ({ overlay, name }) => overlay.assume(name, { open: true }),
  showPopover: ({ overlay, name }) => overlay.assume(name, { open: true }),
  close: ({ overlay, name }) => overlay.assume(name, { open: false }),
  playback: ({ overlay, name }, changes) => overlay.assume(name, changes as PlaybackChanges<never>),
} satisfies { [Name in keyof ElementOperations]?: OverlayEffect<ElementOperations[Name]> };
