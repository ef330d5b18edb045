import { button, div, interpolate, limits, markdown, raw, render, span } from "toolips";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { TOP } from "../../src/components/html/nesting.ts";
import { outlineOf } from "../../src/components/render/outline.ts";
import { live } from "../components/template/support.ts";
import { saved, typed } from "./support.ts";

const fill = (source, values = {}) => render(interpolate(typed(source), values));
const inFile = (name, source, values = {}) => `${saved(name, typed(source)).interpolate(values)}`;
const failure = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
const posts = [
  { url: "/a?x&y", title: "<A>", tags: ["x", "y"] },
  { url: "javascript:alert(1)", title: "B", tags: [], draft: true },
];

describe("in HTML", () => {
  const list =
    '{{#if posts}}<ul>{{#each posts as post}}<li><a href="{{post.url}}">{{post.title}}</a></li>{{/each}}</ul>{{:else}}<p>None</p>{{/if}}';

  test("a list is written for each item, and its other branch for none", () => {
    expect(fill(list, { posts })).toBe(
      '<ul><li><a href="/a?x&amp;y">&lt;A&gt;</a></li><li><a href="about:invalid">B</a></li></ul>',
    );
    for (const none of [[], null, new Set(), [].values()])
      expect(fill(list, { posts: none })).toBe("<p>None</p>");
  });

  test.each([
    ['class="a {{#if x}}on{{:else}}&quot;off{{/if}}"', { x: false }, ' class="a &quot;off"'],
    ['class="{{#if x}}on{{/if}}"', { x: 0 }, ' class=""'],
    [
      'class="a{{#each xs as x}} $x{{/each}}"',
      { xs: ['"', true, 2, ["b", "c"]] },
      ' class="a &quot;  2 b c"',
    ],
    ['title="{{#if x}}$y{{/if}}"', { x: true, y: false }, ""],
    ['hidden="{{#if x}}hidden{{/if}}"', { x: false }, ""],
  ])("the attribute %s is what its chosen branches would be, typed out", (attribute, values, expected) => {
    expect(fill(`<p ${attribute}></p>`, values)).toBe(`<p${expected}></p>`);
  });

  test.each([
    ["{{#each xs as x, i}}$i=$x;{{/each}}", { xs: new Set("ab") }, "0=a;1=b;"],
    ["{{#each xs as x}}{{x.0}}={{x.1}}{{/each}}", { xs: new Map([["a", 1]]) }, "a=1"],
    ["{{#each xs as x}}$x{{:else}}$x{{/each}}", { xs: [], x: "outer" }, "outer"],
    ["$x {{#each xs as x}}$x $$x{{/each}} $x $$x", { xs: [1] }, "$x 1 $x $x $$x"],
    ["{{#each x as x}}{{#each x as x}}$x$y{{/each}}{{/each}}", { x: [[1, 2], [3]], y: "," }, "1,2,3,"],
    ["{{#each posts as p}}{{#if p.draft}}D{{:else}}{{p.tags.length}}{{/if}}{{/each}}", { posts }, "2D"],
    ["{{#if user}}{{user.name}}{{:else}}nobody{{/if}}", { user: null }, "nobody"],
    ["{{#if title}}{{title}}{{/if}}{{#each a.tags as t}}$t{{/each}}.", { a: {} }, "."],
    [
      "{{#each xs as x}}{{#if x}}T{{:else}}F{{/if}}{{/each}}",
      { xs: [0, "", false, NaN, "0", {}, div()] },
      "FFFFTTT",
    ],
    ["{{#each xs as x}}$x{{/each}}", { xs: [span(), null, ["a", 1]] }, "<span></span>a1"],
    [
      "<table>{{#each xs as x}}<tr><td>$x</td></tr>{{/each}}</table>",
      { xs: [1] },
      "<table><tr><td>1</td></tr></table>",
    ],
    ["<head>$a{{#if a}}<meta>{{/if}}</head>", { a: raw("<link>") }, "<head><link><meta></head>"],
    ["<title>{{#if a}}$a | {{/if}}Site</title>", { a: "</title>" }, "<title>&lt;/title&gt; | Site</title>"],
    ["<pre>{{#each xs as x}}$x{{/each}}</pre>$y", { xs: ["", "\na"], y: "\n" }, "<pre>\n\na</pre>\n"],
    ["&am{{#if a}}{{/if}}$b", { a: 0, b: "p;" }, "&amp;amp;"],
    ['<p class="a{{#each xs as x}} $x{{/each}}">', { xs: ['"', "b"] }, '<p class="a &quot; b">'],
    ['<input checked="{{#if a}}checked{{/if}}" hidden="{{#if b}}$a{{/if}}">', { a: false, b: 1 }, "<input>"],
    ['<a href="{{#if a}}/x/{{/if}}$b">', { a: 0, b: "javascript:1" }, '<a href="about:invalid">'],
    ['<a href="{{#each xs as x}}$x{{/each}}">', { xs: ["java", "script:1"] }, '<a href="about:invalid">'],
    [
      "<script>f({{#each xs as x}}$x,'$x',{{/each}})</script>",
      { xs: ["'"] },
      `<script>f("\\u0027",'\\u0027',)</script>`,
    ],
    ["<script>{{#if u.admin}}go(){{/if}}</script>", { u: {} }, "<script></script>"],
    ["<style>{{#each xs as x}}a{top:$x}{{/each}}</style>", { xs: [1, 2] }, "<style>a{top:1}a{top:2}</style>"],
  ])("%s", (source, values, expected) => expect(fill(source, values)).toBe(expected));

  test.each([
    "<!-- {{#if a}} -->",
    "<pre>{{#each rows as row}}{{row.id}} $row{{:else}}{{/each}}</pre>",
    "<code>{{#if b}}</code> and <code>{{/if}}</code>, <code>{{:else}}</code>",
    "<script>`{{#if a}}`; // {{/each}}</script>",
    "<style>/* {{#if a}} */</style>",
    "{{#list[@]}} {{#lists.size(a)}} {{#each}} {{#iffy a}}",
  ])("%s stays as typed, inside a block too", (source) => {
    expect(fill(source, { a: 1 })).toBe(typed(source));
    expect(fill(`{{#if a}}${source}{{/if}}`, { a: 1 })).toBe(typed(source));
  });

  test.each([
    ["\n{{#if a}}", "BAD_BLOCK", /:2: .*never closed/],
    ["{{#if a}}\n{{#each a as b}}\n{{/if}}{{/each}}", "BAD_BLOCK", /:3: .*line 2/],
    ["{{#if a}}{{/if}}{{#if a > 1}}\n{{/if}}", "BAD_BLOCK", /:2: .*never code/],
    ["{{#if a}}{{:else}}\n{{:else}}{{/if}}", "BAD_BLOCK", /:2: .*second/],
    ["{{#if a}}<b>\n{{/if}}</b>", "BAD_BLOCK", /:2: .*line 1/],
    ["<p>{{#if a}}</p><p>{{/if}}</p>", "BAD_BLOCK"],
    ['<p a="{{#if a}}" b="{{/if}}">', "BAD_BLOCK"],
    ["{{#if a}}<script>{{/if}}$a</script>", "BAD_BLOCK"],
    ["<script>{{#if a}}'{{/if}}$a'</script>", "BAD_BLOCK"],
    ["{{#if a}}<!-- {{/if}} -->", "BAD_BLOCK"],
    ["<{{#if a}} {{/if}}$a", "UNSAFE_HOLE"],
    ["<p {{#if a}}hidden{{/if}}>", "UNSAFE_HOLE"],
    ['<script src="{{#if a}}/x/{{:else}}https://{{/if}}$a"></script>', "UNSAFE_HOLE"],
    ['<p onclick="{{#if a}}{{:else}}go($a){{/if}}">', "UNSAFE_ATTRIBUTE"],
    ["\n{{#each a as b}}{{b.titel}}{{/each}}", "UNKNOWN_NAME", /:2: .*"b.title"/],
    ["{{#each aa as b}}{{/each}}", "UNKNOWN_NAME", /Did you mean "a"/],
    ["{{#if a}}\n{{aa}}{{/if}}", "UNKNOWN_NAME", /:2: .*Did you mean "a"/],
    ["{{#each a.length as b}}{{/each}}", "BAD_VALUE", /iterable/],
    ["{{#if slow}}{{/if}}", "BAD_VALUE", /Await/],
  ])("%j is refused", (source, code, message) => {
    const values = { a: [{ title: "T" }], slow: Promise.resolve() };
    expect(() => inFile("page.html", source, values)).toThrow(failure(code, message));
    expect(() => inFile("page.html", source, values)).toThrow(/page\.html:\d/);
  });

  test("values are read once, when the text is filled", () => {
    const xs = [{ parts: ["a"] }];
    const page = interpolate(
      typed("{{#if ys}}{{#each xs as x}}{{x.parts}}{{#each ys as y}}$y{{/each}}{{/each}}{{/if}}$ys"),
      {
        xs,
        ys: [1, 2].values(),
      },
    );
    xs[0].parts.push("b");
    xs.push({ parts: [] });
    expect([render(page), render(page)]).toEqual(["a1212", "a1212"]);
  });

  test("a part of a drawing may close its elements as SVG does", () => {
    const dots = interpolate(typed('{{#each xs as x}}<circle r="$x"/>{{/each}}'), { xs: [1, 2] });
    expect(render(interpolate("<svg>$dots</svg>", { dots }))).toBe(
      '<svg><circle r="1" /><circle r="2" /></svg>',
    );
  });

  test("nesting and output are bounded", () => {
    const { output } = limits;
    onTestFinished(() => Object.assign(limits, { output }));
    limits.output = 100_000;
    expect(() => fill("{{#if a}}".repeat(600) + "{{/if}}".repeat(600), { a: 1 })).toThrow(
      failure("TOO_DEEP"),
    );
    expect(fill(`${"{{#if a}}".repeat(500)}$a${"{{/if}}".repeat(500)}`, { a: 1 })).toBe("1");
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) };
    for (const [depth, xs] of [
      [9, Array(100).fill("")],
      [1, endless],
      [1, Array(4e9)],
      [1, Array(100).fill(raw("x".repeat(2000)))],
    ]) {
      const source = `${"{{#each xs as x}}".repeat(depth)}$x${"{{/each}}".repeat(depth)}`;
      expect(() => fill(source, { xs })).toThrow(failure("TOO_LARGE", /^string:1: .*limits\.output/));
    }
    for (const name of ["a.js", "a.md"]) {
      const xs = Array(100).fill(["x".repeat(2000)]);
      expect(() => inFile(name, "{{#each xs as x}}$x;{{/each}}", { xs })).toThrow(failure("TOO_LARGE"));
    }
  });

  test("on a live page it stays compiled, with each row's key and callback", () => {
    const rows = ["a", "b"].map((id) => ({ id, pick: () => id, more: button({ onclick: () => {} }) }));
    const source =
      '<ul>{{#each rows as row, i}}<li key="{{row.id}}" onclick="{{#if i}}{{row.pick}}{{/if}}">{{row.more}}</li>{{/each}}</ul>';
    const make = () => interpolate(typed(source), { rows });
    expect(outlineOf(make(), TOP, 0)?.tag.name).toBe("ul");
    const shown = live(make());
    expect(shown.html).toContain('<li data-toolips-k="b" data-toolips-on="click">');
    expect(shown.callbacks).toContain(rows[1].pick);
    expect(shown).toEqual(live(make().children[0]));
  });
});

