// The tree of an `html` template, read once for each call site.
import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
// The full build keeps every source that it has read for ever. This one keeps none.
import htmModule from "htm/mini";
import { ToolipsError } from "../../base/error.ts";
import { type Attribute, attributeOf, Verbatim } from "../html/attributes.ts";
import { CODE_TAGS, NEWLINE_TAGS, truthWords, UNPARSED_TAGS } from "../html/facts.ts";
import { type Tag, tagOf } from "../html/nesting.ts";
import { propFiller } from "./holes/attribute.ts";
import { conditionalFiller } from "./holes/conditional.ts";
import { scriptFiller, scriptLanguage } from "./holes/script.ts";
import { styleFiller } from "./holes/style.ts";
import { foldLineBreaks } from "./line-breaks.ts";
import { type Normalized, normalize } from "./normalize.ts";
import { type Filler, MARK, type Pieces, piecesOf, type Slot, unsafeHole, type Values } from "./pieces.ts";

/** Static text, the number of a value that is a child, or an element. */
export type TemplateNode = string | number | ElementNode;

/** A prop as typed. One with no value is `true`. */
export interface PropNode {
  readonly name: string;
  readonly value: Pieces | true;
  /** Set if the name has holes. It begins with three dots in a spread. */
  readonly named?: Pieces;
  /** Set if the element and the attribute are known, and the value has holes. */
  readonly fill?: (values: Values) => unknown;
  /** Set if they are known, and it has none. */
  readonly fixed?: string | true | Verbatim;
}

export interface ElementNode {
  readonly tag: Tag;
  readonly props: readonly PropNode[];
  readonly children: readonly TemplateNode[];
  /** The text of a `script` or `style`. */
  readonly code?: Filler;
  /** Whether it has no holes, at any depth. */
  readonly isStatic: boolean;
  readonly line: number | undefined;
}

/** An element whose tag is a hole. What it gives takes the place of the value numbered `index`. */
export interface CallNode {
  readonly index: number;
  readonly tag: Pieces;
  readonly props: readonly PropNode[];
  readonly children: readonly TemplateNode[];
}

/** All that is known of a call site. */
export interface Reading {
  readonly doctype: string;
  readonly roots: readonly TemplateNode[];
  /** The numbers of the values that are typed as children. */
  readonly children: readonly number[];
  /** Inner ones come first. */
  readonly calls: readonly CallNode[];
  /** The conditional comments. Each gives the text of the value numbered `index`. */
  readonly comments: readonly { readonly index: number; readonly fill: Filler }[];
}

/** An element as htm gives it. A string child is the number of a run of text. */
interface Typed {
  readonly tag: string;
  readonly props: Readonly<Record<string, string | true>> | null;
  readonly children: readonly (Typed | string)[];
}

type Nodes = TemplateNode[];

const HEAD_PART = /^(base|link|meta|script|style|template|title)$/;

// htm's types describe a CommonJS module, so its default export is mistyped under `nodenext`.
const htm = htmModule as unknown as (this: typeof typed, source: string[]) => Typed;

function typed(tag: string, props: Typed["props"], ...children: Typed["children"]): Typed {
  return { tag, props, children };
}

/** htm passes an element's children as arguments, so their number is bounded by the stack. */
function treeOf(source: string): Typed {
  try {
    return htm.call(typed, [`<top>${source}<//>`]);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const message = "An element of an html template has too many children. Give them as an array, in a hole.";
    throw new ToolipsError("TOO_LARGE", message, { cause });
  }
}

function decoded({ parts, slots }: Pieces, decode: (text: string) => string): Pieces {
  return { parts: parts.map((part) => decode(part)), slots };
}

/** What the author typed in full is trusted, as it is in a file. */
function fixedValue({ name, kind }: Attribute, value: Pieces | true): string | true | Verbatim {
  if (value === true) return kind === "plain" && truthWords(name) === undefined ? true : new Verbatim("");
  const text = value.parts[0] as string;
  return kind === "key" || kind === "value" || kind === "text" ? text : new Verbatim(text);
}

function readProps({ props }: Typed, tag?: Tag): PropNode[] {
  return Object.entries(props ?? {}).map(([given, typedValue]) => {
    const value = typedValue === true || decoded(piecesOf(typedValue), decodeHTMLAttribute);
    if (given.includes(MARK)) return { name: given, value, named: piecesOf(given) };
    if (tag === undefined) return { name: given, value };
    const attribute = attributeOf(given);
    const { name } = attribute;
    if (value === true || value.slots.length === 0)
      return { name, value, fixed: fixedValue(attribute, value) };
    return { name, value, fill: propFiller(tag.name, attribute, value) };
  });
}

function readCode(tag: Tag, props: readonly PropNode[], code: Pieces): Filler {
  if (tag.name === "style") return styleFiller(code);
  if (code.slots.length === 0) return () => code.parts[0] as string;
  const type = props.find(({ name }) => name === "type")?.value ?? true;
  const language = scriptLanguage(type === true ? "" : type.parts.join(MARK));
  if (language !== undefined) return scriptFiller(code, language);
  const place = "in a script whose type is not plainly JavaScript or JSON";
  throw unsafeHole(code.slots[0] as Slot, place, "For markup, use a <template>.");
}

