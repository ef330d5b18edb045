import { isSheet } from "../css/sheet.ts";
import { isText } from "../element/props.ts";
import type { Content } from "../element/servable.ts";
import { attributeOf, attributeText } from "../html/attributes.ts";
import { misplaced, type Tag } from "../html/nesting.ts";
import { type Outline, outlineFrom } from "../render/outline.ts";
import { lister, type PartMaker } from "./attempts.ts";
import { compile, styleSlot } from "./compile.ts";
import type { ElementNode, TemplateNode } from "./nodes.ts";
import { MARK, piecesOf, type Values } from "./pieces.ts";
import type { Program } from "./program.ts";
import { labelOf, selected, type Variant, valueReader, variantOf, withProp } from "./variants.ts";

/** The values of a Shape that may hold Servables or callbacks, by their numbers. */
interface Holes {
  readonly children: number[];
  /** Those of event attributes, spreads, and props whose name is a hole. */
  readonly props: number[];
  /** For each of both, the elements around it that may have a name or a key or mean something to a view, without their children. */
  readonly around: (readonly ElementNode[])[];
}

/** The forms that an option has in a select with a value. */
interface OptionForms {
  readonly valueIn: (values: Values) => unknown;
  readonly chosen: Shape;
  readonly other: Shape;
}

interface Group {
  readonly optionsIn: (values: Values) => Content[];
  readonly shape: Shape;
}

/** Some nodes of a call site, with a Program for each kind of place that they have been written in. */
export class Shape {
  readonly roots: readonly TemplateNode[];
  readonly doctype: string;
  readonly outline: Outline | undefined;
  /** Why it was made from another Shape, if it was. Such a one is spelt as builders spell it. */
  readonly role: "keyed" | "option" | undefined;
  readonly #programs = new Map<number, Program>();
  /** The numbers of the values that are the whole of a `style` attribute. */
  readonly #styles: readonly number[];
  #holes: Holes | undefined;
  #snapshots: Set<number> | undefined;
  // Made on first use, and null where there is none.
  #variant: Variant | null | undefined;
  #option: OptionForms | null | undefined;
  #keyed: Shape | undefined;
  #group: Group | undefined;
  #lastPlace = -1;
  #lastProgram: Program | undefined;

  constructor(roots: readonly TemplateNode[], doctype = "", role?: Shape["role"]) {
    this.role = role;
    this.roots = roots;
    this.#styles = stylesIn(roots);
    const first = roots[0];
    const isRoot = typeof first === "object" && first.tag.name === "html";
    this.doctype = doctype || (isRoot ? "<!doctype html>" : "");
    this.outline = this.doctype ? undefined : outlineOfRoots(roots);
  }

  get holes(): Holes {
    this.#holes ??= holesIn(this.roots, { children: [], props: [], around: [] }, []);
    return this.#holes;
  }

  /** The numbers of the values that stand among elements. */
  get snapshots(): ReadonlySet<number> {
    this.#snapshots ??= new Set(childrenIn(this.roots));
    return this.#snapshots;
  }

  /** Its element, if it is just one and that can be changed without Components. */
  get variant(): Variant | undefined {
    if (this.#variant === undefined) {
      const [root] = this.roots;
      const isOne = this.roots.length === 1 && typeof root === "object" && this.doctype === "";
      this.#variant = (isOne && variantOf(root)) || null;
    }
    return this.#variant ?? undefined;
  }

  /** The variant with a key. That follows the call site's own values, so `index` is the same each time. */
  keyedBy(index: number): Shape {
    this.#keyed ??= new Shape([withProp((this.variant as Variant).node, "key", index)], "", "keyed");
    return this.#keyed;
  }

