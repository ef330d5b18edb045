import { parse, serialize } from "parse5";

/** Takes out what no reader sees: comments, the order of attributes, and a semicolon at the end of a style. */
function tidy(node) {
  node.attrs?.sort((a, b) => a.name.localeCompare(b.name));
  const style = node.attrs?.find(({ name }) => name === "style");
  if (style) style.value = style.value.replace(/;$/, "");
  node.childNodes &&= node.childNodes.filter(({ nodeName }) => nodeName !== "#comment").map(tidy);
  return node;
}

/** Throws unless a parser makes the same tree of each text. `outputs` holds the texts by name. */
export function assertSameTree(what, outputs) {
  const [[firstName, first], ...others] = Object.entries(outputs).map(([name, html]) => [
    name,
    serialize(tidy(parse(html))),
  ]);
  for (const [name, tree] of others) {
    if (tree === first) continue;
    let at = 0;
    while (tree[at] === first[at]) at++;
    const near = (text) => text.slice(Math.max(0, at - 60), at + 60);
    throw new Error(`${what} differs.\n${firstName}: ${near(first)}\n${name}: ${near(tree)}`);
  }
}
