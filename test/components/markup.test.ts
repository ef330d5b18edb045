import { div, limits, parseHtml, raw, render, svg, table } from "toolips/components";
import { expect, onTestFinished, test } from "vitest";
import { TOP } from "../../src/components/nesting.ts";
import { Output } from "../../src/components/output.ts";
import { writeAll } from "../../src/components/serialize.ts";
import { codeOf } from "./support.ts";

const live = (...content) => writeAll(content, new Output(true), TOP, 0, 0);

test("raw is written as given", () => {
  const text = "<B onclick='go()'>a &nbsp;<!-- c -->";
  expect(render(raw(text))).toBe(text);
  expect(codeOf(() => raw(undefined))).toBe("BAD_MARKUP");
});

test("reading, searching, copying or compressing a tree leaves its raw markup as given", () => {
  const tree = div(raw("<B>"), "x", raw("</B>"));
  expect([tree.text, tree.find("none")]).toEqual(["x", undefined]);
  for (const one of [tree.copy(), tree, tree.compress()]) expect(render(one)).toBe("<div><B>x</B></div>");
});

test("a change to what was found in markup shows, and stays out of a copy", () => {
  const tree = div(raw("<p id=a>x<p id=b>y"));
  const before = tree.copy();
  tree.find("a").set({ text: "<" });
  const after = tree.copy();
  expect(render(tree.remove("b"))).toBe('<div><p id="a">&lt;</p></div>');
  expect(render(before)).toBe("<div><p id=a>x<p id=b>y</div>");
  expect(render(after)).toBe('<div><p id="a">&lt;</p><p id="b">y</p></div>');
});

test.each([
  ["<tr><td>1", "<tr><td>1</td></tr>"],
  ["<td>1", "<td>1</td>"],
  ["<option>a<option>b", "<option>a</option><option>b</option>"],
  ["<circle r=1 /><path/>", '<circle r="1"></circle><path></path>'],
  ["<image/><feflood/>", "<image></image><feFlood></feFlood>"],
  ["<body class=a>x", '<body class="a">x</body>'],
  [
    "<!DOCTYPE html><title>t</title>x",
    "<!doctype html><html><head><title>t</title></head><body>x</body></html>",
  ],
  ["<pre>\n\nx</pre><!--c-->", "<pre>\n\nx</pre><!--c-->"],
  ["<script>a<b</script>", "<script>a<b</script>"],
  [
    "<a href='javascript:go()' onclick=go() key=k text=t>",
    '<a href="javascript:go()" onclick="go()" key="k" text="t"></a>',
  ],
  ["<p __proto__=a constructor=b>", '<p __proto__="a" constructor="b"></p>'],
])("parseHtml reads %j in the context that it needs", (text, html) => {
  expect(render(parseHtml(text))).toBe(html);
});

test("a parsed element keeps the author's attributes when another is set", () => {
  const [link] = parseHtml("<a onclick=go() href=/a>x</a>").children;
  expect(`${link.set("href", "javascript:go()")}`).toBe('<a onclick="go()" href="about:invalid">x</a>');
});

test("on a live page, markup is parsed in its parent's context and written back balanced", () => {
  expect(live(div(raw("<b title='\"'>1 > 0<!-- c --></div>")))).toBe(
    '<div><b title="&quot;">1 &gt; 0</b></div>',
  );
  expect(live(table(raw("<tr><td>1")))).toBe("<table><tbody><tr><td>1</td></tr></tbody></table>");
  expect(live(svg(raw("<a><image/></a>")))).toBe("<svg><a><image></image></a></svg>");
});

test("markup past a limit is refused", () => {
  expect(codeOf(() => parseHtml("<div>".repeat(100_000)))).toBe("TOO_DEEP");
  const { source } = limits;
  onTestFinished(() => void Object.assign(limits, { source }));
  limits.source = 10;
  expect(codeOf(() => parseHtml("x".repeat(11)))).toBe("TOO_LARGE");
});