test.each([
  ["a.txt", "{{#each xs as x}}- $x\n{{/each}}", "- <a>\n- '\n"],
  [
    "a.json",
    '[{{#each xs as x, i}}{{#if i}},{{/if}}{"n":$i,"s":"$x"}{{/each}}]',
    '[{"n":0,"s":"\\u003ca\\u003e"},{"n":1,"s":"\\u0027"}]',
  ],
  ["a.js", "{{#each xs as x, i}}f($i);{{/each}}`{{#if xs}}`", typed("f(0);f(1);`{{#if xs}}`")],
  ["a.css", "{{#each xs as x, i}}.a$i{top:0}{{/each}}", ".a0{top:0}.a1{top:0}"],
  [
    "a.svg",
    "<svg>{{#each xs as x}}<text>$x</text>{{/each}}</svg>",
    "<svg><text>&lt;a&gt;</text><text>'</text></svg>",
  ],
  [
    "a.xml",
    "<a>{{#each xs as x}}<link/><b>$x</b>{{/each}}</a>",
    "<a><link/><b>&lt;a&gt;</b><link/><b>&#39;</b></a>",
  ],
])("blocks work in %s", (name, source, expected) => {
  expect(inFile(name, source, { xs: ["<a>", "'"] })).toBe(expected);
});

