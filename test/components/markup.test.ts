import { div, head, limits, noscript, parseHtml, raw, render, svg, table, title } from "toolips/components";
import { expect, onTestFinished, test } from "vitest";
import { TOP } from "../../src/components/html/nesting.ts";
import { Output } from "../../src/components/render/output.ts";
import { writeAll } from "../../src/components/render/serialize.ts";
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

test("on a live page, markup in a noscript or an SVG title is markup", () => {
  expect(live(noscript(raw("<p>a&amp;")))).toBe("<noscript><p>a&amp;</p></noscript>");
  expect(live(head(noscript(raw("<link rel=a>"))))).toBe('<head><noscript><link rel="a"></noscript></head>');
  expect(live(svg(title(raw("<b>a"))), title(raw("<b>a")))).toBe(
    "<svg><title><b>a</b></title></svg><title>&lt;b&gt;a</title>",
  );
});

test("a tag in a comment does not choose the context", () => {
  expect(render(parseHtml("<!-- <p> --><circle/><path/>"))).toBe(
    "<!-- <p> --><circle></circle><path></path>",
  );
  expect(render(div(parseHtml("<!-- <g> --><a>x")))).toBe("<div><!-- <g> --><a>x</a></div>");
});

test.each([
  "",
  "\ufeff",
  "\ufeff<!doctype html>",
  '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">',
])("a document that begins with %j is read as a modern one", (start) => {
  expect(render(parseHtml(`${start}<html><title>t</title><p>a<table></table>`))).toBe(
    "<!doctype html><html><head><title>t</title></head><body><p>a</p><table></table></body></html>",
  );
});

test("elements that are left open are repeated, but not into a huge page", () => {
  const many = Array.from({ length: 400 }, (_, index) => `<b a=${index}>`).join("");
  for (const open of [many, `<b a="${"x".repeat(10_000)}">`]) {
    expect(codeOf(() => parseHtml(`<p>${open}${"<p>x".repeat(1000)}`))).toBe("TOO_LARGE");
  }
  expect(render(parseHtml(`<p><font size=2>${"<p>x".repeat(20_000)}`)).match(/<font/g)).toHaveLength(20_001);
});
