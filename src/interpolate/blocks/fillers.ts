// Blocks in text that holds no elements.
import { ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { IN_NAME, scriptPlaces } from "../../components/template/holes/script.ts";
import { stylePlaces } from "../../components/template/holes/style.ts";
import { type Filler, located, type Pieces, type Values } from "../../components/template/pieces.ts";
import { Program } from "../../components/template/program.ts";
import type { Placeholder } from "../marked.ts";
import type { Place } from "./pair.ts";
import { blockAppender, type Rows, type RowWriter, writeRows } from "./rows.ts";

type Node = string | Placeholder | BlockNode;

interface BlockNode {
  readonly slot: Placeholder;
  readonly branches: readonly [Node[], Node[]];
}

/** How many unrolled forms of one text are kept, and how long they may be together. */
const KEPT_SHAPES = 64;
const KEPT_LENGTH = 4 * 1024 * 1024;

/** What a hole that is typed out counts for, as a length. */
const HOLE_LENGTH = 64;

/** Whether there is a block among some holes. */
export function hasBlocks({ slots }: Pieces<Placeholder>): boolean {
  return slots.some(({ block }) => block);
}

/** The error for a block that was whole where it was paired, and is not as the text is read here. */
export function brokenBlock({ where, typed }: Placeholder): ToolipsError {
  return new ToolipsError(
    "BAD_BLOCK",
    `${where}: the block of ${typed} does not end where it began, as a browser reads the text in this place.`,
  );
}

function tooManyHoles({ slots }: Pieces<Placeholder>, count: number): ToolipsError {
  const { where, typed } = slots.find(({ block }) => block) ?? (slots[0] as Placeholder);
  const most = Math.floor(limits.source / HOLE_LENGTH);
  return new ToolipsError(
    "TOO_LARGE",
    `${where}: ${typed} writes ${count} values. In code, an attribute or Markdown, limits.source allows ${most}.`,
  );
}

function treeOf({ parts, slots }: Pieces<Placeholder>): Node[] {
  const top: Node[] = [parts[0] as string];
  const open: { node: BlockNode; outer: Node[] }[] = [];
  let nodes = top;
  for (const [position, slot] of slots.entries()) {
    const last = open.at(-1);
    if (slot.block === undefined) nodes.push(slot);
    else if (slot.tag?.step === "open") {
      const node: BlockNode = { slot, branches: [[], []] };
      nodes.push(node);
      open.push({ node, outer: nodes });
      nodes = node.branches[0];
    } else if (last?.node.slot.block !== slot.block) throw brokenBlock(slot);
    else if (slot.tag?.step === "else") nodes = last.node.branches[1];
    else {
      open.pop();
      nodes = last.outer;
    }
    nodes.push(parts[position + 1] as string);
  }
  if (open[0]) throw brokenBlock(open[0].node.slot);
  return top;
}

/** Fills a text in which what comes before a hole does not change how its value is written. */
export function blockFiller(
  pieces: Pieces<Placeholder>,
  writerFor: (slot: Placeholder) => (value: unknown) => string,
): Filler {
  const stepOf = (node: Node): string | Filler => {
    if (typeof node === "string") return node;
    if (!("branches" in node)) {
      const write = located(node, writerFor(node));
      return (values) => write(values[node.index]);
    }
    const fillers = node.branches.map(fillerOfAll);
    return (values) => {
      const { branch, list } = values[node.slot.index] as Rows;
      return writeRows(node.slot, list, fillers[branch] as RowWriter);
    };
  };
  const fillerOfAll = (nodes: Node[]): RowWriter => {
    const steps = nodes.filter((node) => node !== "").map(stepOf);
    return (values, before) => {
      let text = before;
      for (const step of steps) text += typeof step === "string" ? step : step(values);
      return text;
    };
  };
  const fill = fillerOfAll(treeOf(pieces));
  return (values) => fill(values, "");
}

/** The same for a Program, to which `addText` adds what lies between the tags of the blocks. */
export function compileBlocks(
  program: Program,
  pieces: Pieces<Placeholder>,
  addText: (program: Program, text: Pieces<Placeholder>) => void,
): void {
  const add = (into: Program, nodes: readonly Node[]): Program => {
    for (const node of nodes) {
      if (typeof node === "string") addText(into, { parts: [node], slots: [] });
      else if (!("branches" in node)) addText(into, { parts: ["", ""], slots: [node] });
      else
        into.nest(
          blockAppender(
            node.slot,
            node.branches.map((branch) => add(new Program(), branch).finish()),
          ),
        );
    }
    return into;
  };
  add(program, treeOf(pieces));
}

/** The text as if each branch had been typed out as often as `rowsOf` says, with its holes numbered anew. */
function typedOut(
  tree: readonly Node[],
  values: Values,
  rowsOf = ({ index }: Placeholder, row: Values): Pick<Rows, "branch" | "list"> => row[index] as Rows,
): Pieces<Placeholder> {
  const parts = [""];
  const slots: Placeholder[] = [];
  const add = (nodes: readonly Node[], row: Values): void => {
    for (const node of nodes) {
      if (typeof node === "string") parts[slots.length] += node;
      else if ("branches" in node) {
        const { branch, list } = rowsOf(node.slot, row);
        for (const inner of list) add(node.branches[branch], inner);
      } else
        parts[
          slots.push({
            ...node,
            index: node.index < 0 ? -1 : slots.length,
            branch: undefined,
            isTypedOut: node.branch !== undefined,
          })
        ] = "";
    }
  };
  add(tree, values);
  return { parts, slots };
}

/** Gathers the values of the holes that `typedOut` gives, and names the choices that the blocks made. */
function gather(nodes: readonly Node[], row: Values, into: unknown[]): string {
  let shape = "";
  for (const node of nodes) {
    if (typeof node === "string") continue;
    if (!("branches" in node)) into.push(row[node.index]);
    else {
      const { branch, list } = row[node.slot.index] as Rows;
      shape += branch === 0 ? `${list.length},` : "-";
      for (const inner of list) shape += gather(node.branches[branch], inner, into);
    }
  }
  return shape;
}

/**
 * Fills a text in which a branch may change the meaning of what follows it, as in code, a URL or Markdown. What the
 * blocks chose is typed out and compiled as any text is, so every check sees what will really be written. `keyOf`
 * names all else that a compiled form depends on.
 */
export function unrolled<T>(
  pieces: Pieces<Placeholder>,
  compile: (flat: Pieces<Placeholder>, values: Values) => (values: unknown[]) => T,
  keyOf: (values: Values) => string = () => "",
): (values: Values) => T {
  const tree = treeOf(pieces);
  const kept = new Map<string, (values: unknown[]) => T>();
  let keptLength = 0;
  return (values) => {
    const flat: unknown[] = [];
    const key = gather(tree, values, flat) + keyOf(flat);
    let fill = kept.get(key);
    if (fill === undefined) {
      if (flat.length * HOLE_LENGTH > limits.source) throw tooManyHoles(pieces, flat.length);
      const text = typedOut(tree, values);
      fill = compile(text, flat);
      const length = text.parts.reduce((sum, part) => sum + part.length + HOLE_LENGTH, key.length);
      if (kept.size >= KEPT_SHAPES || keptLength + length > KEPT_LENGTH) {
        kept.clear();
        keptLength = 0;
      }
      if (length <= KEPT_LENGTH) {
        kept.set(key, fill);
        keptLength += length;
      }
    }
    return fill(flat);
  };
}

/** Compiles code or an attribute's value, which may have blocks. */
export function withBlocks<T>(
  pieces: Pieces<Placeholder>,
  compile: (flat: Pieces<Placeholder>) => (values: Values) => T,
): (values: Values) => T {
  if (!hasBlocks(pieces)) return compile(pieces);
  checkBranches(pieces, compile);
  return unrolled(pieces, compile);
}

/** Compiles the branches, so that a hole in an unsafe place is refused before its branch is ever taken. */
export function checkBranches(
  pieces: Pieces<Placeholder>,
  compile: (flat: Pieces<Placeholder>) => unknown,
): void {
  const tree = treeOf(pieces);
  // These are all the choices of three blocks. Those of more are checked as they are made.
  const choices = 2 ** Math.min(3, pieces.slots.filter(({ tag }) => tag?.step === "open").length);
  for (let choice = 0; choice < choices; choice++) {
    let met = 0;
    compile(typedOut(tree, [], () => ({ branch: (choice >> (met++ % 3)) & 1 ? 1 : 0, list: [[]] })));
  }
}

/** The places of the marks in JavaScript, JSON or CSS. */
export function codePlaces(
  pieces: Pieces<Placeholder>,
  language: "css" | "js",
  inCode = true,
): (Place | undefined)[] {
  const isTag = (position: number): boolean => pieces.slots[position]?.tag !== undefined;
  const outside: Place = { within: {}, inCode };
  const strings = new Map<number, Place>();
  return (language === "css" ? stylePlaces(pieces) : scriptPlaces(pieces, isTag)).map(({ place, token }) => {
    if (place === "value" || place === "bare" || place === IN_NAME) return outside;
    if (place !== "string" && place !== "url") return undefined;
    if (!strings.has(token)) strings.set(token, { within: {}, inCode });
    return strings.get(token);
  });
}
