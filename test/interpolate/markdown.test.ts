import { tests as examples } from "commonmark-spec";
import fc from "fast-check";
import { a, b, Component, div, em, h1, html, li, p, raw, render, script, ul } from "toolips/components";
import { markdown, toMarkdown } from "toolips/interpolate";
import { describe, expect, test } from "vitest";
import { awkward, codeOf, parsed } from "../components/support.ts";
import { live } from "../components/template/support.ts";
import { braced, saved } from "./support.ts";

const inner = (text, options) =>
  render(markdown(braced(text), options)).slice("<div>".length, -"</div>".length);
const withTabs = (text) => text.replaceAll("→", "\t");

test("every CommonMark example gives its tree", () => {
  expect(examples.length).toBeGreaterThan(600);
  for (const example of examples) {
    const rendered = render(markdown(withTabs(example.markdown), { html: true }));
    expect(parsed(rendered), `example ${example.number}`).toEqual(
      parsed(`<div>${withTabs(example.html)}</div>`),
    );
  }
});

test("the result is a div of the given name", () => {
  const made = markdown("\ufeff# Hi\r\n", { name: "intro" });
  expect(made).toBeInstanceOf(Component);
  expect([made.tag, made.name, made.text]).toEqual(["div", "intro", "Hi\n"]);
});

test("tables, strikethrough and task lists are read", () => {
  expect(inner("| a |\n|--:|\n| ~~b~~ |")).toContain('<td style="text-align:right"><del>b</del></td>');
  const items = inner("- [x] a\n- [ ] b\n- \\[x] c").match(/<li.*/g);
  expect(items.map((item) => [item.includes("checkbox"), item.includes("checked")])).toEqual([
    [true, true],
    [true, false],
    [false, false],
  ]);
});

test("by default HTML is text, a dollar means nothing and a script link is inert", () => {
  expect(inner("<b>$a #{b} $$a</b> [x](javascript:go())")).toBe(
    braced('<p>&lt;b&gt;$a #{b} $$a&lt;/b&gt; <a href="about:invalid">x</a></p>\n'),
  );
});

test("HTML that is let through is written as given, and balanced on a live page", () => {
  const made = () => markdown("<section id=s>\n\n*a*", { html: true });
  expect(render(made())).not.toContain("</section>");
  expect(live(made()).html).toContain("</section></div>");
  expect(made().find("s").tag).toBe("section");
});

test("a Component alone in a paragraph takes its place, and a string stays in one", () => {
  const file = saved("a.md", "$v");
  expect([div(), "a", div()].map((v) => render(file.interpolate({ v })).trim())).toEqual([
    "<div></div>",
    "<p>a</p>",
    "<div></div>",
  ]);
});

test("code keeps an unknown name, a backslash keeps a known one, and elsewhere an unknown one is an error", () => {
  expect(inner("`#{x}` \\$v $$v $v", { values: { v: 1 } })).toBe(
    braced("<p><code>#{x}</code> $v $v 1</p>\n"),
  );
  const file = saved("a.md", braced("# a\n\n#{titel}"));
  expect(() => file.interpolate({ title: 1 })).toThrow(/a\.md:3: .*"title"/);
});

test("a fence's function gets the code as typed, and its result takes the block's place", () => {
  const fences = { chart: (code, info) => div({ title: info, text: code }), plain: () => "<" };
  expect(
    inner("```chart wide\n<$v>\n```\n```plain\n```\n```constructor\n```", { fences, values: { v: 1 } }),
  ).toBe(
    '<div title="chart wide">&lt;$v&gt;\n</div>\n&lt;\n<pre><code class="language-constructor"></code></pre>\n',
  );
});

test("heading ids are made from the text, and never repeat", () => {
  const text = inner("# Café *au* `lait`!\n# A\n# A\n# A-1\n# Hi $v\n# ?", {
    headingIds: true,
    values: { v: '"Ada' },
  });
  expect([...text.matchAll(/id="(.*?)"/g)].map(([, id]) => id)).toEqual([
    "café-au-lait",
    "a",
    "a-1",
    "a-1-1",
    "hi-ada",
    "section",
  ]);
});

test.each([
  ["quotations", `${">".repeat(600)} a`, "TOO_DEEP"],
  ["lists", `${"- ".repeat(300)}a`, "TOO_DEEP"],
  ["emphasis", `${"*a ".repeat(600)}${"b* ".repeat(600)}`, "TOO_DEEP"],
  ["a long link used often", `[a]: /${"x".repeat(20_000)}\n\n${"[a] ".repeat(1000)}`, "TOO_LARGE"],
  ["not a string", undefined, "BAD_MARKUP"],
])("too much, or the wrong thing, is refused: %s", (_, text, code) => {
  expect(codeOf(() => markdown(text))).toBe(code);
});

