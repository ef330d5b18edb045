import fc from "fast-check";
import { expect, test } from "vitest";
import { Children } from "../../../src/session/mirror/children.ts";
import { pairNodes, pairSiblings } from "../../../src/session/mirror/identity.ts";
import { attributeIn, attributesIn } from "../../../src/session/mirror/scan.ts";

const label = fc.constantFrom(..."abcdefghijkl", "", " a", "&quot;");
const open = fc.oneof(
  { weight: 12, arbitrary: label.map((key) => ` class="row" data-toolips-k="${key}"`) },
  { weight: 4, arbitrary: label.map((name) => ` id="${name}"`) },
  fc.tuple(label, label).map(([name, key]) => ` id="${name}" hidden data-toolips-k="${key}"`),
  label.map((key) => ` title="a data-toolips-k=" class="b id=" data-toolips-k="${key}"`),
  label.map((key) => ` data-x-k="${key}" title="x hidden "`),
);
const element = fc
  .tuple(
    fc.constantFrom("li", "li", "li", "p", "script"),
    open,
    fc.constantFrom("", "1", '<b data-toolips-k="a"></b>'),
  )
  .map(([tag, attributes, content]) => `<${tag}${attributes}>${content}</${tag}>`);

function childrenOf(elements) {
  const children = new Children(elements.join(" "));
  while (children.read());
  return children;
}

test("siblings with keys or names pair as the general rule has it", () => {
  const lists = fc.array(element, { minLength: 2, maxLength: 5 });
  const agrees = (old, more, seed) => {
    // Lists of one length may pair in place, by a rule of their own.
    const next = [...more, ...old.filter((_, at) => (seed >> at) & 1).reverse()];
    fc.pre(next.length !== old.length);
    const [before, after] = [childrenOf(old), childrenOf(next)];
    expect(pairSiblings(before, after)).toEqual(pairNodes(before.pieces(), after.pieces()));
  };
  fc.assert(fc.property(lists, fc.array(element, { maxLength: 3 }), fc.nat(31), agrees), {
    seed: 20,
    numRuns: 2000,
  });
});

test("one attribute reads as it does among all, whatever the values look like", () => {
  const agrees = (attributes, name) => {
    expect(attributeIn(`<li${attributes}>`, name)).toBe(attributesIn(`<li${attributes}>`).get(name));
  };
  const names = fc.constantFrom("id", "hidden", "data-toolips-k", "k", "li", "class");
  fc.assert(fc.property(open, names, agrees), { seed: 20, numRuns: 500 });
});
