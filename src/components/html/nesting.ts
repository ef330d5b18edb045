// Which element may stand in which, by the rules of the HTML parser. An element's ancestors are summed
// up in a number, `within`, so that the check for an element that fits is a single AND.

import { compact } from "../../base/compact.ts";
import { describe, ToolipsError } from "../../base/error.ts";
import { QuickMap } from "../../base/quick-map.ts";
import {
  CODE_TAGS,
  INTEGRATION_TAGS,
  NEWLINE_TAGS,
  TEXT_TAGS,
  UNPARSED_TAGS,
  VOID_TAGS,
  words,
} from "./facts.ts";
import { CAMEL_TAGS } from "./svg-case.ts";

// What the parent is. None of these is set at the top, where any element may stand.
const FLOW = 1 << 0;
export const TABLE = 1 << 1;
export const SECTION = 1 << 2;
const ROW = 1 << 3;
const COLUMNS = 1 << 4;
const SELECT = 1 << 5;
const OPTGROUP = 1 << 6;
export const HEAD = 1 << 7;
const ROOT = 1 << 8;
export const TEXT_ONLY = 1 << 9;
export const SVG = 1 << 10;
export const MATH = 1 << 11;
const HEADING = 1 << 12;
const OPTION = 1 << 13;
const RUBY_PART = 1 << 14;
const PARENT = (1 << 15) - 1;
// Which ancestors are open.
const IN_P = 1 << 15;
const IN_A = 1 << 16;
const IN_BUTTON = 1 << 17;
const IN_NOBR = 1 << 18;
const IN_FORM = 1 << 19;
const IN_LI = 1 << 20;
const IN_DD = 1 << 21;
const IN_RUBY = 1 << 22;
const IN_NOSCRIPT = 1 << 23;
/** Inside a `template` or `noscript`, whose children are not on the page. */
export const INERT = 1 << 24;

export const FOREIGN = SVG | MATH;
/** Parents that would eject text other than white space. */
export const NO_TEXT = TABLE | SECTION | ROW | COLUMNS | HEAD | ROOT;

const ANCESTORS = { p: IN_P, a: IN_A, button: IN_BUTTON, nobr: IN_NOBR, form: IN_FORM, li: IN_LI };
const OPENS: Record<string, number> = {
  ...ANCESTORS,
  dd: IN_DD,
  dt: IN_DD,
  ruby: IN_RUBY,
  noscript: IN_NOSCRIPT | INERT,
  template: INERT,
};
const PARENT_KINDS: Record<string, number> = {
  table: TABLE,
  thead: SECTION,
  tbody: SECTION,
  tfoot: SECTION,
  tr: ROW,
  colgroup: COLUMNS,
  select: SELECT,
  head: HEAD,
  html: ROOT,
  svg: SVG,
  math: MATH,
};
const ANYWHERE = FLOW | TABLE | SECTION | ROW | HEAD;
const ALLOWED_PARENTS: Record<string, number> = {
  caption: TABLE,
  colgroup: TABLE,
  thead: TABLE,
  tbody: TABLE,
  tfoot: TABLE,
  tr: SECTION,
  td: ROW,
  th: ROW,
  col: COLUMNS,
  html: 0,
  head: ROOT,
  body: ROOT,
  image: 0,
  option: FLOW | SELECT | OPTGROUP,
  optgroup: FLOW | SELECT,
  hr: FLOW | SELECT,
  style: ANYWHERE,
  script: ANYWHERE | SELECT | OPTGROUP,
  template: ANYWHERE | SELECT | OPTGROUP | COLUMNS,
};
const HEAD_TAGS = words("base basefont bgsound link meta noframes noscript title");
const BLOCKS =
  "article aside blockquote center dd details dir dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr li listing main menu nav ol pre section summary table ul xmp";
const CLOSES_P = words(`${BLOCKS} address dialog div p search`);
const MARKERS = "applet caption marquee object td template th";
const ENDS_FORMATTING = words(MARKERS);
const ENDS_SCOPE = words(`${MARKERS} table`);
const ENDS_LIST_ITEM = words(`${BLOCKS} ${MARKERS} button noscript`);
const IMPLIES_END = words("dd dt li optgroup option p rb rp rt rtc");
const LEAVES_FOREIGN = words(
  "b big blockquote body center code dd div dl dt em font h1 h2 h3 h4 h5 h6 head i li listing menu nobr ol p pre ruby s small span strike strong sub sup table tt u ul var",
);
const MATH_MARKS = words("mglyph malignmark");
const SCOPED = IN_P | IN_BUTTON | IN_NOBR | IN_RUBY;
const TAG_NAME = /^[a-z][\w.:\u00b7-\ud7ff-]*$/i;

