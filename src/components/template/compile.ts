// Turns a template's tree into a Program, for one kind of place. Nesting is checked here, once.
import { attributeOf, writeAttribute } from "../html/attributes.ts";
import { UNPARSED_TAGS, words } from "../html/facts.ts";
import { enter, NO_TEXT, type Tag } from "../html/nesting.ts";
import { Output } from "../render/output.ts";
import { write } from "../render/serialize.ts";
import { compileAttribute } from "./attribute-holes.ts";
import { buildElement } from "./build.ts";
import type { ElementNode, PropNode, TemplateNode } from "./nodes.ts";
import { MARK, type Pieces } from "./pieces.ts";
import { impliedPlace, Program, writeChild } from "./program.ts";

/** Elements whose attributes and children bear on one another, so that the serializer must see them whole. */
const WHOLE = /* @__PURE__ */ words("annotation-xml listing meta pre script style template textarea");

function needsSerializer({ tag, props }: ElementNode): boolean {
  if (WHOLE.has(tag.name) || UNPARSED_TAGS.has(tag.name)) return true;
  return props.some(({ name, fill }) => {
    if (name.includes(MARK)) return true;
    const { kind } = attributeOf(name);
    if (kind === "value") return tag.name === "select";
    return kind === "text" || kind === "children" || (kind === "event" && fill !== undefined);
  });
}

function compileProps(program: Program, tag: string, props: readonly PropNode[]): void {
  // As in `propsOf`, the later of two props with one name wins.
  for (const { name, value, fill, fixed } of new Map(props.map((prop) => [prop.name, prop])).values()) {
    const attribute = attributeOf(name);
    // A key is for live pages, which are written from Components.
    if (attribute.kind === "key") continue;
    if (fill) compileAttribute(program, tag, attribute, value as Pieces);
    else if (attribute.kind !== "id" || (value !== true && value.parts[0] !== "")) {
      program.text(writeAttribute(tag, attribute, fixed, {}));
    }
  }
}

function compileElement(
  program: Program,
  node: ElementNode,
  parent: Tag,
  within: number,
  level: number,
): void {
  const { tag } = node;
  if (!needsSerializer(node)) {
    const inside = enter(tag, parent, within);
    program.text(tag.open);
    compileProps(program, tag.name, node.props);
    program.text(">");
    compileNodes(program, node.children, tag, inside, level + 1);
    program.text(tag.close);
  } else if (node.isStatic) program.text(write(buildElement(node, []), new Output(), parent, within, level));
  else {
    program.hole((values, out, _parent, _within, depth) =>
      write(buildElement(node, values), out, parent, within, depth + level),
    );
  }
}

function compileNodes(
  program: Program,
  nodes: readonly TemplateNode[],
  parent: Tag,
  within: number,
  level: number,
): void {
  for (const node of nodes) {
    if (typeof node === "string") program.text(write(node, new Output(), parent, within, 0));
    else if (typeof node === "object")
      compileElement(program, node, ...impliedPlace(node.tag.name, parent, within), level);
    else {
      program.hole(
        (values, out, outer, _within, depth) =>
          writeChild(values[node], out, level === 1 ? outer : parent, within, depth + level),
        within & NO_TEXT ? -1 : node,
      );
    }
  }
}

/** Compiles the roots of a template for a place. Any parent with the same `within` can run the result. */
export function compile(start: string, roots: readonly TemplateNode[], parent: Tag, within: number): Program {
  const program = new Program();
  program.text(start);
  compileNodes(program, roots, parent, within, 1);
  return program.finish();
}
