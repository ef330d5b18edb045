// Most elements have no attribute but a class, and a page repeats a few classes many times. So those start
// tags are escaped and joined once.
import { escapeHtml } from "./escape.ts";
import type { Tag } from "./nesting.ts";

const KEPT_LENGTH = 300;
const KEPT_STARTS = 5000;

/** A class as an attribute, and the whole start tag that has only that. */
export interface ClassedStart {
  readonly attributes: string;
  readonly start: string;
}

const filled = new Set<Tag>();
let kept = 0;

export function classedStart(tag: Tag, classes: string): ClassedStart {
  return tag.classed.get(classes) ?? addStart(tag, classes);
}

function addStart(tag: Tag, classes: string): ClassedStart {
  // `join` gives a flat string, which a render copies in one go.
  const attributes = [' class="', escapeHtml(classes), '"'].join("");
  const made = { attributes, start: [tag.open, attributes, ">"].join("") };
  if (classes.length > KEPT_LENGTH) return made;
  if (++kept > KEPT_STARTS) {
    for (const { classed } of filled) classed.clear();
    filled.clear();
    kept = 1;
  }
  filled.add(tag);
  // The key is a copy, since a slice of a larger text would keep all of that alive.
  tag.classed.set([...classes].join(""), made);
  return made;
}
