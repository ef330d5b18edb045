import {
  a,
  button,
  div,
  html,
  htmlDocument,
  li,
  limits,
  p,
  raw,
  render,
  style,
  svg,
  table,
  td,
  tr,
} from "toolips/components";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { codeOf, parsed } from "../support.ts";
import { live, template } from "./support.ts";

describe("what people type", () => {
  test.each([
    ["<p>a<br>b<input disabled></p>", "<p>a<br>b<input disabled></p>"],
    ["<div/><hr />", "<div></div><hr>"],
    ["<A HREF = /x?a=b&copy=2 title='\"'>x</a>", '<a href="/x?a=b&amp;copy=2" title="&quot;">x</a>'],
    ["<p>1 < 2 &amp; 3 > 2</p>", "<p>1 &lt; 2 &amp; 3 &gt; 2</p>"],
    ["<p>a<!-- <b> -->b</p>", "<p>ab</p>"],
    ["<p>\n  one\n  two\n  <b>three</b>\n  <i>four</i>\n</p>", "<p>one two <b>three</b> <i>four</i></p>"],
    ["\n<ul>\n  <li>a</li>\r\n  <li>b</li>\n</ul>\n", "<ul><li>a</li><li>b</li></ul>"],
    ["<pre>\n a\n  <b>b\n</b></pre>", "<pre> a\n  <b>b\n</b></pre>"],
    ["<textarea><b>\n</textarea>", "<textarea>&lt;b&gt;\n</textarea>"],
    ["<script>if (a < b && c) d('<p>')\n</script>", "<script>if (a < b && c) d('<p>')\n</script>"],
    ['<a onclick="go()" href="javascript:go()"></a>', '<a onclick="go()" href="javascript:go()"></a>'],
    ['<svg viewBox="0 0 1 1"><clipPath/></svg>', '<svg viewBox="0 0 1 1"><clipPath></clipPath></svg>'],
    ["<!DOCTYPE html>\n<html><body>x</body></html>", "<!DOCTYPE html><html><body>x</body></html>"],
    ["", ""],
  ])("%j is read as HTML", (source, expected) => {
    expect(render(template(source))).toBe(expected);
  });

  test("an entity counts in the template, and is text in a hole", () => {
    expect(parsed(render(html`<p>&nbsp;|${"&nbsp;"}</p>`))).toEqual([["p", {}, "\u00a0|&nbsp;"]]);
  });

  test("a line break between holes is a space", () => {
    expect(render(template("<p>Dear\n§\n§</p>", "Ada", "King"))).toBe("<p>Dear Ada King</p>");
  });

  test("a document keeps its doctype once it has been looked into", () => {
    const page = html`<!doctype html><title>T</title><p id="x"></p>`;
    page.find("x").text = "new";
    expect(render(page)).toBe('<!doctype html><title>T</title><p id="x">new</p>');
  });
});

