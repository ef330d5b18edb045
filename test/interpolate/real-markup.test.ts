// What people type into real pages and e-mails, in files and in templates.
import { div, element, html, interpolate, raw, render } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { codeOf } from "../components/support.ts";
import { live, template } from "../components/template/support.ts";
import { saved, typed } from "./support.ts";

const fill = (source, values = {}) => render(interpolate(typed(source), values));

test.each([
  ':style="`top:{{n}}px`"',
  'x-text="`{{a.b}}`"',
  'hx-on:click="f(`{{n}}`)"',
  '@click="$emit(`{{n}}`)"',
])("%s stays as typed where its name is not supplied", (attribute) =>
  expect(fill(`<p ${attribute}>$x</p>`, { x: 1 })).toBe(typed(`<p ${attribute}>1</p>`)),
);

test("outside quotes, and in an attribute that nothing runs, a value is only escaped", () => {
  const source = `<p x-data="{ a: $v }" x-on:click="$v" hx-confirm="Drop '$v'?" x-tip="Ada's $v">`;
  expect(fill(source, { v: "f('a')" })).toBe(source.replaceAll("$v", "f('a')"));
});

test("a function that is a tag gets such an attribute made safe", () => {
  expect(render(html`<${div} @click="f('${"O'Day"}')" />`)).toBe(`<div @click="f('O\\u0027Day')"></div>`);
});

test.each([
  "<!--[if mso]><table><tr><td><![endif]--><p>a</p><!--[if mso]></td></tr></table><![endif]-->",
  "<div><!--[if !mso]><!--><p>a</p><!--<![endif]--></div>",
  "<![if !IE]><p>a</p><![endif]>",
  "<table><!--[if mso]><tr><![endif]--><tr><td>a</td></tr></table>",
  "<!doctype html><html><!--[if IE]><x><![endif]--><head><!--[if mso]><xml/><![endif]--></head><body></body></html>",
])("a template keeps the conditions in %s", (source) => {
  expect(render(template(source))).toBe(source);
  expect(live(template(source)).html).not.toContain("[if");
});

test("a conditional comment checks URLs and code, and takes blocks", () => {
  const around = (inside) => `<!--[if gte mso 9]>${inside}<![endif]-->`;
  const source =
    '{{#each urls as url}}<v:rect href="$url"></v:rect>{{/each}}<style>a{top:$top}</style>$part {{other}}<p $top>';
  expect(fill(around(source), { urls: ["javascript:1", "/a"], top: "}", part: div() })).toBe(
    around(
      typed(
        '<v:rect href="about:invalid"></v:rect><v:rect href="/a"></v:rect><style>a{top:\\7d }</style><div></div> {{other}}<p $top>',
      ),
    ),
  );
  expect(codeOf(() => template(around("<p §>"), "a"))).toBe("UNSAFE_HOLE");
  expect(codeOf(() => template(around("<p onclick=\"f('§')\">"), "a"))).toBe("UNSAFE_ATTRIBUTE");
});

test.each([
  ['<iframe src="/a"> </iframe>', '<iframe src="/a"></iframe>'],
  ["<iframe><p>No frames</p></iframe><xmp><b></xmp>", "<iframe></iframe><pre>&lt;b&gt;</pre>"],
  [
    "<html><head></head>\n<link><body><p>a</p></body>\n<script>go()</script>§</html>",
    "<!doctype html><html><head><link></head><body><p>a</p><script>go()</script>b</body></html>",
  ],
  [
    "<html><title>T</title><p>§</p></html>",
    "<!doctype html><html><head><title>T</title></head><body><p>b</p></body></html>",
  ],
])("a template reads %j as a browser does", (source, expected) => {
  expect(render(template(source, "b"))).toBe(expected);
  expect(live(template(source, "b")).html).toBe(expected.replace("<!doctype html>", ""));
});

test.each(["<p>\n<b></b>\n<div></div></p>", "<ul>\n<§ />\n<body></body></ul>", "<p>\n\n<pre>§</pre></p>"])(
  "a misplaced element in %j is refused with its line",
  (source) => expect(() => render(template(source, "li"))).toThrow(/^In line 3 of an html template/),
);

test("raw text, or a File of the same language, is the author's code in a style or a script", () => {
  const css = 'a > b{content:"</style>"}';
  const expected = '<style>a > b{content:"<\\/style>"}</style>';
  for (const made of [
    html`<style>${raw(css)}</style>`,
    html`<style>${saved("a.css", css)}</style>`,
    interpolate("<style>$css</style>", { css: raw(css) }),
    element("style", raw(css)),
  ])
    expect([render(made), live(made).html]).toEqual([expected, expected]);
  expect(render(html`<script>${raw("a < b;")} f(${"c"});${saved("a.js", "g()")}</script>`)).toBe(
    '<script>a < b; f("c");g()</script>',
  );
  expect(codeOf(() => render(html`<script>show(${raw("<b>")})</script>`))).toBe("UNSAFE_SCRIPT");
  expect(codeOf(() => render(html`<style>${html`<b></b>`}</style>`))).toBe("BAD_VALUE");
});

test.each(['<script src="$cdn"></script>', "<b>$user</b>"])(
  "a value that %s cannot take in a conditional comment leaves it as typed, with one warning",
  (inside) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const source = `<!--[if lt IE 9]>${inside}<![endif]-->`;
    for (const cdn of ["https://a.test", "https://b.test"])
      expect(render(interpolate(source, { cdn, user: { name: "Ada" } }))).toBe(source);
    expect(warn).toHaveBeenCalledOnce();
  },
);

test("a backslash before a hole in a directive's string does not undo the value's escape", () => {
  const value = '"+stop()+"';
  const written = render(interpolate(String.raw`<p x-text='"C:\$value"'></p>`, { value }));
  const code = /x-text="(.*)"/.exec(written)[1].replaceAll("&quot;", '"');
  expect(JSON.parse(code)).toBe(`C:\\${value}`);
});
