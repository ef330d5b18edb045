// Random trees, and changed copies of them.
import { all, insert, type Node, parentOf, remove } from "./model.ts";

const TEXTS = ["a", "b c", " ", "\n", "\nline", "<i>&amp;", ' id="n1"', "é😀", "x\r\ny", "$c0"];
const FORMS = ["builder", "builder", "builder", "html", "raw", "interpolate", "own"];

/** For each kind of content, its elements as `tag:holds`. */
const GRAMMAR = {
  flow: "div:flow div:flow section:flow span:flow pre:flow x-y:flow ul:list ul:list table:sections svg:shapes select:options input:none br:none textarea:text div:editable template:flow script:code div:markdown",
  list: "li:flow",
  sections: "tbody:rows tbody:rows thead:rows",
  rows: "tr:cells",
  cells: "td:flow th:flow",
  shapes: "g:shapes circle:none text:text foreignObject:flow linearGradient:none",
  options: "option:text option:text optgroup:group",
  group: "option:text",
  editable: "b:text",
};
export const TAKES_TEXT = /^(flow|list|text|editable|shapes)$/;
export const isContainer = ({ tag, holds }: Node) =>
  tag !== "template" && (holds in GRAMMAR || holds === "text");

export class Trees {
  #state: number;
  #count = 0;
  /** Whether names and keys may repeat. */
  readonly #twins: boolean;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) | 1;
    this.#twins = seed % 3 === 0;
  }

  /** A whole number below `limit`. */
  below(limit: number) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  oneIn = (count: number) => this.below(count) === 0;
  pick = <T>(items: readonly T[]) => items[this.below(items.length)];
  text = () => this.pick(TEXTS);
  name = () => (this.#twins && this.oneIn(3) ? `n${this.below(4)}` : `n${++this.#count}`);

  content(holds: string, depth: number, withProbes = true): Node["children"] {
    return Array.from({ length: this.below(depth > 0 ? 5 : 2) }, () => {
      if (holds in GRAMMAR && depth > 0 && !this.oneIn(3)) return this.node(holds, depth - 1, withProbes);
      return TAKES_TEXT.test(holds) ? this.text() : "";
    });
  }

  node(needs: string, depth: number, withProbes = true): Node {
    const [tag, holds] = this.pick<string>(GRAMMAR[needs].split(" ")).split(":");
    const node: Node = { tag, holds, needs, attributes: {}, children: [], form: this.pick(FORMS) };
    if (holds === "markdown") {
      const em = { tag: "em", holds: "none", needs: "none", attributes: {}, children: [`w${this.below(3)}`] };
      const children = [{ ...em, tag: "p", children: [em] }, "\n"];
      return { ...node, holds: "flow", attributes: { id: this.name() }, children, form: "markdown" };
    }
    if (this.oneIn(2)) node.attributes.id = this.name();
    if (this.oneIn(3)) node.key = `k${this.#twins ? this.below(3) : ++this.#count}`;
    if (withProbes && tag !== "script" && this.oneIn(3)) node.probe = ++this.#count;
    if (holds === "editable") node.attributes.contenteditable = "true";
    if (tag === "option") node.attributes.value = `v${this.below(4)}`;
    if (tag === "input" && this.oneIn(2)) node.attributes.type = "checkbox";
    if (holds === "code") node.children = [`// <b id="n${this.below(3)}" data-toolips-on="x"></div>`];
    else {
      // Rows and options are only of use with something in them.
      const inner = /^(sections|rows|options)$/.test(holds) ? Math.max(depth, 1) : depth;
      node.children = this.content(holds, inner, withProbes && tag !== "template");
      if (this.oneIn(2)) this.#dress(node);
    }
    return node;
  }

  /** A copy of a tree with a few changes, and with new callbacks as a rebuilt tree has. */
  changed(original: Node, withProbes = true): Node {
    const root = structuredClone(original);
    for (let left = this.below(5); left > 0; left--) this.#change(root, this.pick(all(root)), withProbes);
    for (const node of all(root)) {
      if (node.probe) node.probe = withProbes ? ++this.#count : undefined;
      if (node.form !== "markdown" || this.oneIn(2)) node.form = this.pick(FORMS);
    }
    return root;
  }

  #dress({ tag, attributes }: Node) {
    const choice = this.below(4);
    if (choice === 0) attributes.class = this.pick(["a", "a b", "c"]);
    else if (choice === 1) attributes.style = this.pick(["color:red", "color:blue;order:2"]);
    else if (choice === 2 && tag === "input")
      attributes[attributes.type ? "checked" : "value"] = attributes.type ? "" : "typed";
    else if (choice === 2 && tag === "option") attributes.selected = "";
    else attributes["data-note"] = this.text();
  }

  #change(root: Node, node: Node, withProbes: boolean) {
    const choice = this.below(8);
    const { children } = node;
    if (node.holds === "code" || node.needs === "none") return;
    if (choice === 0) this.#dress(node);
    else if (choice === 1) for (const name of ["class", "style", "checked"]) delete node.attributes[name];
    else if (choice === 2 && /^(div|section|span|pre)$/.test(node.tag))
      node.tag = this.pick(["div", "section"]);
    else if (choice === 3) children.splice(this.below(children.length), 1);
    else if (choice === 4 && isContainer(node))
      children.splice(this.below(children.length + 1), 0, ...this.content(node.holds, 2, withProbes));
    else if (choice === 5) children.push(...children.splice(0, this.below(children.length)).reverse());
    else {
      const mover = this.pick(
        all(root)
          .slice(1)
          .filter(({ attributes }) => attributes.id),
      );
      const home = mover && this.pick(homesFor(root, mover));
      if (!home) return;
      const around = parentOf(root, mover);
      remove(root, mover);
      // Now and then a parent and its child change places.
      const [nest] = around !== root && mover.needs === around.needs ? homesFor(mover, around) : [];
      if (nest && this.oneIn(2)) {
        parentOf(root, around).children.push(mover);
        remove(root, around);
        nest.children.push(around);
      } else insert(home, this.below(3), [mover]);
    }
  }
}

/** The elements that could take another. */
export function homesFor(root: Node, node: Node) {
  const inside = all(node);
  return all(root).filter((home) => home.holds === node.needs && isContainer(home) && !inside.includes(home));
}
