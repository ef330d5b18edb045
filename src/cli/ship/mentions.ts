// Reads a module of the app for the files that it may use, without running it.
import { type ParserPlugin, parse } from "@babel/parser";
import type { Node } from "@babel/types";
import { type Ancestor, isFunction, traverse } from "./syntax-tree.ts";

/** Stands in a mention for text that is known only at run time. No path has it. */
export const ANY = "\0";

/** A text in the code that may be a path. */
export interface Mention {
  readonly text: string;
  /** The names of the calls that it is an argument of, the innermost first. */
  readonly calls: string[];
  /** The module, and the line in it. */
  readonly module: string;
  readonly line: number;
}

export interface Reading {
  readonly mentions: Mention[];
  /** Where each `import.meta` begins and ends. */
  readonly metas: [start: number, end: number][];
  /** The lines of each `import()` whose module is chosen at run time. */
  readonly computedImports: number[];
  /** Whether it uses `__dirname` or `__filename`, and does not declare them. */
  usesCommonPaths: boolean;
}

export const MAKES_PATH = /^(URL|join|resolve|fileURLToPath|pathToFileURL)$/;
const JOINS = /^(join|resolve)$/;
/** What a text may lie in, and still count as an argument of the call around that. */
const WRAPPER = /^(Binary|Conditional|Logical|Member|Await|TS\w+)Expression$|^TemplateLiteral$/;

export function readModule(module: string, code: string): Reading {
  const plugins: ParserPlugin[] = ["decorators", "decoratorAutoAccessors", "typescript"];
  if (!/\.[cm]?ts$/.test(module)) plugins.push("jsx");
  const options = { errorRecovery: true, createImportExpressions: true, plugins };
  const tree = parse(code, { sourceType: "unambiguous", ...options });
  const reading: Reading = { mentions: [], metas: [], computedImports: [], usesCommonPaths: false };
  const helpers = new Set<string>();
  traverse(tree, (node, ancestors) => {
    if (node.type === "MetaProperty") helpers.add(helperAround(ancestors));
    const line = node.loc?.start.line ?? 0;
    const above = ancestors.at(-1);
    if (node.type === "MetaProperty" && node.meta.name === "import")
      reading.metas.push([node.start ?? 0, node.end ?? 0]);
    // esbuild follows an import whose text begins with a folder.
    if (node.type === "ImportExpression" && /^\0|^[^.].*\0/s.test(textOf(node.source)))
      reading.computedImports.push(line);
    if (above?.key === "source" || (above && isPartOfText(above.node))) return;
    const text = textOf(node).replace(/^\0\//, "");
    if (text === ANY) return;
    const calls: string[] = [];
    for (const { node: outer } of ancestors.toReversed()) {
      if (outer.type === "CallExpression" || outer.type === "NewExpression") calls.push(calleeOf(outer));
      else if (!WRAPPER.test(outer.type)) break;
    }
    if (node.type === "CallExpression") calls.unshift(calleeOf(node));
    reading.mentions.push({ text, calls, module, line });
  });
  helpers.delete("");
  for (const { calls } of reading.mentions) if (helpers.has(calls[0] ?? "")) calls[0] = "URL";
  reading.usesCommonPaths = /\b__(dir|file)name\b/.test(code) && !/\b__(dir|file)name\s*=[^=]/.test(code);
  return reading;
}

/** The name of a function such as `const here = (path) => new URL(path, import.meta.url)`, from inside it. */
function helperAround(ancestors: readonly Ancestor[]): string {
  const at = ancestors.findLastIndex(({ node }) => isFunction(node));
  const inside = ancestors.slice(at + 1).map(({ node }) => node);
  const makesPath = (node: Node): boolean =>
    /^(MemberExpression|BlockStatement|ReturnStatement)$/.test(node.type) || MAKES_PATH.test(calleeOf(node));
  const owner = ancestors[ancestors[at]?.node.type === "FunctionDeclaration" ? at : at - 1]?.node;
  return inside.every(makesPath) && owner && "id" in owner && owner.id?.type === "Identifier"
    ? owner.id.name
    : "";
}

function calleeOf(node: Node): string {
  if (node.type !== "CallExpression" && node.type !== "NewExpression") return "";
  const named = node.callee.type === "MemberExpression" ? node.callee.property : node.callee;
  return named.type === "Identifier" ? named.name : "";
}

function isOwnFolder(node: Node): boolean {
  if (node.type === "Identifier") return node.name === "__dirname";
  if (node.type !== "MemberExpression" || node.object.type !== "MetaProperty") return false;
  return node.property.type === "Identifier" && node.property.name === "dirname";
}

function isPartOfText(parent: Node): boolean {
  return parent.type === "BinaryExpression" ? parent.operator === "+" : JOINS.test(calleeOf(parent));
}

/** The text that an expression gives, as far as that can be told. */
function textOf(node: Node): string {
  const joined = (parts: string[], between = ""): string => parts.join(between).replace(/\0+/g, ANY);
  if (node.type === "StringLiteral") return node.value;
  if (isOwnFolder(node)) return ".";
  if (node.type === "TemplateLiteral") {
    const holes = node.expressions.map(textOf);
    return joined(node.quasis.map(({ value }, at) => (value.cooked ?? "") + (holes[at] ?? "")));
  }
  if (node.type === "BinaryExpression" && node.operator === "+")
    return joined([textOf(node.left), textOf(node.right)]);
  if (node.type === "CallExpression" && JOINS.test(calleeOf(node)) && node.arguments.length > 0) {
    const parts = node.arguments.map(textOf);
    // With no text among its arguments it says nothing, and what they hold is read instead.
    return parts.every((part) => part === ANY) ? ANY : joined(parts, "/");
  }
  return ANY;
}
