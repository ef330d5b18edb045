import { css, div, element, htmlDocument, keyframes, render, sheet, style } from "toolips/components";
import { expect, test } from "vitest";
import { codeOf } from "./support.ts";

test("style merges declarations in either case, and setStyle replaces them", () => {
  const box = div({ style: "color: red" }).style({
    marginTop: css.px(5),
    "--Accent": "teal",
    WebkitLineClamp: 2,
  });
  expect(box.style({ "margin-top": 0, color: null }).get("style")).toBe(
    "--Accent:teal;-webkit-line-clamp:2;margin-top:0",
  );
  expect(`${box.setStyle({ top: 0, left: false })}`).toBe('<div style="top:0"></div>');
});

test("a property that is set again wins over a shorthand set in between", () => {
  const box = div().style({ marginTop: "1px" }).style({ margin: 0 }).style({ marginTop: "5px" });
  expect(box.get("style")).toBe("margin:0;margin-top:5px");
});

test.each([
  "\"a;b\" '}'",
  "url(data:image/png;base64,AAAA)",
  'url("a(1).png")',
  "calc((1px + 2px) * 3) !important",
  "[full-start] 1fr [full-end]",
  '"\\201C"',
])("the value %s is kept through a merge", (value) => {
  expect(div().style({ "--a": value }).style({ top: 0 }).get("style")).toBe(`--a:${value};top:0`);
});

test("a value of many megabytes is kept", () => {
  const value = `url("data:image/png;base64,${"A".repeat(12_000_000)}")`;
  expect(div().style({ background: value }).style({ top: 0 }).get("style")).toHaveLength(value.length + 17);
});

test.each([
  ["a, b", { ":hover": { top: 0 } }, "a:hover,b:hover{top:0}"],
  ["a", { top: 0, "@media (width < 40em)": { top: "1px" } }, "a{top:0}@media (width < 40em){a{top:1px}}"],
  ["a", { "&.on, .dark &": { top: 0 } }, "a.on,.dark a{top:0}"],
  ["a", { ".icon": { top: 0 }, "> b": { top: 0 }, " i": { top: 0 } }, "a .icon{top:0}a > b{top:0}a i{top:0}"],
  [":is(a, b)", { '&[title="&,"]': { top: 0 } }, ':is(a, b)[title="&,"]{top:0}'],
  ["@media print", { nav: { top: 0, ":hover": { top: 0 } } }, "@media print{nav{top:0}nav:hover{top:0}}"],
  ["@font-face", { fontFamily: "A", src: "url(a.woff2)" }, "@font-face{font-family:A;src:url(a.woff2)}"],
  ["a", { "[aria-current]": { top: 0 } }, "a[aria-current]{top:0}"],
  ["a", {}, ""],
])("the rule for %s with %j is %s", (selector, rules, text) => {
  expect(style(selector, rules).css).toBe(text);
});

test.each([
  ["div.post", "own post"],
  [".a.b:hover", "own a b"],
  [".card > .title, .other", "own title"],
  [".a:not(:is(.b) .c)[href$='.pdf']", "own a"],
  [".md\\:wide", "own md:wide"],
  ["p", "own"],
  ["@layer a.b", "own"],
])("applying a Style for %s gives the classes %s", (selector, classes) => {
  const look = style(selector, { top: 0 });
  expect(div({ class: "own" }).style(look).style(look).get("class")).toBe(classes);
});

test("keyframes set the animation", () => {
  const options = {
    duration: 200,
    easing: "linear",
    delay: "1s",
    iterations: Number.POSITIVE_INFINITY,
    fill: "both",
  };
  const fade = keyframes("fade", { from: { opacity: 0 }, "50%": { opacity: 1 } }, options);
  expect(fade.css).toBe("@keyframes fade{from{opacity:0}50%{opacity:1}}");
  expect(div().style(fade).get("style")).toBe("animation:fade 200ms linear 1s infinite both");
});

test("a sheet groups rules once, as a child or inside a style element", () => {
  const one = style("a > b", { top: 0 });
  const all = sheet(one, false, [sheet(one), style("p", { top: 0 })]);
  expect(`${all}`).toBe("<style>a > b{top:0}p{top:0}</style>");
  expect(render(element("style", { media: "print" }, one))).toBe('<style media="print">a > b{top:0}</style>');
});

