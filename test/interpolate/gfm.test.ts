import hljs from "highlight.js/lib/common";
import { div, File, markdown, pre, raw, render, span } from "toolips";
import { describe, expect, test } from "vitest";
import { saved } from "./support.ts";

const shown = (text, options = { gfm: true }) => render(markdown(text, options).children).trim();
const gfm = (text, options = {}) => shown(text, { gfm: true, ...options });
const fence = (info, code = "a < b") => `\`\`\`${info}\n${code}\n\`\`\``;

describe("gfm", () => {
  test("footnotes are numbered by first use, and lead there and back", () => {
    const page = gfm(
      "One[^b] two[^A] three[^b] [^none]\n\n[^a]: Ibid.\n[^b]: First\ngoes on.\n\n    - item[^c]\n\n[^c]: Inner\n[^d]: Unused\n\nAfter",
    );
    const words = page
      .replace(/<[^>]*>|\u21a9\ufe0e/g, "")
      .replace(/\s+/g, " ")
      .trim();
    expect(words).toBe("One1 two2 three1 [^none] After First goes on. item3 Ibid. Inner");
    const all = (pattern) => Array.from(page.matchAll(pattern), ([, id]) => id);
    expect(new Set(all(/href="#([^"]+)"/g))).toEqual(new Set(all(/ id="([^"]+)"/g)));
    expect(all(/ id="([^"]+)"/g)).toHaveLength(7);
    expect(gfm("a[^1]\n\n[^1]: b", { name: "post" })).toContain('<li id="fn:post:1">');
  });

  test("a footnote may be empty, hold another, refer to itself or stand in a link, a table or a quotation", () => {
    const page = gfm("|a[^1]|\n|-|\n\n[b[^2]](/b) c[^3]\n\n> [^1]:\n\n[^2]: self[^2]\n    [^3]: inner");
    expect(page.match(/<li id/g)).toHaveLength(3);
    expect(page).toContain("inner");
    expect(page).not.toContain("[^");
  });

  test.each([
    ["$a*b$ and $c*d$", "$a*b$ and $c*d$"],
    ["$a_1 \\{x\\} < b_1$, $$x^*y^*$$", "$a_1 \\{x\\} &lt; b_1$, $$x^*y^*$$"],
    ["$$\na \\\\\n+ b\n=\nc\n$$", "$$\na \\\\\n+ b\n=\nc\n$$"],
    ["$5 or *more*, $10", "$5 or <em>more</em>, $10"],
    ["$5, or `a$`", "$5, or <code>a$</code>"],
    ["$HOME/*bin*/$USER", "$HOME/<em>bin</em>/$USER"],
    ["See https://a.test/b_c_(d).", 'See <a href="https://a.test/b_c_(d)">https://a.test/b_c_(d)</a>.'],
    ["(www.example.com/a)", '(<a href="http://www.example.com/a">www.example.com/a</a>)'],
    ["ada@example.com", '<a href="mailto:ada@example.com">ada@example.com</a>'],
    ["README.md, main.py and //a.com", "README.md, main.py and //a.com"],
    ["[https://a.test](/b) `https://a.test`", '<a href="/b">https://a.test</a> <code>https://a.test</code>'],
  ])("%j", (text, html) => expect(gfm(text)).toBe(`<p>${html}</p>`));

  test("an alert is a box with a title, and any other quotation stays one", () => {
    expect(gfm("> [!warning]\n> Hot *soup*\n> > Quoted")).toBe(
      '<div class="markdown-alert markdown-alert-warning" role="note">\n<p class="markdown-alert-title">Warning</p>\n<p>Hot <em>soup</em></p>\n<blockquote>\n<p>Quoted</p>\n</blockquote>\n</div>',
    );
    expect(gfm("> [!NOTE]\n>\n> Text")).toMatch(/Note<\/p>\s*<p>Text<\/p>/);
    for (const text of ["> [!OTHER]\n> a", "> a\n> [!NOTE]", ">"]) expect(gfm(text)).toMatch(/^<blockquote>/);
  });

  test("a heading keeps the id that it names, even from an earlier one", () => {
    expect(gfm("# Soup\n## Other {#soup}\n## Again {: #soup }\n# a \\{#b}", { headingIds: true })).toBe(
      '<h1 id="soup-1">Soup</h1>\n<h2 id="soup">Other</h2>\n<h2 id="soup-2">Again</h2>\n<h1 id="a-b">a {#b}</h1>',
    );
    expect(gfm("# A {#b}\n# C")).toBe('<h1 id="b">A</h1>\n<h1>C</h1>');
  });

  test("is off by default", () => {
    expect(shown("# A {#b}\n> [!NOTE]\n\n$a*b$ $c*d$ https://a.test[^1]\n\n[^1]: Ibid.", {})).toBe(
      '<h1>A {#b}</h1>\n<blockquote>\n<p>[!NOTE]</p>\n</blockquote>\n<p>$a<em>b$ $c</em>d$ https://a.test<a href="Ibid.">^1</a></p>',
    );
  });

  test("values stay text in its parts", () => {
    const page = gfm("> [!TIP]\n> $a[^1]\n\n[^1]: $a", { values: { a: "<b> www.example.com [^1]" } });
    expect(page.split("&lt;b&gt; www.example.com [^1]")).toHaveLength(3);
  });
});