/** What the serializer knows about a tag name. */
export interface Tag {
  readonly name: string;
  /** The start tag without its attributes and its closing bracket. */
  readonly open: string;
  /** The whole start tag of an element without attributes. */
  readonly start: string;
  readonly close: string;
  /** The start tags that have only a class, by that class. See `start-tag.ts`. */
  readonly classed: QuickMap<ClassedStart>;
  /** Made by an SVG builder. */
  readonly svg: boolean;
  readonly isVoid: boolean;
  /** Whether it is a `script` or a `style`. */
  readonly isCode: boolean;
  /** Whether text alone in it is written with no rule of its own. */
  readonly takesText: boolean;
  /** Whether its children are written with no rule of their own. */
  readonly plain: boolean;
  /** The bits of `within` that call for a closer look. */
  readonly conflicts: number;
  readonly keeps: number;
  readonly sets: number;
}

const known = [new Map<string, Tag>(), new Map<string, Tag>()] as const;

/** Whether `tagOf` takes this name. */
export function isTagName(name: unknown): name is string {
  return typeof name === "string" && TAG_NAME.test(name) && !/^(plaintext|frame|frameset)$/i.test(name);
}

/** Looks up a tag, spelt as a parser would spell it. */
export function tagOf(name: string, svg = false): Tag {
  const cache = known[svg ? 1 : 0];
  let tag = cache.get(name);
  if (tag === undefined) {
    if (!isTagName(name)) {
      throw new ToolipsError(
        "BAD_TAG",
        `${describe(name)} cannot be a tag name. Use a letter followed by letters, digits or hyphens; plaintext and frames are not supported.`,
      );
    }
    const lower = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const camel = CAMEL_TAGS.get(lower);
    tag = describeTag(camel ?? lower, svg || camel !== undefined);
    if (cache.size < 2000) cache.set(name, tag);
  }
  return tag;
}

function describeTag(name: string, svg: boolean): Tag {
  const own = <T>(table: Record<string, T>): T | undefined =>
    Object.hasOwn(table, name) ? table[name] : undefined;
  const isHeading = /^h[1-6]$/.test(name);
  const textOnly = CODE_TAGS.has(name) || TEXT_TAGS.has(name) || UNPARSED_TAGS.has(name);
  const parents = own(ALLOWED_PARENTS) ?? (HEAD_TAGS.has(name) ? FLOW | HEAD : FLOW);
  let conflicts = PARENT & ~(parents | HEADING | OPTION | RUBY_PART);
  conflicts |= (own(OPENS) ?? 0) & ~(IN_RUBY | INERT);
  if (CLOSES_P.has(name)) conflicts |= IN_P;
  if (isHeading) conflicts |= HEADING;
  if (name === "option" || name === "optgroup") conflicts |= OPTION;
  if (/^r(b|p|t|tc)$/.test(name)) conflicts |= RUBY_PART;

  let sets = (own(PARENT_KINDS) ?? (textOnly ? TEXT_ONLY : FLOW)) | (own(OPENS) ?? 0);
  if (isHeading) sets |= HEADING;
  if (name === "option") sets |= OPTION;
  if (IMPLIES_END.has(name)) sets |= RUBY_PART;

  let ends = PARENT;
  if (ENDS_SCOPE.has(name)) ends |= SCOPED;
  if (name === "button" || name === "select") ends |= IN_P;
  if (ENDS_FORMATTING.has(name)) ends |= IN_A;
  if (ENDS_LIST_ITEM.has(name)) ends |= IN_LI | IN_DD;
  if (name === "template") ends |= IN_FORM;

  const isVoid = VOID_TAGS.has(name);
  const special =
    isVoid ||
    textOnly ||
    NEWLINE_TAGS.has(name) ||
    /^(html|noscript|template|select|opt(ion|group))$/.test(name);
  const foreign = svg && name !== "svg";
  const plain = !special && !foreign && !MATH_MARKS.has(name);
  return {
    name,
    open: compact(`<${name}`),
    start: compact(`<${name}>`),
    classed: new QuickMap(32),
    close: isVoid ? "" : compact(`</${name}>`),
    svg,
    isVoid,
    isCode: CODE_TAGS.has(name),
    takesText: plain || name === "option",
    plain,
    conflicts: foreign ? PARENT : conflicts,
    keeps: ~ends,
    sets,
  };
}

