import { rmSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { div, limits, raw, render } from "toolips/components";
import { File } from "toolips/interpolate";
import { describe, expect, onTestFinished, test } from "vitest";
import { payloadOf } from "../../src/components/element/servable.ts";
import { forgetFile, onFileRead } from "../../src/interpolate/files/disk.ts";
import { codeOf } from "../components/support.ts";
import { saved } from "./support.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) => Buffer.from(text.replaceAll("€", "\x80").replaceAll("’", "\x92"), "latin1");

describe.each([
  ["page.html", "<pre>\nCafé’s\n5 € for $who</pre>\n"],
  ["post.md", "# Café’s\n\n5 € for  \n$who\n\n```\na\nb\n```\n"],
  ["note.txt", "Café’s\n5 € for $who\n"],
])("%s as people save it", (name, text) => {
  test.each([
    ["a byte-order mark", () => `\ufeff${text}`],
    ["CRLF", () => text.replaceAll("\n", "\r\n")],
    ["CR", () => text.replaceAll("\n", "\r")],
    ["UTF-16LE", () => utf16(`\ufeff${text}`)],
    ["UTF-16BE", () => utf16(`\ufeff${text}`).swap16()],
    ["unmarked UTF-16LE", () => utf16(text)],
    ["unmarked UTF-16BE", () => utf16(text).swap16()],
    ["windows-1252", () => windows1252(text)],
  ])("reads the same with %s, under an upper-case name with spaces and accents", (_, encode) => {
    const file = saved(`Été ${name.toUpperCase()}`, encode());
    expect(file.text()).toBe(text);
    expect(render(file.interpolate({ who: "<" }))).toBe(render(saved(name, text).interpolate({ who: "<" })));
    expect(render(file.interpolate({ who: "<" }))).toContain("&lt;");
  });
});

test.each([
  ["a.html", windows1252("<meta charset=windows-1252>€"), "<meta charset=utf-8>€"],
  ["a.html", Buffer.from('<meta charset="koi8-r">\xc4\xc1', "latin1"), '<meta charset="utf-8">да'],
  ["a.html", '<meta charset="iso-8859-1">é', '<meta charset="utf-8">é'],
  ["a.html", windows1252('<meta charset="UTF-8">é'), '<meta charset="UTF-8">é'],
  [
    "a.html",
    utf16('\ufeff<META content="text/html; charset=utf-16" http-equiv=Content-Type>'),
    '<META content="text/html; charset=utf-8" http-equiv=Content-Type>',
  ],
  ["a.html", '<meta name="a" content="on charset=x">', '<meta name="a" content="on charset=x">'],
  [
    "a.svg",
    windows1252('<?xml version="1.0" encoding="ISO-8859-1"?>é'),
    '<?xml version="1.0" encoding="utf-8"?>é',
  ],
  ["a.css", windows1252('@charset "windows-1252";é'), '@charset "utf-8";é'],
])("a declared encoding in %s is heeded, and then says UTF-8 (%#)", (name, content, expected) => {
  expect(saved(name, content).text()).toBe(expected);
});

test("UTF-8 with a stray byte is refused with its line, and windows-1252 that looks a little like it is read", () => {
  const mixed = saved("a.txt", Buffer.concat([Buffer.from("Café à\n"), windows1252("é")]));
  expect(() => mixed.text()).toThrow(`${mixed.path}:2:`);
  expect(saved("a.txt", windows1252("’CAFÉ’")).text()).toBe("’CAFÉ’");
});

test("a File knows its path, however that was given", () => {
  const { path } = saved("Home Page.HTML", "x");
  for (const given of [relative(".", path), pathToFileURL(path), pathToFileURL(path).href]) {
    expect({ ...new File(given) }).toEqual({ path, name: "Home Page.HTML", extension: "html" });
  }
});

test.each([
  ["a.html", "<b>$v</b>", "<b>&lt;</b>", undefined],
  ["a.md", "*$v*", "<p><em>&lt;</em></p>\n", undefined],
  ["a.svg", "<svg>$v</svg>", "<svg>&lt;</svg>", ["image/svg+xml", "<svg>&lt;</svg>"]],
  ["a.css", "a{top:$v}", "<style>a{top:\\3c }</style>", ["text/css", "a{top:\\3c }"]],
  ["a.js", "f($v)", '<script>f("\\u003c")</script>', ["text/javascript", 'f("\\u003c")']],
  ["a.json", "[$v]", "[&quot;\\u003c&quot;]", ["application/json", '["\\u003c"]']],
  ["a.xml", "<a>$v</a>", "&lt;a&gt;&amp;lt;&lt;/a&gt;", ["application/xml", "<a>&lt;</a>"]],
  ["a.txt", "<b>$v", "&lt;b&gt;&lt;", ["text/plain", "<b><"]],
  ["README", "$v", "&lt;", ["text/plain", "<"]],
])("%s is filled by its own rules, in a page and alone", (name, text, inPage, alone) => {
  const filled = saved(name, text).interpolate({ v: "<" });
  expect(render(filled)).toBe(inPage);
  expect(payloadOf(filled)).toEqual(alone && { type: `${alone[0]}; charset=utf-8`, body: alone[1] });
});

test("a File that is not filled keeps its dollars, and is served with its media type", () => {
  expect(render(div(saved("a.html", "<b>$v $$v</b>"), saved("a.md", "# $v")))).toBe(
    "<div><b>$v $$v</b><h1>$v</h1>\n</div>",
  );
  expect(payloadOf(saved("a.csv", windows1252("é")))).toEqual({ type: "text/csv; charset=utf-8", body: "é" });
  const bytes = Buffer.from([0x89, 0x50, 0, 1, 0xff]);
  expect(payloadOf(saved("a.PNG", bytes))).toEqual({ type: "image/png", body: bytes });
  expect(codeOf(() => render(saved("a.png", bytes)))).toBe("BAD_ENCODING");
});

test("File.register adds rules, also for a file that was read before", () => {
  const file = saved("a.tpl", "<b>$v</b>");
  expect(render(file.interpolate({ v: 1 }))).toBe("&lt;b&gt;1&lt;/b&gt;");
  File.register(".TPL", "html");
  expect(render(file.interpolate({ v: 1 }))).toBe("<b>1</b>");
  File.register("shout", {
    type: "text/x-shout",
    escape: encodeURIComponent,
    render: (text) => raw(`<q>${text}</q>`),
  });
  const filled = saved("a.shout", "hi $v").interpolate({ v: "<" });
  expect([render(filled), payloadOf(filled).type]).toEqual(["<q>hi %3C</q>", "text/x-shout; charset=utf-8"]);
  expect([codeOf(() => File.register("a", "htlm")), codeOf(() => File.register("", "html"))]).toEqual([
    "BAD_RULES",
    "BAD_RULES",
  ]);
});

test("an edit of the same length is noticed, and so is a removal", async () => {
  const file = saved("a.html", "one $v");
  expect(render(file.interpolate({ v: 1 }))).toBe("one 1");
  writeFileSync(file.path, "two $v");
  await expect.poll(() => render(file.interpolate({ v: 1 }))).toBe("two 1");
  rmSync(file.path);
  await expect.poll(() => codeOf(() => file.text())).toBe("FILE_NOT_FOUND");
});

test("a development server hears of each file read, and can have one read again at once", () => {
  const [early, late] = [saved("a.txt", "a"), saved("b.txt", "b")];
  early.text();
  const heard = [];
  onTestFinished(onFileRead((path) => heard.push(path)));
  late.text();
  expect(heard.slice(-2)).toEqual([early.path, late.path]);
  writeFileSync(late.path, "c");
  forgetFile(late.path);
  expect(late.text()).toBe("c");
});

test("what cannot be read gets an error that names it", () => {
  const { path } = saved("a.txt", "longer than the limit");
  expect(() => new File(`${path}x`).text()).toThrow(`There is no file at ${path}x`);
  expect(codeOf(() => new File(dirname(path)).text())).toBe("FILE_UNREADABLE");
  expect(codeOf(() => new File(new URL("https://example.test/a")))).toBe("BAD_PATH");
  expect(codeOf(() => new File(undefined))).toBe("BAD_PATH");
  expect(codeOf(() => saved("a.txt", Buffer.from("fffe000061000000", "hex")).text())).toBe("BAD_ENCODING");
  const { source } = limits;
  onTestFinished(() => Object.assign(limits, { source }) && undefined);
  limits.source = 5;
  expect(codeOf(() => new File(path).interpolate())).toBe("TOO_LARGE");
});