  /** The Shape that writes this option in a select whose value is `chosen`, if no Component is needed. */
  asOption(chosen: string, values: Values): Shape | undefined {
    const { variant } = this;
    if (variant === undefined) return undefined;
    if (this.#option === undefined) this.#option = optionForms(variant.node);
    const option = this.#option;
    if (option === null) return undefined;
    const value = option.valueIn(values);
    if (!isText(value)) return undefined;
    return `${value}` === chosen ? option.chosen : option.other;
  }

  /** If it is an optgroup: what lists its options, and the Shape that takes them as the value numbered `index`. */
  asGroup(partOf: PartMaker, index: number): Group | undefined {
    const node = this.variant?.node;
    if (node?.tag.name !== "optgroup") return undefined;
    this.#group ??= {
      optionsIn: lister(node.children, partOf),
      shape: new Shape([{ ...node, children: [index], isStatic: false }], "", "option"),
    };
    return this.#group;
  }

  /** The Program that can write these values. */
  programFor(parent: Tag, within: number, partOf: PartMaker, isLive: boolean, values: Values): Program {
    let hasSheets = false;
    for (let at = 0; at < this.#styles.length; at++)
      hasSheets ||= isSheet(values[this.#styles[at] as number]);
    const place = within * 4 + (hasSheets ? 2 : 0) + (isLive ? 1 : 0);
    if (place !== this.#lastPlace) {
      if (this.doctype && within !== 0) throw misplaced("html", parent.name, "A document must be outermost.");
      this.#lastProgram =
        this.#programs.get(place) ??
        compile(isLive ? "" : this.doctype, this.roots, parent, within, {
          partOf,
          isLive,
          hasSheets,
          likeBuilders: isLive || this.role !== undefined,
        });
      this.#programs.set(place, this.#lastProgram);
      this.#lastPlace = place;
    }
    return this.#lastProgram as Program;
  }
}

function optionForms(node: ElementNode): OptionForms | null {
  if (node.tag.name !== "option" || node.props.some(({ name }) => name === "selected")) return null;
  const valueIn = valueReader(node) ?? ((values: Values) => labelOf(node.children, values));
  return {
    valueIn,
    chosen: new Shape([selected(node)], "", "option"),
    other: new Shape([node], "", "option"),
  };
}

function outlineOfRoots(roots: readonly TemplateNode[]): Outline | undefined {
  if (roots.some((root) => typeof root === "number")) return undefined;
  const first = roots.find((root) => typeof root === "object");
  const top = (roots as (string | ElementNode)[]).map((root) => (typeof root === "string" ? root : root.tag));
  return outlineFrom(top, first && nameOf(first));
}

function nameOf({ props }: ElementNode): Outline["name"] {
  const id = props.findLast(({ name }) => name === "id");
  if (id?.fill || props.some(({ name }) => name.includes(MARK))) return null;
  return attributeText(attributeOf("id"), id?.fixed) || undefined;
}

function childrenIn(nodes: readonly TemplateNode[]): number[] {
  return nodes.flatMap((node) =>
    typeof node === "object" ? childrenIn(node.children) : typeof node === "number" ? node : [],
  );
}

function stylesIn(nodes: readonly TemplateNode[]): number[] {
  return nodes.flatMap((node) =>
    typeof node === "object" ? [styleSlot(node)?.index ?? [], stylesIn(node.children)].flat() : [],
  );
}

function holesIn(nodes: readonly TemplateNode[], holes: Holes, outer: readonly ElementNode[]): Holes {
  const add = (kind: "children" | "props", index: number, around: readonly ElementNode[]): void => {
    holes[kind].push(index);
    holes.around[index] = around;
  };
  for (const node of nodes) {
    if (typeof node === "number") add("children", node, outer);
    if (typeof node !== "object") continue;
    const props = node.props.filter(({ name }) => /^(id|key|value)$/.test(name) || name.includes(MARK));
    const counts = props.length > 0 || /^(select|template|noscript)$/.test(node.tag.name);
    const around = counts ? [...outer, { ...node, props, children: [] }] : outer;
    for (const { name, value } of node.props) {
      if (!name.includes(MARK) && !name.startsWith("on") && name !== "children") continue;
      const slots = [...piecesOf(name).slots, ...(value === true ? [] : value.slots)];
      for (const { index } of slots) add(name === "children" ? "children" : "props", index, around);
    }
    holesIn(node.children, holes, around);
  }
  return holes;
}