/** Stands for the parent of what is rendered on its own. */
export const TOP: Tag = describeTag("top", false);

/** Whether an element is SVG or MathML where it stands, so that HTML's rules for its name do not hold. */
export function isForeign(tag: Tag, within: number): boolean {
  return (within & FOREIGN) !== 0 || tag.svg;
}

/** Checks that `tag` may stand here, and gives the `within` of its children. */
export function enter(tag: Tag, parent: Tag, within: number): number {
  const { name } = tag;
  // These two stay MathML even inside the MathML elements whose other children are HTML.
  if (MATH_MARKS.has(name) && /^m([inos]|text)$/.test(parent.name)) return (within & ~PARENT) | TEXT_ONLY;
  if (within & FOREIGN || (tag.svg && name !== "svg")) {
    if (within & PARENT & ~FOREIGN) throw misplaced(name, parent.name, "It needs an <svg> around it.");
    if (tag.isVoid || LEAVES_FOREIGN.has(name)) {
      throw misplaced(name, parent.name, "Put HTML in a <foreignObject>.");
    }
    const space = within & MATH && !(name === "svg" && parent.name === "annotation-xml") ? MATH : SVG;
    const outer = within & ~PARENT;
    if (CODE_TAGS.has(name)) return outer | TEXT_ONLY;
    const integrates = INTEGRATION_TAGS.has(name) && name.startsWith("m") === (space === MATH);
    return integrates ? (outer & ~(SCOPED | IN_LI | IN_DD)) | FLOW : outer | space;
  }
  let clash = within & tag.conflicts;
  if (!(within & IN_RUBY) || (parent.name === "rtc" && /^r[pt]$/.test(name))) clash &= ~RUBY_PART;
  if (clash & PARENT) throw misplaced(name, parent.name);
  if (clash) {
    const open = Object.entries(OPENS).filter(([, bits]) => bits & clash);
    throw misplaced(name, open.map(([ancestor]) => ancestor).join("> or <"));
  }
  if (within & HEAD) {
    if (parent.name === "noscript" && !/^(link|meta|style)$/.test(name)) throw misplaced(name, "noscript");
    if (name === "noscript") return (within & ~PARENT) | (tag.sets & ~PARENT) | HEAD;
  }
  if (within & (SELECT | OPTGROUP)) {
    if (name === "option") return (within & ~PARENT) | TEXT_ONLY;
    if (name === "optgroup") return (within & ~PARENT) | OPTGROUP;
  }
  return (within & tag.keeps) | tag.sets;
}

/** The element that a parser would put between a parent and this child, as `tbody` around a row. */
export function impliedParent(child: string, within: number): string | undefined {
  const isCell = child === "td" || child === "th";
  if (within & SECTION) return isCell ? "tr" : undefined;
  if (!(within & TABLE)) return undefined;
  if (child === "col") return "colgroup";
  return isCell || child === "tr" ? "tbody" : undefined;
}

/** The parent and `within` that an element has once a parser has put its implied parents around it. */
export function impliedPlace(child: string, parent: Tag, within: number): [Tag, number] {
  const implied = impliedParent(child, within);
  if (implied === undefined) return [parent, within];
  return impliedPlace(child, tagOf(implied), enter(tagOf(implied), parent, within));
}

/** The parent that an element needs in order to be parsed at all, as `tr` for a cell. */
export function neededParent(child: string): string | undefined {
  const parents = Object.hasOwn(ALLOWED_PARENTS, child) ? ALLOWED_PARENTS[child] : undefined;
  return { [TABLE]: "table", [SECTION]: "tbody", [ROW]: "tr", [COLUMNS]: "colgroup" }[parents ?? 0];
}

/** The `within` of children that `tag` would have, had it no ancestors but those of `within`. */
export function asParent(tag: Tag, within: number): number {
  return (within & ~PARENT) | (tag.sets & PARENT);
}

/** The error for an element or text that a browser would not leave where it was put. */
export function misplaced(child: string, parent: string, advice = "Change one of the two."): ToolipsError {
  const what = child === "#text" ? "Text" : `<${child}>`;
  return new ToolipsError(
    "BAD_NESTING",
    `${what} cannot stand inside <${parent}>: a browser would build another tree than this one. ${advice}`,
  );
}

/** What the elements of one tag that have only one same class share. */
export interface ClassedStart {
  readonly attributes: string;
  readonly start: string;
  readonly props: { readonly class: string };
}
