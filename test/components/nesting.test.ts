import fc from "fast-check";
import { parseFragment, serialize } from "parse5";
import {
  a,
  body,
  col,
  div,
  element,
  head,
  img,
  link,
  noscript,
  p,
  raw,
  render,
  svg,
  table,
  td,
  th,
  tr,
} from "toolips/components";
import { expect, test } from "vitest";
import { codeOf, parsed } from "./support.ts";
import { rendered, trees, withoutImplied } from "./trees.ts";

const chain = (path) => path.split(" ").reduceRight((child, tag) => element(tag, child), null);

test("a random tree either parses back to itself or is refused", () => {
  let accepted = 0;
  fc.assert(
    fc.property(trees, (tree) => {
      const result = rendered(tree);
      if (result === undefined) return;
      accepted++;
      expect(withoutImplied(parsed(result.html)), result.html).toEqual(result.shape);
    }),
    { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 10_000) },
  );
  expect(accepted).toBeGreaterThan(3000);
});

test.each([
  "p button div",
  "p select hr",
  "p svg foreignObject p",
  "a table tbody tr td a",
  "ul li ul li",
  "dl div dd dl dt",
  "form template form",
  "select optgroup option",
  "template tr td",
  "ruby rtc rt",
  "svg a text",
  "math mi b",
  "math mi mglyph",
  "h1 span h2",
])("%s may nest", (path) => {
  const html = render(chain(path));
  expect(serialize(parseFragment(html))).toBe(html);
});

test.each([
  ["p span div", "div", "p"],
  ["a b a", "a", "a"],
  ["button span button", "button", "button"],
  ["form div form", "form", "form"],
  ["li div li", "li", "li"],
  ["h1 h2", "h2", "h1"],
  ["table div", "div", "table"],
  ["div td", "td", "div"],
  ["select div", "div", "select"],
  ["svg p", "p", "svg"],
  ["textarea b", "b", "textarea"],
  ["head div", "div", "head"],
  ["div body", "body", "div"],
])("%s is refused, naming both tags", (path, child, parent) => {
  expect(() => render(chain(path))).toThrow(`<${child}> cannot stand inside <${parent}>`);
});

test("the parts that a table implies are written", () => {
  expect(render(table(col(), tr(th()), tr(td())))).toBe(
    "<table><colgroup><col></colgroup><tbody><tr><th></th></tr><tr><td></td></tr></tbody></table>",
  );
  expect(render(table(td(), td()))).toBe("<table><tbody><tr><td></td><td></td></tr></tbody></table>");
  expect(render(table(tr(), raw("<tr></tr>")))).toBe("<table><tbody><tr></tr><tr></tr></tbody></table>");
});

test("text that a parser would move is refused", () => {
  expect(codeOf(() => render(table({ text: "x" })))).toBe("BAD_NESTING");
  expect(codeOf(() => render(head({ text: "x" })))).toBe("BAD_NESTING");
});

test("html holds one head and then one body", () => {
  expect(render(element("html", head(), body()))).toBe("<html><head></head><body></body></html>");
  expect(codeOf(() => render(element("html", body(), head())))).toBe("BAD_NESTING");
  expect(codeOf(() => render(element("html", head(), body(), body())))).toBe("BAD_NESTING");
});

test("a noscript in the head holds only what a parser leaves there", () => {
  expect(render(head(noscript(link())))).toBe("<head><noscript><link></noscript></head>");
  expect(codeOf(() => render(head(noscript(img()))))).toBe("BAD_NESTING");
});

test("an SVG element needs an svg around it, unless it is rendered alone", () => {
  expect(() => render(div(svg.circle()))).toThrow("It needs an <svg> around it");
  expect(render(svg.circle())).toBe("<circle></circle>");
  expect(render(p(a(svg(svg.a()))))).toBe("<p><a><svg><a></a></svg></a></p>");
});
