// Where a change makes a new element under an old name.
import { identityIn } from "../mirror/identity.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { namesIn } from "../mirror/scan.ts";
import type { Edit, PatchOperation } from "../protocol.ts";

/** Runs a diff of an element. If that changes its identity, the operations make a new element in its place. */
export function renewing(node: MirrorNode, diff: () => PatchOperation[]): PatchOperation[] {
  const { parent, open } = node;
  const identity = identityIn(node);
  const operations = diff();
  if (!parent || node.open === open || identityIn(node) === identity) return operations;
  return operations.flatMap((operation): PatchOperation[] => {
    if (operation[0] !== "diff") return [operation];
    const [, address, edits] = operation;
    if (!parent.parent) {
      // The body must stay on the page, so all that is in it is made anew.
      const attributes = edits.filter(([kind]) => kind === "attr");
      return [
        ["diff", address, attributes],
        ["text", [0, ...pathTo(node)], ""],
        ["children", [0, ...pathTo(node)], node.content],
      ];
    }
    // Names may have come or gone with the diff, but a path from the root holds both before and after it.
    const [index, ...above] = pathTo(node);
    return [["diff", [0, ...above.reverse()], [["list", index as number, 1, [node.lead + node.html]]]]];
  });
}

/** The index of an element, then that of each ancestor. */
function pathTo(node: MirrorNode): number[] {
  return node.parent ? [node.index, ...pathTo(node.parent)] : [];
}

/** The names in the HTML that operations bring. */
export function namesMadeBy(operations: readonly PatchOperation[]): string[] {
  const htmlIn = (edit: Edit): string[] => {
    if (edit[0] === "in") return edit[2].flatMap(htmlIn);
    if (edit[0] === "list") return edit[3].filter((item) => typeof item === "string");
    return edit[0] === "fill" ? [edit[1]] : [];
  };
  const brought = operations.flatMap((operation) => {
    if (operation[0] === "diff") return operation[2].flatMap(htmlIn);
    return operation[0] === "children" ? [operation[2]] : [];
  });
  return brought.flatMap(namesIn);
}

/** The selects in which operations have added, moved or replaced options. */
export function selectsChangedBy(mirror: Mirror, operations: readonly PatchOperation[]): MirrorNode[] {
  const reorders = (edit: Edit): boolean =>
    edit[0] === "list" || (edit[0] === "in" && edit[2].some(reorders));
  const within = (node: MirrorNode | undefined, edits?: readonly Edit[]): MirrorNode[] => {
    if (node?.tag === "optgroup") return within(node.parent);
    if (!node || node.tag === "select") return node ? [node] : [];
    // Looking inside splits the mirror, which would slow the next diff of a page that has no select.
    if (typeof node.inside === "string" && !node.inside.includes("<select")) return [];
    if (!edits) return node.search("<select");
    return edits.flatMap((edit) =>
      edit[0] === "in" && reorders(edit) ? within(node.children[edit[1]], edit[2]) : [],
    );
  };
  return operations.flatMap((operation) => {
    if (operation[0] !== "children" && !(operation[0] === "diff" && operation[2].some(reorders))) return [];
    const [anchor, ...path] = typeof operation[1] === "string" ? [operation[1]] : operation[1];
    const start = anchor === 0 ? mirror.root : mirror.names.find(anchor);
    const node = path.reduce((above, index) => above?.children[index], start);
    return within(node, operation[0] === "diff" ? operation[2] : undefined);
  });
}
