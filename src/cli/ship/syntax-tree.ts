// Walks Babel's syntax trees. Its own walker would bring all of @babel/types into the package.
import type { Node } from "@babel/types";

/** A node above another, and its property that leads there. */
export interface Ancestor {
  readonly node: Node;
  readonly key: string;
}

const FUNCTION =
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;

export function isFunction(node: Node): boolean {
  return FUNCTION.test(node.type);
}

/** Visits a node and then all below it. The outermost ancestor comes first. */
export function traverse(
  node: Node,
  visit: (node: Node, ancestors: readonly Ancestor[]) => void,
  ancestors: Ancestor[] = [],
): void {
  visit(node, ancestors);
  for (const [key, value] of Object.entries(node)) {
    ancestors.push({ node, key });
    for (const child of Array.isArray(value) ? value : [value])
      if (typeof child?.type === "string" && !child.type.startsWith("Comment"))
        traverse(child, visit, ancestors);
    ancestors.pop();
  }
}