function isFixed(node: TemplateNode): boolean {
  return typeof node === "object" ? node.isStatic : typeof node === "string";
}

/** Moves what is typed in `html`, beside its head and its body, to where a browser puts it. */
function sortRoot(nodes: Nodes, line: number, comments: ReadonlyMap<unknown, string>): Nodes {
  const [first, inHead, early, late]: [Nodes, Nodes, Nodes, Nodes] = [[], [], [], []];
  let head: ElementNode | undefined;
  let body: ElementNode | undefined;
  for (const node of nodes) {
    const name = typeof node === "object" ? node.tag.name : "";
    if (name === "head" && !head && !body) head = node as ElementNode;
    else if (name === "body" && !body) body = node as ElementNode;
    else if (node === " " && early.length + late.length === 0) continue;
    else if (body) late.push(node);
    else if (early.length === 0 && HEAD_PART.test(name)) inHead.push(node);
    else if (early.length > 0 || typeof node !== "number") early.push(node);
    else if (comments.has(node)) first.push(node);
    // This hole may hold the head or the body itself.
    else return nodes;
  }
  if ([...inHead, ...early, ...late].every((node) => comments.has(node))) return nodes;
  const around = (tag: string, typed: ElementNode | undefined, children: Nodes): ElementNode => ({
    ...(typed ?? { tag: tagOf(tag), props: [], line }),
    children,
    isStatic: typed?.isStatic !== false && children.every(isFixed),
  });
  if (head || inHead.length > 0) first.push(around("head", head, [...(head?.children ?? []), ...inHead]));
  return [...first, around("body", body, [...early, ...(body?.children ?? []), ...late])];
}

class Reader implements Reading {
  readonly doctype: string;
  readonly roots: TemplateNode[];
  readonly children: number[] = [];
  readonly calls: CallNode[] = [];
  readonly comments: Reading["comments"];
  readonly #normalized: Normalized;
  #elements = 0;

  constructor(marked: string) {
    this.#normalized = normalize(marked);
    const { source, doctype, comments } = this.#normalized;
    this.comments = [...comments].map(([index, text]) => ({
      index,
      fill: text.includes(MARK) ? conditionalFiller(piecesOf(text)) : () => text,
    }));
    this.roots = this.#readChildren(treeOf(source), false);
    const first = this.roots.find((root) => !comments.has(root as number) && root !== " ");
    this.doctype =
      doctype ||
      (typeof first === "object" && first.tag.name === "html" && comments.size > 0 ? "<!doctype html>" : "");
  }

  #textOf(child: Typed | string | undefined): string {
    return typeof child === "string" ? (this.#normalized.texts[Number(child)] as string) : "";
  }

  #readChildren(parent: Typed, inPre: boolean): TemplateNode[] {
    const name = parent.tag.toLowerCase();
    const keepsLines = inPre || NEWLINE_TAGS.has(name);
    return parent.children.flatMap((child, position, siblings): TemplateNode | TemplateNode[] => {
      if (typeof child !== "string") return this.#readElement(child, keepsLines);
      let text = this.#textOf(child);
      if (!keepsLines) {
        const [before, after] = [siblings[position - 1], siblings[position + 1]] as (Typed | undefined)[];
        text = foldLineBreaks(text, name, before?.tag, after?.tag);
      } else if (position === 0 && NEWLINE_TAGS.has(name)) text = text.replace(/^\n/, "");
      const { parts, slots } = decoded(piecesOf(text), decodeHTML);
      for (const { index } of slots) this.children.push(index);
      return parts.flatMap((part, at) => [part, slots[at]?.index ?? ""]).filter((node) => node !== "");
    });
  }

  #readElement(element: Typed, inPre: boolean): TemplateNode {
    const line = this.#normalized.lines[this.#elements++] ?? 1;
    if (element.tag.includes(MARK)) {
      const tag = piecesOf(element.tag);
      const { index } = tag.slots[0] as Slot;
      this.calls.push({
        index,
        tag,
        props: readProps(element),
        children: this.#readChildren(element, inPre),
      });
      return index;
    }
    const tag = tagOf(element.tag);
    const props = readProps(element, tag);
    const hasStaticProps = props.every(({ name, fill }) => !fill && !name.includes(MARK));
    if (CODE_TAGS.has(tag.name) && element.children.length > 0) {
      const code = piecesOf(this.#textOf(element.children[0]));
      const isStatic = hasStaticProps && code.slots.length === 0;
      return { tag, props, children: [], code: readCode(tag, props, code), isStatic, line };
    }
    const unread = UNPARSED_TAGS.has(tag.name) ? this.#textOf(element.children[0]) : MARK;
    if (!unread.includes(MARK)) {
      // A browser shows the text of an `xmp` as that of a `pre`, and ignores that of the others.
      const shown = tag.name === "xmp" && unread !== "";
      return {
        tag: shown ? tagOf("pre") : tag,
        props,
        children: shown ? [unread] : [],
        isStatic: hasStaticProps,
        line,
      };
    }
    let children = this.#readChildren(element, inPre);
    if (tag.name === "html") children = sortRoot(children, line, this.#normalized.comments);
    return { tag, props, children, isStatic: hasStaticProps && children.every(isFixed), line };
  }
}

/** Reads a marked template. */
export function readTemplate(marked: string): Reading {
  return new Reader(marked);
}
