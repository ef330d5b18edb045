import { div, element, img, render, script, span } from "toolips";
import { expect, test } from "vitest";
import { endOfElement } from "../../../src/session/mirror/scan.ts";

const many = (make) => Array.from({ length: 200 }, make);

test.each([
  ["elements of its own name", div(many(() => div(div())))],
  [
    "elements whose name begins with its own",
    element(
      "x-a",
      many(() => element("x-ab")),
    ),
  ],
  [
    "a name with a dot",
    element(
      "x-a.b",
      many(() => element("x-a.b", element("x-a-b"))),
    ),
  ],
  ["void elements", div(many(() => img({ alt: "</div>" })))],
  [
    "code that looks like its tags",
    div(
      many(() => span()),
      script({ text: "'</div>'" }),
      element("style", { text: "/*<div>*/" }),
    ),
  ],
])("the end of a large element is found past %s", (_, large) => {
  const text = render(large);
  expect(endOfElement(`ab${text}${text}`, 2)).toBe(2 + text.length);
});