describe("holes", () => {
  test("children follow the builders' rules", () => {
    expect(render(html`<div>${false}${null}${0}${[1n, ["a", p()]]}${html`<br>`}</div>`)).toBe(
      "<div>01a<p></p><br></div>",
    );
  });

  test("a string equal to markup that was rendered earlier is still escaped", () => {
    expect(render(html`<p>${render(html`<b>x</b>`)}</p>`)).toBe("<p>&lt;b&gt;x&lt;/b&gt;</p>");
  });

  test("a list is read once, when the template is called", () => {
    const items = ["a"];
    const markup = html`${items}${new Set("bc").values()}`;
    items.push("z");
    expect([render(markup), render(markup), live(markup).html]).toEqual(["abc", "abc", "abc"]);
  });

  test("a lone hole in an attribute keeps its type", () => {
    const markup = html`<input checked=${true} disabled=${0} title=${null} aria-busy=${false} class=${["a", false]} style=${{ margin: 0 }}>`;
    expect(render(markup)).toBe('<input checked aria-busy="false" class="a" style="margin:0">');
  });

  test("a value picks a select's option and fills a textarea", () => {
    expect(
      render(
        html`<select value=${"b"}><option>a</option>${html`<option>b</option>`}</select><textarea value=${"\nx"} />`,
      ),
    ).toBe("<select><option>a</option><option selected>b</option></select><textarea>\n\nx</textarea>");
  });

  test("a spread is checked like props, and the later name wins", () => {
    expect(
      render(html`<a title="a" ...${{ TITLE: "b", href: "javascript:x", rel: "c" }} ...${null} rel="d" />`),
    ).toBe('<a title="b" href="about:invalid" rel="d"></a>');
  });

  test("a hole can name a tag or an attribute", () => {
    expect(render(html`<h${2} data-${"x"}="1" ${"hidden"} ${false}>t</h${2}>`)).toBe(
      '<h2 data-x="1" hidden>t</h2>',
    );
  });

  test("a function as a tag is called once, with its props and children", () => {
    const Card = vi.fn(
      ({ title, count, children }) => html`<section title=${title}>${count + 1}${children}</section>`,
    );
    const markup = html`<${Card} title="a &amp; ${"b"}" count=${1}><${div} class="x" />${"<"}</${Card}>`;
    const expected = '<section title="a &amp; b">2<div class="x"></div>&lt;</section>';
    expect([render(markup), live(markup).html]).toEqual([expected, expected]);
    expect(Card).toHaveBeenCalledOnce();
  });

  test("rows from any source share one implied tbody", () => {
    const markup = html`<table><tr><th>h</th></tr>${[tr(td()), html`<tr><td>x</td></tr>`]}<tfoot /></table>`;
    const rows = [
      ["tr", {}, ["th", {}, "h"]],
      ["tr", {}, ["td", {}]],
      ["tr", {}, ["td", {}, "x"]],
    ];
    expect(parsed(render(markup))).toEqual([["table", {}, ["tbody", {}, ...rows], ["tfoot", {}]]]);
    expect(parsed(live(markup).html)).toEqual(parsed(render(markup)));
  });

  test("a template element takes rows", () => {
    expect(render(html`<template>${html`<tr></tr>`}</template>`)).toBe("<template><tr></tr></template>");
  });

  test("a script gets data that means the same in JavaScript", () => {
    const data = JSON.parse('{"__proto__":{"a":1},"b":[null,"</script>"]}');
    const [[, , code]] = parsed(render(html`<script>return [${data}, 1-${-1}, ${undefined}]</script>`));
    expect(new Function(code)()).toEqual([data, 2, null]);
  });

  test("one call site is checked for each place that it lands in", () => {
    const link = () => html`<a>x</a>`;
    expect(render(svg(link()), div(link()))).toBe("<svg><a>x</a></svg><div><a>x</a></div>");
    expect(codeOf(() => render(a(link())))).toBe("BAD_NESTING");
  });
});

describe("with Components", () => {
  test("a Component in a hole keeps its identity and brings its CSS", () => {
    const inner = div("inner").style(style(".k", { color: "red" }));
    const markup = html`<main id="outer">${inner}</main>`;
    expect(render(htmlDocument({}, markup))).toContain(".k{color:red}");
    expect(markup.find("inner")).toBe(inner);
    markup.find("outer").set("lang", "en");
    expect(render(markup)).toContain('<main id="outer" lang="en">');
  });

  test("a live page gets callbacks in document order, and keys", () => {
    const [first, second] = [() => {}, () => {}];
    const Row = ({ label }) => html`<li>${label}</li>`;
    const page = live(
      html`<ul onClick=${first}><li key=${1}>${button().on("click", second)}</li><${Row} key="b" label="x" /></ul>`,
    );
    expect(page.callbacks).toEqual([first, second]);
    expect(page.html.match(/data-toolips-k="."/g)).toEqual(['data-toolips-k="1"', 'data-toolips-k="b"']);
    expect(render(html`<li key=${1}></li>`)).toBe("<li></li>");
  });

  test("templates that await while they build do not see each other", async () => {
    const build = async (color) =>
      htmlDocument({}, html`<p>${await Promise.resolve(a().style(style(".c", { color })))}</p>`);
    const [red, blue] = (await Promise.all([build("red"), build("blue")])).map((page) => render(page));
    expect([red.includes("blue"), blue.includes("color:red"), blue.includes("blue")]).toEqual([
      false,
      false,
      true,
    ]);
  });
});

