import {
  button,
  div,
  html,
  htmlDocument,
  li,
  meta,
  render,
  style,
  svg,
  td,
  tr,
  ul,
} from "toolips/components";
import { interpolate, markdown } from "toolips/interpolate";
import { expect, test } from "vitest";
import { codeOf, parsed } from "../components/support.ts";
import { live } from "../components/template/support.ts";
import { braced, saved } from "./support.ts";

const fill = (text, ...supplied) => render(interpolate(braced(text), ...supplied));
const values = { ip: "1", "nav-bar": "n", user: { name: "Ada" }, año: 2, none: undefined, again: "$ip" };

test.each([
  ["$ip $ipad #{ip}ad $ip.", "1 $ipad 1ad 1."],
  ["#{nav-bar} #{user.name} $año [$none]", "n Ada 2 []"],
  ["$again", "$ip"],
  ["$$ip $$other $5 $$ $el $#{ip}", "$ip $$other $5 $$ $el $1"],
  ["$constructor $toString $__proto__", "$constructor $toString $__proto__"],
  ["<code>#{x} $ip</code>", "<code>#{x} 1</code>"],
  ["<!-- $ip #{x} --><P CLASS=a @click='$el'>x", "<!-- $ip #{x} --><P CLASS=a @click='$el'>x"],
  [
    "<script>`#{ip} #{x}`; /$ip/; a.$ip; $ip // $ip</script>",
    '<script>`#{ip} #{x}`; /$ip/; a.$ip; "1" // $ip</script>',
  ],
  ["<style>/* $ip */a{top:#{ip}px}</style>", "<style>/* $ip */a{top:1px}</style>"],
  ["<a onclick='f(`#{x}`)' title=$ip>", "<a onclick='f(`#{x}`)' title=\"1\">"],
  ['<svg viewBox="0 0 $ip 1"><path d=M title="$none"/></svg>', '<svg viewBox="0 0 1 1"><path d=M /></svg>'],
  ['<script src="/js/#{ip}.js"></script>', '<script src="/js/1.js"></script>'],
  ["<pre>$none\nx</pre>", "<pre>\n\nx</pre>"],
  ["<!doctype html><title>$ip</title>$ip", "<!doctype html><title>1</title>1"],
])("%j is filled", (source, expected) => {
  expect(fill(source, values)).toBe(braced(expected));
});

test("one text follows the names that each call supplies", () => {
  expect([{ a: 1 }, { b: 2 }, { a: 3 }].map((given) => fill("$a $b", given))).toEqual([
    "1 $b",
    "$a 2",
    "3 $b",
  ]);
});

test("values come from getters, Maps and named Components, and a later one wins", () => {
  const instance = new (class {
    get a() {
      return "A";
    }
  })();
  expect(fill("$a $b $c", { b: 0 }, instance, new Map([["b", "B"]]), [li("c")])).toBe('A B <li id="c"></li>');
});

test("Components fit the head, a table and a list, and bring their CSS", () => {
  const page = fill("<!doctype html><head>$head</head><table><tr><th></tr>$rows</table>", {
    head: meta({ name: "a" }),
    rows: [tr(td()).style(style(".r", { top: 0 }))],
  });
  expect(page).toMatch(/<head><meta name="a"><style[^>]*>.r\{top:0\}<\/style><\/head>/);
  expect(page).toContain('</tr><tr class="r"><td></td></tr></table>');
});

test("builders, templates, files and Markdown nest, with their names and callbacks", () => {
  const callbacks = [() => 0, () => 1, () => 2, () => 3];
  const deepest = button("deepest").on("click", callbacks[3]);
  const inner = interpolate('<div id="inner" onclick="$go">$text</div>', {
    go: callbacks[2],
    text: markdown("Press $deepest", { values: deepest }),
  });
  const make = () =>
    saved("a.html", "<main onclick=$go oninput=$none>$rest</main>").interpolate({
      go: callbacks[0],
      none: null,
      rest: html`<section key="k" onclick=${callbacks[1]}>${div(inner)}</section>`,
    });
  const page = live(make());
  expect(page.callbacks).toEqual(callbacks);
  expect(page.html).toMatch(/^<main data-toolips-on="click"><section data-toolips-k="k"/);
  expect(make().find("deepest")).toBe(deepest);
  expect(render(htmlDocument({}, make()))).toContain('<p>Press <button id="deepest"');
});

test("a text placed inside SVG is read by SVG's rules", () => {
  const part = interpolate("<style>a{content:'$v'}</style><g>$shapes</g>", {
    v: "<",
    shapes: [svg.circle()].values(),
  });
  expect(parsed(render(svg(part)))).toEqual([
    ["svg", {}, ["style", {}, "a{content:'\\3c '}"], ["g", {}, ["circle", {}]]],
  ]);
});

test.each([
  ["#{usr}", {}, "UNKNOWN_NAME"],
  ["<a title='#{usr}'>", {}, "UNKNOWN_NAME"],
  ["<$v>", { v: "b" }, "UNSAFE_HOLE"],
  ["<h$v>", { v: 1 }, "UNSAFE_HOLE"],
  ["<p $v>", { v: "hidden" }, "UNSAFE_HOLE"],
  ["<p a=1 a=$v>", { v: 1 }, "UNSAFE_HOLE"],
  ["<p></p a=$v>", { v: 1 }, "UNSAFE_HOLE"],
  ["<p a=$v", { v: 1 }, "UNSAFE_HOLE"],
  ["<title></tit$v</title>", { v: 1 }, "UNSAFE_HOLE"],
  ["<xmp>$v</xmp>", { v: 1 }, "UNSAFE_HOLE"],
  ["<script>a.#{v}</script>", { v: 1 }, "UNSAFE_HOLE"],
  ["<script>a = $v</script>", { v: div() }, "UNSAFE_SCRIPT"],
  ["<p>$v</p>", { v: ul() }, "BAD_NESTING"],
  ["<table>$v</table>", { v: "text" }, "BAD_NESTING"],
  ["<p>$v</p>", { v: {} }, "BAD_CHILD"],
  ["<p title=$v>", { v: {} }, "BAD_ATTRIBUTE"],
  [`${"<b>".repeat(600)}$v`, { v: 1 }, "TOO_DEEP"],
])("%.30s is refused with its file and line", (source, given, code) => {
  const file = saved("page.html", `<hr>\r\n\r\n${braced(source)}`);
  const write = () => render(file.interpolate(given));
  expect(codeOf(write)).toBe(code);
  expect(write).toThrow(`${file.path}:3:`);
});

test("an unknown name's error offers the nearest supplied one", () => {
  expect(() => fill("#{titel}", { title: 1, body: 2 })).toThrow('Did you mean "title"?');
  expect(() => fill("#{user.nmae}", values)).toThrow('Did you mean "user.name"?');
});

test.each([[div()], ["text"], [null], [Promise.resolve({})]])(
  "%s supplies no names, and is refused",
  (given) => {
    expect(codeOf(() => fill("x", given))).toBe("BAD_VALUE");
  },
);

test("an object before a dot gets the advice to use braces", () => {
  for (const text of ["<p>$user.name</p>", '<p title="$user.name"></p>']) {
    expect(() => render(interpolate(text, { user: { name: "Ada" } }))).toThrow(/write \$\{user\.name\}/);
  }
});
