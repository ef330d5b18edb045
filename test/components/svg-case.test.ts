import { foreignContent } from "parse5";
import { svgElementAttributes } from "svg-element-attributes";
import { expect, test } from "vitest";
import { CAMEL_ATTRIBUTES, CAMEL_TAGS } from "../../src/components/html/svg-case.ts";

test("SVG tags get the capitals that a parser gives them", () => {
  // Browsers restore the case of feDropShadow too, though parse5 does not list it.
  expect(CAMEL_TAGS).toEqual(
    new Map([...foreignContent.SVG_TAG_NAMES_ADJUSTMENT_MAP, ["fedropshadow", "feDropShadow"]]),
  );
});

test("SVG attributes get the capitals that a parser gives them", () => {
  const names = [...Object.values(svgElementAttributes).flat(), ...CAMEL_ATTRIBUTES.keys()].map((name) =>
    name.toLowerCase(),
  );
  const attrs = names.map((name) => ({ name, value: "" }));
  foreignContent.adjustTokenSVGAttrs({ attrs });
  expect(names.map((name) => CAMEL_ATTRIBUTES.get(name) ?? name)).toEqual(attrs.map(({ name }) => name));
});