describe("bad input", () => {
  test.each([
    ["<div><p></div>", [], "BAD_TEMPLATE"],
    ["<div>", [], "BAD_TEMPLATE"],
    ["</div>", [], "BAD_TEMPLATE"],
    ['<a href="x>y</a>', [], "BAD_TEMPLATE"],
    ["<!-- x", [], "BAD_TEMPLATE"],
    ["<script>x", [], "BAD_TEMPLATE"],
    ["<br>x</br>", [], "VOID_ELEMENT"],
    ["<§>x<//>", ["img"], "VOID_ELEMENT"],
    ["<p><div></div></p>", [], "BAD_NESTING"],
    ["<p><b>§</b></p>", [div()], "BAD_NESTING"],
    ["<table>§</table>", ["text"], "BAD_NESTING"],
    ["<title>§</title>", [li()], "BAD_NESTING"],
    ["<p>§</p>", [Promise.resolve()], "BAD_CHILD"],
    ["<p>§</p>", [{}], "BAD_CHILD"],
    ["<p title='a §'></p>", [table()], "BAD_VALUE"],
    ["<p ...§></p>", ["x"], "BAD_ATTRIBUTE"],
    ["<p §></p>", ["a b"], "BAD_ATTRIBUTE"],
    ["<§ />", ["a b"], "BAD_TAG"],
    ["<§ />", [undefined], "BAD_TAG"],
    ["<§>§<//>", ["script", "go()"], "UNSAFE_SCRIPT"],
    ["<p onclick=§></p>", ["go()"], "UNSAFE_ATTRIBUTE"],
    ["<p §='go()'></p>", ["onclick"], "UNSAFE_ATTRIBUTE"],
    ["<p onclick='go(§)'></p>", [1], "UNSAFE_ATTRIBUTE"],
    ["<iframe srcdoc=§></iframe>", ["x"], "UNSAFE_ATTRIBUTE"],
    ["<script>a = §</script>", [{ part: raw("x") }], "UNSAFE_SCRIPT"],
    ["<!-- § -->", [1], "UNSAFE_HOLE"],
    ["<script>// §</script>", [1], "UNSAFE_HOLE"],
    ["<script>a = /§/</script>", [1], "UNSAFE_HOLE"],
    ["<script>a = `§`</script>", [1], "UNSAFE_HOLE"],
    ["<script>a = '\\§'</script>", [1], "UNSAFE_HOLE"],
    ["<script>a.§</script>", [1], "UNSAFE_HOLE"],
    ["<script type=text/x-template>§</script>", [1], "UNSAFE_HOLE"],
    ["<style>/* § */</style>", [1], "UNSAFE_HOLE"],
    ["<script src=§></script>", ["/a.js"], "UNSAFE_HOLE"],
    ["<script src='https://cdn.test§'></script>", ["/a.js"], "UNSAFE_HOLE"],
    ["<script src='/§'></script>", ["\t/other.test/a.js"], "UNSAFE_HOLE"],
    ["<base href='//§/'>", ["a"], "UNSAFE_HOLE"],
  ])("%s with %j is refused", (source, values, code) => {
    expect(codeOf(() => render(template(source, ...values)))).toBe(code);
    expect(codeOf(() => live(template(source, ...values)))).toBe(code);
  });

  test("an unbalanced template's error gives the line and both tags", () => {
    expect(() => template("<div>\n<p>\n</div>")).toThrow(/line 3 .*<\/div> came where <p> is still open/);
  });

  test("html refuses to be called with a string", () => {
    expect([codeOf(() => html("<b>")), codeOf(() => html(["<b>"]))]).toEqual([
      "BAD_TEMPLATE",
      "BAD_TEMPLATE",
    ]);
  });

  test("depth, cycles and length are limited", () => {
    expect(codeOf(() => template("<b>".repeat(600) + "</b>".repeat(600)))).toBe("TOO_DEEP");
    const nested = Array.from({ length: 5000 }).reduce((inner) => html`${inner}`, "x");
    expect([codeOf(() => render(nested)), codeOf(() => live(nested))]).toEqual(["TOO_DEEP", "TOO_DEEP"]);
    const box = div();
    expect(codeOf(() => render(box.push(html`<div>${box}</div>`)))).toBe("CYCLE");
    const { source } = limits;
    onTestFinished(() => Object.assign(limits, { source }) && undefined);
    limits.source = 5;
    expect(codeOf(() => template("<p>long</p>"))).toBe("TOO_LARGE");
  });
});

test("a Style in an attribute gets the advice to apply it", () => {
  const rule = style(".a", { color: "red" });
  for (const markup of [
    html`<p class=${rule}></p>`,
    html`<p class="b ${rule}"></p>`,
    html`<p title=${rule}></p>`,
  ]) {
    expect(() => render(markup)).toThrow("Apply it with .style(rule)");
  }
});
