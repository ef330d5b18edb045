// Written by scripts/generate-tags.mjs.
import type { SvgProps } from "./attribute-types.ts";
import { type Builder, builder } from "./builder.ts";

const TAGS = [
  "a",
  "animate",
  "animateMotion",
  "animateTransform",
  "circle",
  "clipPath",
  "defs",
  "desc",
  "ellipse",
  "feBlend",
  "feColorMatrix",
  "feComponentTransfer",
  "feComposite",
  "feConvolveMatrix",
  "feDiffuseLighting",
  "feDisplacementMap",
  "feDistantLight",
  "feDropShadow",
  "feFlood",
  "feFuncA",
  "feFuncB",
  "feFuncG",
  "feFuncR",
  "feGaussianBlur",
  "feImage",
  "feMerge",
  "feMergeNode",
  "feMorphology",
  "feOffset",
  "fePointLight",
  "feSpecularLighting",
  "feSpotLight",
  "feTile",
  "feTurbulence",
  "filter",
  "foreignObject",
  "g",
  "image",
  "line",
  "linearGradient",
  "marker",
  "mask",
  "metadata",
  "mpath",
  "path",
  "pattern",
  "polygon",
  "polyline",
  "radialGradient",
  "rect",
  "script",
  "set",
  "stop",
  "style",
  "switch",
  "symbol",
  "text",
  "textPath",
  "title",
  "tspan",
  "use",
  "view",
] as const;

type SvgBuilders = { readonly [Tag in (typeof TAGS)[number]]: Builder<Tag, SvgProps<Tag>> };

/**
 * Builds an `<svg>` element. The builders of the other SVG elements hang off it.
 *
 * @example
 * svg({ viewBox: "0 0 10 10" }, svg.circle({ cx: 5, cy: 5, r: 4 }));
 */
export const svg: Builder<"svg"> & SvgBuilders = Object.assign(
  builder("svg", true),
  Object.fromEntries(TAGS.map((tag) => [tag, builder(tag, true)])) as unknown as SvgBuilders,
);
