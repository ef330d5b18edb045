import { SVG_TAGS } from "./svg-tags.ts";

/** The tags, in lower case, that SVG has and HTML lacks. */
export const SVG_ONLY = new Set(
  SVG_TAGS.map((tag) => tag.toLowerCase()).filter((tag) => !/^(a|script|style|title)$/.test(tag)),
);