describe("fences", () => {
  test.each([
    "js",
    "JS",
    "js{1,3}",
    "js {1}",
    "js:app.js",
    "js,linenos",
    "{.js}",
    "{js echo=FALSE}",
    "js[a.js]",
    "js=1",
  ])("one marked %s is in js", (info) => {
    expect(shown(fence(info), { fences: { js: (_, all) => all } })).toBe(info);
    expect(shown(fence(info), { highlight: (_, language) => language })).toBe(
      '<pre><code class="language-js">js</code></pre>',
    );
    expect(gfm(fence(info))).toContain('class="language-js"');
  });

  test("the key that is spelt the same comes first, and no other language is taken for it", () => {
    const fences = { JS: () => "upper", js: () => "lower", "C++": () => "plus", c: () => "c" };
    expect(["JS", "Js", "c++"].map((info) => shown(fence(info), { fences }))).toEqual([
      "upper",
      "lower",
      "plus",
    ]);
    for (const info of ["json", "c#", "constructor", ""])
      expect(shown(fence(info), { fences })).toMatch(/^<pre>/);
  });

  const inCode = (html) => `<pre><code class="language-js">${html}</code></pre>`;
  test.each([
    ["nothing", () => undefined, inCode("a &lt; b\n")],
    ["elements", (code) => span({ text: code }), inCode("<span>a &lt; b\n</span>")],
    ["a pre", () => div(pre({ text: "x" })), "<div><pre>x</pre></div>"],
    ["raw HTML", () => raw("<pre>x</pre>"), "<pre>x</pre>"],
    ["the code as HTML", () => "<b>a</b> &#x3C; b", inCode("<b>a</b> &#x3C; b")],
    ["a whole block of HTML", () => '<pre class="x">a &lt; b</pre>', '<pre class="x">a &lt; b</pre>'],
  ])("highlight may give %s", (_, highlight, html) => expect(shown(fence("js"), { highlight })).toBe(html));

  test("code stays text, whether a highlighter escapes it or not", () => {
    const code = '<img src=x onerror="a()"> &amp; </code></pre><script>';
    const real = (text) => hljs.highlight(text, { language: "html" }).value;
    for (const highlight of [real, (text) => text, (text) => `<b>${text}</b>`])
      expect(shown(fence("html", code), { highlight })).not.toMatch(/<img|<script/);
    expect(shown(fence("html", code), { highlight: real })).toContain('<span class="hljs-name">img</span>');
    expect(() => shown(fence("js"), { highlight: async () => "" })).toThrow(/promise.*synchronous/);
  });

  test("a File calls fences for each use, and still fills code that has a placeholder", () => {
    let calls = 0;
    const { path } = saved("a.md", `${fence("count")}\n${fence("sh", "v$version")}`);
    const file = new File(path, { fences: { count: () => ++calls }, highlight: () => "marked" });
    const pages = [1, 2].map((version) => `${file.interpolate({ version })}`.replace(/<[^>]*>|\s/g, ""));
    expect(pages).toEqual(["1v1", "2v2"]);
  });
});
