// Most elements have no attribute but a class, and a page repeats a few classes many times. So those start
// tags are escaped and joined once.

import { compact } from "../../base/compact.ts";
import { escapeHtml } from "../html/escape.ts";
import type { ClassedStart, Tag } from "../html/nesting.ts";

const KEPT_LENGTH = 300;
const KEPT_STARTS = 5000;

const filled = new Set<Tag>();
let kept = 0;

export function classedStart(tag: Tag, classes: string): ClassedStart {
  return tag.classed.get(classes) ?? addStart(tag, classes);
}

function addStart(tag: Tag, classes: string): ClassedStart {
  const attributes = compact(` class="${escapeHtml(classes)}"`);
  const own = compact(classes);
  const made = { attributes, start: compact(`${tag.open}${attributes}>`), props: { class: own } };
  if (classes.length > KEPT_LENGTH) return made;
  if (++kept > KEPT_STARTS) {
    for (const { classed } of filled) classed.clear();
    filled.clear();
    kept = 1;
  }
  filled.add(tag);
  tag.classed.add(own, made);
  return made;
}
