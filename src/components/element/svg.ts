// Written by scripts/generate-tags.mjs.

import { SVG_TAGS } from "../html/svg-tags.ts";
import type { SvgProps } from "./attribute-types.ts";
import { type Builder, builder } from "./builder.ts";

type SvgBuilders = { readonly [Tag in (typeof SVG_TAGS)[number]]: Builder<Tag, SvgProps<Tag>> };

/**
 * Builds an `<svg>` element. The builders of the other SVG elements hang off it.
 *
 * @example
 * svg({ viewBox: "0 0 10 10" }, svg.circle({ cx: 5, cy: 5, r: 4 }));
 */
export const svg: Builder<"svg"> & SvgBuilders = Object.assign(
  builder("svg", true),
  Object.fromEntries(SVG_TAGS.map((tag) => [tag, builder(tag, true)])) as unknown as SvgBuilders,
);