test.each([
  ["many that each could take the lines after them", "> # a\nb\n".repeat(2000)],
  ["deep ones over many lines", `${">".repeat(500)}${"a\n".repeat(2000)}`],
])("quotations cannot make the work grow faster than the text: %s", (_, text) => {
  expect(() => markdown(text)).toThrow(/quotations up to line \d+ run on/);
});

test("long, nested and numerous quotations are read", () => {
  expect(inner(`${">".repeat(100).concat(" a\n").repeat(3000)}`).match(/a\b/g)).toHaveLength(3000);
  expect(inner("> a\nb\n\n".repeat(2000)).match(/<blockquote>/g)).toHaveLength(2000);
});

test("a value in a link's host arrives as it is", () => {
  const many = "$v.".repeat(8);
  expect(inner(`[a](https://café$v.test/) <https://${many}test/>`, { values: { v: "s" } })).toBe(
    '<p><a href="https://cafés.test/">a</a> <a href="https://s.s.s.s.s.s.s.s.test/">https://s.s.s.s.s.s.s.s.test/</a></p>\n',
  );
});

test("an encoded zero byte in a heading's link cannot pass for a hole", () => {
  for (const values of [undefined, { v: "secret" }]) {
    expect(inner("# <http://a/%000%00>\n$v", { headingIds: true, values })).toContain('<h1 id="httpa0">');
  }
});

test("a text past limits.source is refused", () => {
  expect(() => markdown("é".repeat(8 * 1024 * 1024 + 1))).toThrow("limits.source, which is 16777216");
});

test("deep nesting within the limit loses nothing", () => {
  expect(inner(`${">".repeat(400)} core`)).toContain("core");
});

describe("toMarkdown", () => {
  test("writes builders and templates", () => {
    const content = [
      h1({ text: "T" }),
      p({}, "a ", b({ text: "b " }), a({ href: "/x y", text: "c" })),
      script({ text: "x" }),
    ];
    expect(toMarkdown(content, ul(li({}, "d", html`<ol start="3"><li>e</li></ol>`)))).toBe(
      "# T\n\na **b** [c](/x%20y)\n\n- d\n\n  3. e\n",
    );
  });

  test.each([
    "| a | b |\n| :--- | ---: |\n| `c\\|` | ~~d~~ |\n",
    "- [x] a\n- [ ] b\n  - c\n",
    "> a\\\n> b\n>\n> ````js\n> ```\n> ````\n",
    '1. a\n\n   b\n\n2. ![c](/d "e")\n\n***\n',
    "- a\n\n+ b\n",
  ])("gives back %j", (text) => {
    expect(toMarkdown(markdown(text))).toBe(text);
  });

  test.each([
    ["<ul><li>a</li><ul><li>b</li></ul></ul>", "- a\n  - b\n"],
    ["<ul> <div><li>a</li> <li>b</li></div> c </ul>", "- a\n- b c\n"],
    ["<ul>a<li>b</li></ul>", "- a\n- b\n"],
    ["<ol start=999999999><li>a<li>b</ol>", "999999999. a\n999999999. b\n"],
    ["<tr><td>a<td>b<tr><td>c", "a b\n\nc\n"],
    ["<x-a><x-b><h1>a</h1><p>b</p></x-b></x-a>", "# a\n\nb\n"],
    ["<!doctype html><title>t</title><h1>a</h1>b", "# a\n\nb\n"],
  ])("loses no text of %s", (markup, text) => {
    expect(toMarkdown(raw(markup))).toBe(text);
  });

  test("any text reads back as the same text, in the same elements", () => {
    const signs = fc.constantFrom("#", "1.", "- ", "_", "~~", "|", "+", "a", " ");
    const words = fc
      .array(fc.oneof(signs, awkward), { maxLength: 4 })
      .map((parts) => parts.join("").replace(/\s+/g, " ").trim() || "x");
    fc.assert(
      fc.property(words, words, (first, second) => {
        const content = [
          h1({ text: first }),
          p({}, first, em({ text: second }), first, a({ href: "/x", text: second })),
        ];
        const back = render(markdown(toMarkdown(content))).replaceAll("\n", "");
        expect(parsed(back)).toEqual(parsed(render(div(content))));
      }),
      { seed: 5, numRuns: 500 },
    );
  });

  test("refuses markup that nests too deep", () => {
    expect(codeOf(() => toMarkdown(raw("<div>".repeat(600))))).toBe("TOO_DEEP");
  });
});
