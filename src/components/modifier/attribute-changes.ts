// What the attribute operations do, as functions on text. The mirror and the client share this file,
// which is why they agree.
import { mergeInlineStyle } from "../css/value.ts";
import { safeAttribute } from "../html/url.ts";
import { classesIn, editClasses } from "./classes.ts";

/** New values by attribute. `null` removes one. */
export type Changes = Record<string, string | null>;
/** Reads an element's present attributes. */
export type ReadAttribute = (name: string) => string | null;

/** The changes that each attribute operation makes to an element of some tag. */
export const attributeChanges = {
  set(present: ReadAttribute, tag: string, attributes: Changes): Changes {
    const read: ReadAttribute = (name) => (name in attributes ? (attributes[name] ?? null) : present(name));
    const changes = { ...attributes };
    // A meta's content may become a refresh through its other attributes, so it is checked again.
    if (tag === "meta" && read("content") !== null) changes.content = read("content");
    for (const [name, value] of Object.entries(changes)) {
      if (value !== null) changes[name] = safeAttribute(tag, name, value, read);
    }
    return changes;
  },

  style(read: ReadAttribute, _tag: string, declarations: Changes, replace?: boolean): Changes {
    return { style: mergeInlineStyle(replace ? null : read("style"), Object.entries(declarations)) };
  },

  class(read: ReadAttribute, _tag: string, classes: readonly string[], add?: boolean): Changes {
    const present = classesIn(read("class"));
    const added = classes.filter((name) => add ?? !present.includes(name));
    const removed = classes.filter((name) => !added.includes(name));
    return { class: editClasses(read("class"), added, removed) };
  },
};