test.each([
  ["a.txt", "\n{{#if a}}"],
  ["a.json", '["{{#if a}}",\n"{{/if}}"]'],
  ["a.js", "{{#if a}}\n'{{/if}}'"],
  ["a.css", "a{content:'{{#if a}}'\n{{/if}}}"],
  ["a.xml", "<a>{{#if a}}</a>\n<a>{{/if}}</a>"],
  ["a.xml", "<a>{{#if a}}\n<![CDATA[{{/if}}]]></a>"],
])("a block in %s must end where it began: %j", (name, source) => {
  expect(() => inFile(name, source, { a: 1 })).toThrow(failure("BAD_BLOCK", new RegExp(`${name}:2: `)));
});

test.each([
  ["a.html", "\n<p>{{/if}} $a</p>"],
  ["a.html", "\n<title>{{:else}}</title>$a"],
  ["a.html", "\n<p>{{#if a > 1}}$a{{/if}}</p>"],
  ["a.html", "\n<p>Begin with {{#if name}}. $a</p>"],
  ["a.html", "\n<p {{#if done}}hidden{{/if}}>$a</p>"],
  ["a.html", "<!-- {{#if a}} -->\n{{/if}}$a"],
  ["a.md", "\nEnd with {{/each}} $a"],
  ["a.txt", "\n{{#each rows as row}}$row $$row $a"],
  ["a.json", '\n["{{/if}}", $a]'],
  ["a.xml", "\n<a {{#if done}}b{{/if}}>$a</a>"],
])("%s with no block of a supplied name keeps its broken tags, and warns once: %j", (name, source) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const file = saved(name, typed(source));
  for (const a of [1, 2])
    expect(`${file.interpolate({ a })}`).toContain(typed(source).trim().replace("$a", `${a}`));
  expect(warn.mock.calls).toEqual([[expect.any(String), expect.stringMatching(/:2: .*as typed/)]]);
});

