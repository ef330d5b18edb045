// Writes the attribute names and the builders from the standards' own lists. Run it after updating
// html-element-attributes or svg-element-attributes, and commit the result.
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { htmlElementAttributes } from "html-element-attributes";
import { svgElementAttributes } from "svg-element-attributes";
import { BOOLEAN_ATTRIBUTES } from "../src/components/html/facts.ts";

const HTML =
  `a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption cite
code col colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer form
h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map mark menu meta
meter nav noscript object ol optgroup option output p picture pre progress q rp rt ruby s samp script search section
select slot small source span strong style sub summary sup table tbody td template textarea tfoot th thead time
title tr track u ul var video wbr`.split(/\s+/);
const WITHOUT_BUILDER = ["html", "style", "var"];
const OBSOLETE_SVG =
  /^(alt|audio|canvas|color-|cursor|font|glyph|handler|.kern|iframe|listener|missing|prefetch|solid|tbreak|textArea|tref|unknown|video|animation|animateColor|discard|\*)/;
const ROLES =
  `alert alertdialog application article banner blockquote button caption cell checkbox code columnheader
combobox complementary contentinfo definition deletion dialog document emphasis feed figure form generic graphics-document
graphics-object graphics-symbol grid gridcell group heading img insertion link list listbox listitem log main marquee math
menu menubar menuitem menuitemcheckbox menuitemradio meter navigation none note option paragraph presentation progressbar
radio radiogroup region row rowgroup rowheader scrollbar search searchbox separator slider spinbutton status strong
subscript superscript switch tab table tablist tabpanel term textbox time timer toolbar tooltip tree treegrid
treeitem`.split(/\s+/);

const union = (names) => [...new Set(names)].map((name) => JSON.stringify(name)).join(" | ") || "never";
const svgTags = Object.keys(svgElementAttributes).filter((tag) => !OBSOLETE_SVG.test(tag));
const presentation = svgElementAttributes.g.filter((name) => svgElementAttributes.stop.includes(name));
const svgGlobal = [
  ...svgElementAttributes["*"],
  ...presentation,
  "transform",
  "transform-origin",
  "vector-effect",
  "paint-order",
  "xmlns",
  "xlink:href",
];
const extra = { input: ["capture"], button: ["command", "commandfor"] };
const table = (tags, namesOf) =>
  tags.map((tag) => `${JSON.stringify(tag)}: ${union(namesOf(tag))};`).join("\n");
const HEADER = "// Written by scripts/generate-tags.mjs.\n";

const files = {
  "src/components/element/attribute-names.ts": `${HEADER}// biome-ignore-all format: a line for each element reads better than a line for each name

export type GlobalAttribute = ${union([...htmlElementAttributes["*"], "part", "exportparts"])};
export type BooleanAttribute = ${union(BOOLEAN_ATTRIBUTES)};
export type AriaRole = ${union(ROLES)};
export type SvgGlobalAttribute = ${union(svgGlobal)};

export interface HtmlAttributeNames {
${table(HTML, (tag) => [...(htmlElementAttributes[tag] ?? []), ...(extra[tag] ?? [])])}
}

export interface SvgAttributeNames {
${table(svgTags, (tag) => svgElementAttributes[tag].filter((name) => !svgGlobal.includes(name)))}
}
`,
  "src/components/element/tags.ts": `${HEADER}import { type Builder, builder } from "./builder.ts";

${HTML.filter((tag) => !WITHOUT_BUILDER.includes(tag))
  .map(
    (tag) =>
      `/** Builds a \`<${tag}>\` element. */\nexport const ${tag}: Builder<"${tag}"> = builder("${tag}");`,
  )
  .join("\n")}
`,
  "src/components/html/svg-tags.ts": `${HEADER}
/** The elements that may stand inside an \`<svg>\`. */
export const SVG_TAGS = ${JSON.stringify(svgTags.filter((tag) => tag !== "svg"))} as const;
`,
  "src/components/element/svg.ts": `${HEADER}import type { SvgProps } from "./attribute-types.ts";
import { type Builder, builder } from "./builder.ts";
import { SVG_TAGS } from "../html/svg-tags.ts";

type SvgBuilders = { readonly [Tag in (typeof SVG_TAGS)[number]]: Builder<Tag, SvgProps<Tag>> };

/**
 * Builds an \`<svg>\` element. The builders of the other SVG elements hang off it.
 *
 * @example
 * svg({ viewBox: "0 0 10 10" }, svg.circle({ cx: 5, cy: 5, r: 4 }));
 */
export const svg: Builder<"svg"> & SvgBuilders = Object.assign(
  builder("svg", true),
  Object.fromEntries(SVG_TAGS.map((tag) => [tag, builder(tag, true)])) as unknown as SvgBuilders,
);
`,
};

for (const [path, text] of Object.entries(files)) writeFileSync(path, text);
execSync(`npx biome check --write ${Object.keys(files).join(" ")}`, { stdio: "inherit" });