test.each([
  ["a selector that ends its rule", () => style("a{}b", {})],
  ["a selector that ends its element", () => style("</style>", {})],
  ["an open bracket in a nested selector", () => style("a", { ":not(": { top: 0 } })],
  ["a property that is not one", () => div().style({ "a:b": 1 })],
  ["a nested rule in an inline style", () => div().style({ ":hover": { top: 0 } })],
  ["declarations as text", () => div().style("color: red")],
  ["a missing block", () => style("a")],
  ["an animation's name with a space", () => keyframes("a b", {})],
  ["an animation named by a keyword", () => keyframes("reverse", {})],
  ["text in a sheet", () => sheet("a{}")],
  ["a measure of NaN", () => css.px(Number.NaN)],
])("%s is refused", (_, action) => {
  expect(codeOf(action)).toBe("BAD_CSS");
});

test("css writes measures, colours and transforms", () => {
  const units = "px pt inch pc mm cm em rem percent seconds ms deg turn".split(" ");
  expect(units.map((unit) => css[unit](2)).join(" ")).toBe(
    "2px 2pt 2in 2pc 2mm 2cm 2em 2rem 2% 2s 2ms 2deg 2turn",
  );
  expect([css.rgba(1, 2, 3), css.translate(1, "50%"), css.rotate(45), css.scale(2)]).toEqual([
    "rgba(1, 2, 3, 1)",
    "translate(1px, 50%)",
    "rotate(45deg)",
    "scale(2)",
  ]);
});

test.each([
  ["@layer a, b", {}, "@layer a, b;"],
  ["@layer a", { b: { top: 0 } }, "@layer a{b{top:0}}"],
  ["@import url(a.css?w=4;7) print", {}, "@import url(a.css?w=4;7) print;"],
  ["a", { top: 0, "@keyframes k": { to: { top: 0 } } }, "a{top:0}@keyframes k{to{top:0}}"],
  ["a", { "@media print": { "@font-face": { src: "url(a)" } } }, "@media print{@font-face{src:url(a)}}"],
  ["a", { top: 0, "@import 'b.css'": {}, left: 0 }, "@import 'b.css';a{top:0;left:0}"],
  ["a", { minHeight: ["100vh", null, "100dvh"], top: [] }, "a{min-height:100vh;min-height:100dvh}"],
  ["a", { "@media print": { top: 0 }, top: "1px" }, "@media print{a{top:0}}a{top:1px}"],
  ["@page", { margin: 0, "@top-left": { content: "'a'" } }, "@page{margin:0;@top-left{content:'a'}}"],
  [".card", { "&-title": { top: 0 } }, ".card-title{top:0}"],
  [".a b::after", { ".dark &": { top: 0 } }, ".dark .a b::after{top:0}"],
])("%s with %j is the valid CSS %s", (selector, rules, text) => {
  expect(style(selector, rules).css).toBe(text);
});

test("fallbacks stay together through a merge, and each is made safe", () => {
  const box = div({ style: "top:1px;top:1lh" }).style({ minHeight: ["1vh", "1dvh;x"] });
  expect(box.style({ left: 0 }).get("style")).toBe(
    "top:1px;top:1lh;min-height:1vh;min-height:1dvh\\3b x;left:0",
  );
  expect(box.style({ top: null, minHeight: 0 }).get("style")).toBe("left:0;min-height:0");
});

test("an import comes first in its style sheet, after the order of layers", () => {
  const parts = [style("a", { top: 0 }), style("@import 'b' layer(y)", {}), style("@layer x, y", {})];
  const text = "@layer x, y;@import 'b' layer(y);a{top:0}";
  expect(sheet(parts).css).toBe(text);
  expect(`${sheet(parts)}`).toBe(`<style>${text}</style>`);
  expect(
    render(
      htmlDocument(
        {},
        parts.map((part) => div().style(part)),
      ),
    ),
  ).toContain(`>${text}</style>`);
});

test("a document has its rules in the order in which they were made, and a sheet's as they were given", () => {
  const [a, b, c] = ["a", "b", "c"].map((tag) => style(tag, { top: 0 }));
  const orderOf = (...looks) =>
    render(
      htmlDocument(
        {},
        looks.map((look) => div().style(look)),
      ),
    )
      .match(/\w(?=\{top)/g)
      .join("");
  expect([orderOf(c, a, b), orderOf(b, sheet(a)), orderOf(sheet(b, a), c)]).toEqual(["abc", "ab", "bac"]);
});
