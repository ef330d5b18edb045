import {
  body,
  button,
  div,
  element,
  h1,
  head,
  htmlDocument,
  keyframes,
  link,
  meta,
  p,
  raw,
  render,
  sheet,
  style,
  template,
} from "toolips/components";
import { expect, test } from "vitest";
import { PageWriter } from "../../src/components/render/page-writer.ts";
import { codeOf } from "./support.ts";

const METAS = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">';
const red = style(".red", { color: "red" });
const count = (html, part) => html.split(part).length - 1;

test("a document has a doctype, charset, viewport and title, and no script", () => {
  expect(`${htmlDocument({ title: "<", lang: "nb", head: link({ rel: "icon" }) }, h1())}`).toBe(
    `<!doctype html><html lang="nb"><head>${METAS}<title>&lt;</title><link rel="icon"></head><body><h1></h1></body></html>`,
  );
});

test.each([
  ["a body", body("main", p())],
  ["a head and a body", [head(link()), body("main", p())]],
  ["an html element", element("html", body("main", p()))],
  ["a body as markup", raw('<body id="main"><p></p></body>')],
])("content that is %s gives one of each part", (_, content) => {
  const html = render(htmlDocument({ title: "T" }, content));
  expect(["<html", "<head>", "<body", "<title>"].map((part) => count(html, part))).toEqual([1, 1, 1, 1]);
  expect(html).toMatch(/<\/head><body id="main"><p><\/p><\/body><\/html>$/);
});

test("a viewport of the author's replaces the default", () => {
  const html = render(htmlDocument({ head: meta({ name: "viewport", content: "width=500" }) }));
  expect([count(html, "viewport"), count(html, "width=500"), count(html, "charset")]).toEqual([1, 1, 1]);
});

test("each rule is written once, however it arrives", () => {
  const fade = keyframes("fade", { to: { opacity: 0 } });
  const content = [p().style(red).style(fade), p().style(sheet(red, fade))];
  for (const html of [render(htmlDocument({}, content)), render(htmlDocument({ head: red }, content, red))]) {
    expect([count(html, ".red{"), count(html, "@keyframes")]).toEqual([1, 1]);
    expect(html.indexOf(".red{")).toBeLessThan(html.indexOf("</head>"));
  }
});

test("a rule inside a template does not stand in for the page's own, or another template's", () => {
  const html = render(htmlDocument({}, template(red), template(red), p().style(red)));
  expect(count(html, ".red{")).toBe(3);
});

test("the client is written once, and only if something needs it", () => {
  const toggle = button().onClient("click", (cl) => cl.log("x"));
  expect(count(render(htmlDocument({}, toggle, toggle)), "<script data-toolips-asset>")).toBe(1);
  expect(
    render(
      htmlDocument(
        {},
        button().on("click", () => {}),
      ),
    ),
  ).not.toContain("<script");
});

test("two pages that await while they build see nothing of each other", async () => {
  const page = async (name) => {
    const content = p().style(style(`.${name}`, { top: 0 }));
    await Promise.resolve();
    if (name === "one") content.onClient("click", (cl) => cl.log("x"));
    await Promise.resolve();
    return render(htmlDocument({}, content));
  };
  const pages = await Promise.all([page("one"), page("two")]);
  const has = (html) => [".one{", ".two{", "<script"].map((part) => html.includes(part));
  expect(pages.map(has)).toEqual([
    [true, false, true],
    [false, true, false],
  ]);
});

test("a document is outermost, takes its options first, and can be searched", () => {
  expect(codeOf(() => render(div(htmlDocument())))).toBe("BAD_NESTING");
  expect(codeOf(() => htmlDocument(div()))).toBe("BAD_ARGUMENT");
  expect(htmlDocument({}, div(p("x"))).find("x").tag).toBe("p");
});

test("an answer in chunks keeps its document open, and sends each rule and the client once", () => {
  const writer = new PageWriter({ clientUrl: "/client.js", ownScript: (html) => html });
  const toggle = button()
    .style(red)
    .onClient("click", (cl) => cl.log("x"));
  const chunks = [body(p()), toggle, toggle].map((chunk, index) => {
    writer.take([chunk]);
    return writer.write(index === 2);
  });
  expect(chunks[0]).toMatch(/^<!doctype html>.*<body><p><\/p>$/);
  expect([count(chunks.join(""), ".red{"), count(chunks.join(""), "/client.js")]).toEqual([1, 1]);
  expect(chunks[2]).toMatch(/^<button.*<\/body><\/html>$/);
});