describe("in Markdown", () => {
  const values = { xs: ["*a*", "b"], none: [], part: div(), parts: [div(), "t"] };
  const shown = (source, options = {}) =>
    render(markdown(typed(source), { values, ...options }).children).replaceAll("\n", "");

  test.each([
    ["{{#each xs as x}}\n- $x\n{{/each}}\n- c", "<ul><li>*a*</li><li>b</li><li>c</li></ul>"],
    [
      "{{#each xs as x}}1. [$x](/$x)\n{{/each}}",
      '<ol><li><a href="/*a*">*a*</a></li><li><a href="/b">b</a></li></ol>',
    ],
    ["- a\n  {{#each xs as x, i}}\n  - $i\n  {{/each}}", "<ul><li>a<ul><li>0</li><li>1</li></ul></li></ul>"],
    [
      "|n|\n|-|\n{{#each xs as x}}\n|$x|\n{{/each}}",
      "<table><thead><tr><th>n</th></tr></thead><tbody><tr><td>*a*</td></tr><tr><td>b</td></tr></tbody></table>",
    ],
    ["{{#if none}}\n# A\n{{:else}}\nNo\n\n$part\n{{/if}}", "<p>No</p><div></div>"],
    ["{{#each parts as one}}\n$one\n\n{{/each}}", "<div></div><p>t</p>"],
    ["> {{#if xs}}\n> a\n> {{/if}}\n> b", "<blockquote><p>ab</p></blockquote>"],
    [
      "Tags: {{#each xs as x, i}}{{#if i}}, {{/if}}**$x**{{/each}}.",
      "<p>Tags: <strong>*a*</strong>, <strong>b</strong>.</p>",
    ],
    ["```\n{{#each xs as x}}\n$x;\n{{/each}}\n```", "<pre><code>*a*;b;</code></pre>"],
    [
      "`{{#if a}}` and `{{/if}}`, \\{{#if xs}}",
      typed("<p><code>{{#if a}}</code> and <code>{{/if}}</code>, {{#if xs}}</p>"),
    ],
    ["{{#if xs}}\n```\n{{/if}}\n```\n{{/if}}", typed("<pre><code>{{/if}}</code></pre>")],
  ])("%j", (source, expected) => expect(shown(source)).toBe(expected));

  test("each heading of a loop gets its own id", () => {
    expect(shown("{{#each xs as x}}\n# $x\n{{/each}}", { headingIds: true })).toBe(
      '<h1 id="a">*a*</h1><h1 id="b">b</h1>',
    );
  });

  test("a File follows its front matter, and lists of any length", () => {
    const file = saved("a.md", typed("---\nxs: [1, 2]\n---\n{{#each xs as x}}$x{{/each}}"));
    const filled = [{}, { xs: [3] }, { xs: [4, 5] }].map((given) => `${file.interpolate(given)}`.trim());
    expect(filled).toEqual(["<p>12</p>", "<p>3</p>", "<p>45</p>"]);
  });

  test.each(["a *b\n{{#if xs}}c* d{{/if}} e", "# a {{#if xs}}\nb{{/if}}", "\n{{#each xs as x}}\n- a"])(
    "%j is refused",
    (source) => expect(() => shown(source)).toThrow(failure("BAD_BLOCK", /^Markdown:2: /)),
  );

  test("a visitor's text has no blocks", () => {
    expect(render(markdown(typed("{{#if a}}")))).toContain(typed("{{#if a}}"));
  });
});

test("a boolean in a row writes nothing among elements, on a live page too", () => {
  const rows = [{ flag: true }, { flag: false }];
  const source =
    "<table><tbody>{{#each rows as row}}{{row.flag}}<tr><td>{{row.flag}}<pre>{{row.flag}}</pre></td></tr>{{/each}}</tbody></table>";
  const expected = `<table><tbody>${"<tr><td><pre></pre></td></tr>".repeat(2)}</tbody></table>`;
  expect(fill(source, { rows })).toBe(expected);
  expect(live(interpolate(typed(source), { rows })).html).toBe(expected);
});
