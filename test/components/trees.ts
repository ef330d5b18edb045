// Random trees, and what a parser should make of them.
import fc from "fast-check";
import { element, render } from "toolips/components";

const GROUPS = [
  "div p span a b button form ul li dl dd dt h1 h2 pre br hr img nobr object ruby rt rp rb rtc address section search dialog details summary label x-y",
  "table caption colgroup col thead tbody tr td th div form input script template a p",
  "select option optgroup hr datalist div p input textarea script template button",
  "template noscript tr td col div p a form li style title link iframe head body html image listing marquee",
  "svg g a title desc foreignObject circle script style p div li button font image textarea table form h1",
  "math mi mtext mrow mglyph annotation-xml svg desc foreignObject p div a li script style option",
].map((group) => group.split(" "));

const treeOf = (tags, depth) =>
  fc.tuple(
    fc.constantFrom(...tags),
    depth === 0
      ? fc.constant([])
      : fc.array(
          fc.oneof({ weight: 5, arbitrary: treeOf(tags, depth - 1) }, fc.constantFrom("a<b", " ", "\n")),
          { maxLength: 2 },
        ),
  );

/** `[tag, children]`, under one of the roots whose rules differ. */
export const trees = fc.oneof(
  ...[...GROUPS, GROUPS.flat()].flatMap((tags) =>
    [1, 2, 3].map((depth) => treeOf(tags, depth).map((tree) => [tags[0], [tree]])),
  ),
);

function build([tag, children]) {
  if (tag === "script" || tag === "style") return element(tag, { text: "a<b>&amp;" });
  return element(
    tag,
    { class: "built" },
    children.map((child) => (typeof child === "string" ? child : build(child))),
  );
}

function joined(parts) {
  return parts.reduce((all, part) => {
    if (typeof part === "string" && typeof all.at(-1) === "string") all[all.length - 1] += part;
    else all.push(part);
    return all;
  }, []);
}

function expected([tag, children]) {
  if (tag === "script" || tag === "style") return [tag, "a<b>&amp;"];
  return [
    tag.toLowerCase(),
    ...joined(children.map((child) => (typeof child === "string" ? child : expected(child)))),
  ];
}

/** The HTML of a tree and the shape that it must parse to, or `undefined` if the tree is refused. */
export function rendered(tree) {
  try {
    return { html: render(build(tree)), shape: [expected(tree)] };
  } catch (error) {
    if (error.code === "BAD_NESTING" || error.code === "VOID_ELEMENT") return undefined;
    throw error;
  }
}

/** A parsed shape without its attributes, and without the table parts that were implied rather than built. */
export function withoutImplied(shapes) {
  return joined(
    shapes.flatMap((shape) => {
      if (typeof shape === "string") return [shape];
      const [tag, attributes, ...children] = shape;
      const inside = withoutImplied(children);
      return /^(tbody|tr|colgroup)$/.test(tag) && !attributes.class
        ? inside
        : [[tag.toLowerCase(), ...inside]];
    }),
  );
}
