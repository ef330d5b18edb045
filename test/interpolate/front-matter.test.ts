import fc from "fast-check";
import { dump } from "js-yaml";
import { stringify } from "smol-toml";
import { div, File, interpolate, markdown, render, route } from "toolips";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readFrontMatter } from "../../src/interpolate/files/front-matter.ts";
import { serve } from "../extensions/support.ts";
import { braced, saved } from "./support.ts";

const SOUP = "---\ntitle: Café soup\ndate: 2026-03-02\ntags: [hot, 2]\n---\n# $title\n";
const DATA = { title: "Café soup", date: "2026-03-02", tags: ["hot", 2] };
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

function warnings() {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([, message]) => message);
}

describe("front matter", () => {
  test.each([
    ["YAML", SOUP],
    ["a byte-order mark", `\ufeff${SOUP}`],
    ["CRLF", SOUP.replaceAll("\n", "\r\n")],
    ["CR", SOUP.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${SOUP.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16 with no mark", utf16be(SOUP)],
    ["windows-1252", Buffer.from(SOUP, "latin1")],
    ["blank lines and spaces", `\n${SOUP.replaceAll("---\n", "--- \n\n").replace("2]", "2]\n")}`],
    ["dots at its end", SOUP.replace("\n---", "\n...")],
    ["TOML", '+++\ntitle = "Café soup"\ndate = 2026-03-02\ntags = ["hot", 2]\n+++\n# $title\n'],
    ["a named language", `---json\n${JSON.stringify(DATA)}\n---\n# $title\n`],
  ])("with %s is data, fills placeholders and is not shown", (_, content) => {
    const file = saved("soup.md", content);
    expect(file.data).toEqual(DATA);
    expect(`${file.interpolate()}`).toBe("<h1>Café soup</h1>\n");
    expect(`${file.interpolate({ title: "Stew" })}`).toBe("<h1>Stew</h1>\n");
    expect(render(file)).toBe("<h1>$title</h1>\n");
  });

  test("of an HTML file leaves the doctype first, and errors keep their lines", () => {
    const page = saved("page.html", "---\ntitle: A & B\n---\n<!doctype html><title>$title</title>");
    expect(`${page.interpolate()}`).toBe("<!doctype html><title>A &amp; B</title>");
    for (const name of ["a.html", "a.md"]) {
      const file = saved(name, braced("---\ntitle: A\n---\n\n#{titel}"));
      expect(() => file.interpolate()).toThrow(`${file.path}:5: nothing is supplied`);
      expect(() => file.interpolate()).toThrow('Did you mean "title"?');
    }
  });

  test("stays in text(), in a file served alone, in other kinds of file and in strings", async () => {
    const [post, page] = [saved("soup.md", SOUP), saved("soup.html", SOUP)];
    const { url } = await serve({ post: route("/post", post), page: route("/page", page) });
    for (const path of ["/post", "/page"]) expect(await (await fetch(url + path)).text()).toBe(SOUP);
    expect([post.text(), `${interpolate(SOUP)}`, `${saved("a.txt", SOUP).interpolate()}`]).toEqual([
      SOUP,
      SOUP,
      SOUP,
    ]);
    expect(render(markdown(SOUP))).toContain("<hr>\n<h2>title: Café soup");
    expect(saved("a.yaml", SOUP).data).toEqual({});
  });

  test.each([
    "---\n\nJust text.\n",
    "---\nA heading\n---\nText\n",
    "---\n# Part one\n---\n",
    "---\n\nNote: this is prose.\n\n---\n",
    "---\nNote: this is prose,\nin two lines.\n\n---\n",
    "---\n- one\n- two\n---\n",
    "---\nhttps://example.test\n---\n",
    "---\n*Stars* and [links](/a): here\n---\n",
    "----\ntitle: Soup\n----\n",
    "+++\nNot TOML\n+++\n",
    "---",
  ])("is not seen in %j", (text) => {
    const file = saved("rule.md", text);
    expect([file.data, render(div(file))]).toEqual([{}, render(markdown(text))]);
  });

  test("may be empty", () => expect(render(saved("a.md", "---\n---\nText"))).toBe("<p>Text</p>\n"));

  const laughs = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);
  test.each([
    ["---\nid: 1\ntitle: Soup: a story\n---\n", 3, /YAML.*quotes/],
    ["---\ntitle: a\ntitle: b\n---\n", 3, /duplicated/],
    ["---\ndraft: true\n\nText\n", 1, /no line of --- ends it/],
    ["---\ntitle:Soup\n---\n", 2, /names with values/],
    ["---\nrun: !!js/function f\n---\n", 2, /unknown/],
    ["+++\nid = 1\ntitle = Soup\n+++\n", 3, /TOML/],
    [`---\na0: &a0 ha\n${laughs.join("\n")}\n---\n`, 3, /aliases repeat too much/],
    [`---\na: &a ${"x".repeat(5000)}\nb: [${"*a, ".repeat(5000)}]\n---\n`, 3, /aliases repeat too much/],
    ["---\na: &a\n  b: *a\n---\n", 3, /nests more than/],
    [`---\na: ${"[".repeat(5000)}\n---\n`, 2, /nesting/],
    [`+++\n${"a.".repeat(5000)}a = 1\n+++\n`, 2, /nests more than/],
  ])("that is bad throws from data alone, with its line (%#)", (text, line, reason) => {
    const file = saved("bad.md", text);
    expect(() => file.data).toThrow(expect.objectContaining({ code: "BAD_FRONT_MATTER" }));
    expect(() => file.data).toThrow(`${file.path}:${line}: `);
    expect(() => file.data).toThrow(reason);
    expect(render(div(file.interpolate()))).toBe(render(markdown(text)));
  });

  test("may use aliases and merges, and cannot reach a prototype", () => {
    const { data } = saved("a.md", "---\na: &a { x: 1 }\nb: { <<: *a, y: 2 }\n__proto__: { z: 1 }\n---\n");
    expect([data.b, data.z, {}.z]).toEqual([{ x: 1, y: 2 }, undefined, undefined]);
    expect([saved("a.md", "+++\n[__proto__]\nz = 1\n+++\n").data.z, {}.z]).toEqual([undefined, undefined]);
  });

  const pieces = fc.constantFrom(
    ..."--- +++ ... \n : # ' \" <b> $a *a* é = [ {".split(" "),
    " ",
    "a",
    "\n---\n",
  );
  const texts = fc.string({ unit: pieces });

  test("gives back any data, and leaves any body as it is", () => {
    const records = fc.dictionary(
      fc.stringMatching(/^[a-z]{1,4}$/),
      fc.oneof(texts, fc.integer(), fc.array(texts)),
      { minKeys: 1 },
    );
    const property = fc.property(records, texts, (data, body) => {
      for (const head of [`---\n${dump(data)}---\n`, `+++\n${stringify(data)}\n+++\n`])
        expect(readFrontMatter(head + body, "a.md")).toEqual({ data, head, body });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("loses no text, whatever the file holds", () => {
    const property = fc.property(fc.constantFrom("---\n", "+++\n", "---\na: "), texts, (start, rest) => {
      const { head, body } = readFrontMatter(start + rest, "a.md");
      expect(head + body).toBe(start + rest);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });

  test("fills a placeholder as text, just as a supplied value does", () => {
    const property = fc.property(texts, fc.constantFrom("a.md", "a.html"), (a, name) => {
      const body = '*$a* <i title="$a">$a</i>';
      const filled = (content, values) =>
        `${new File(saved(name, content).path, { html: true }).interpolate(values)}`;
      expect(filled(`---\n${dump({ a })}---\n${body}`, {})).toBe(filled(body, { a }));
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });
});

describe("a File's options", () => {
  test("are those of markdown, and two Files of one path keep their own", () => {
    const { path } = saved("a.md", "# $who\n\n<b>x</b>");
    const rich = new File(path, { html: true, headingIds: true, name: "post", values: { who: "Ada" } });
    expect(render(rich)).toBe('<div id="post"><h1 id="ada">Ada</h1>\n<p><b>x</b></p>\n</div>');
    expect(`${rich.interpolate({ who: "Bo" })}`).toContain('<h1 id="bo">Bo</h1>');
    expect(render(new File(path, { html: false }))).toBe("<h1>$who</h1>\n<p>&lt;b&gt;x&lt;/b&gt;</p>\n");
    expect(() => new File(path, { htlm: true })).toThrow(/Did you mean html/);
  });

  test("without html, one warning tells of HTML that shows as text", () => {
    const heard = warnings();
    const file = saved("a.md", "---\na: <i>\n---\n`<i>`\n\nSome <b>bold</b>");
    for (const one of [file, new File(file.path, { gfm: true })]) render(one, one.interpolate());
    render(
      saved("code.md", "`<i>` <https://a.test>\n\n    <b>"),
      new File(saved("b.md", "<b>").path, { html: false }),
    );
    expect(heard()).toEqual([expect.stringMatching(/a\.md:6: .*HTML.*html: true/)]);
  });

  const CODE_PAGES = [
    ["cp1251", "Привет, мир", "cff0e8e2e5f22c20ece8f0"],
    ["cp1251", "Щи", "d9e8"],
    ["koi8-r", "мир", "cdc9d2"],
    ["GBK", "你好世界", "c4e3bac3cac0bde7"],
    ["gbk", "汤", "ccc0"],
    ["cp932", "日本", "93fa967b"],
    ["cp932", "こんにちは", "82b182f182c982bf82cd"],
    ["cp932", "本", "967b"],
    ["cp932", "に", "82c9"],
    ["cp932", "木", "96d8"],
    ["cp932", "A版", "4194c5"],
    ["cp932", "3月", "338c8e"],
    ["cp932", "USB端子", "555342925b8e71"],
    ["gbk", "3月", "33d4c2"],
    ["gbk", "T恤", "54d0f4"],
    ["cp949", "TV용", "5456bfeb"],
    ["cp949", "고", "b0ed"],
    ["cp949", "안녕", "bec8b3e7"],
    ["cp950", "中文", "a4a4a4e5"],
    ["cp1250", "żółty", "bff3b37479"],
    ["cp1253", "και", "eae1e9"],
  ];

  test.each(CODE_PAGES)(
    "a file in %s that says %s is read by name, and warned of without",
    (encoding, text, hex) => {
      const heard = warnings();
      for (const name of ["a.md", "a.txt", "a.json"]) {
        const file = saved(
          name,
          Buffer.concat([Buffer.from('\n"'), Buffer.from(hex, "hex"), Buffer.from('"')]),
        );
        const before = heard().length;
        expect([new File(file.path, { encoding }).text(), heard().length]).toEqual([`\n"${text}"`, before]);
        file.text();
        expect(heard().slice(before)).toEqual([
          expect.stringMatching(/a\.\w+:2: .*code page.*encoding option/),
        ]);
      }
    },
  );

  test("Western text brings no warning", () => {
    const heard = warnings();
    const text =
      "Größe, ação, päivää, à l\x92école \xab\xa0été\xa0\xbb \x93É\x85\x94 \x96 5\xa0\x80, £3, 20°C, ¿Qué? ½ © 1º m² 2×3";
    expect([saved("a.txt", Buffer.from(text, "latin1")).text().slice(0, 5), heard()]).toEqual(["Größe", []]);
    for (const short of ["It\x92s here\x97now", "\x93Soup\x94", "café", "Müller", "the \x9290s"])
      saved("b.txt", Buffer.from(short, "latin1")).text();
    expect(heard()).toEqual([]);
  });

  test("a byte-order mark overrules encoding, and a wrong or unknown one is refused", () => {
    expect(new File(saved("a.txt", "\ufeffé").path, { encoding: "gbk" }).text()).toBe("é");
    const { path } = saved("a.txt", Buffer.from("a\n\xe9 ", "latin1"));
    expect(() => new File(path, { encoding: "cp932" }).text()).toThrow(/a\.txt:2: .*not in shift_jis/);
    expect(() => new File(path, { encoding: "klingon" })).toThrow(/encoding.*"klingon"/);
  });
});
