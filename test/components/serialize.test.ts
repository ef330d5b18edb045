import { serialize } from "node:v8";
import { a, div, html, li, raw, render, table, tbody, td, tr, ul } from "toolips/components";
import { expect, test } from "vitest";

const row = (text) => tr(td({ text }));
const written = (text) => `<tr><td>${text}</td></tr>`;

test.each([
  ["a template", html`<tfoot></tfoot>`],
  ["raw markup", raw("<tfoot></tfoot>")],
])("a section in %s ends the tbody that is implied around rows", (_, footer) => {
  expect(render(table(row("a"), footer))).toBe(
    `<table><tbody>${written("a")}</tbody><tfoot></tfoot></table>`,
  );
});

test("a row in a template ends the tr that is implied around cells", () => {
  expect(render(tbody(td({ text: "a" }), html`<tr><td>b</td></tr>`))).toBe(
    `<tbody>${written("a")}${written("b")}</tbody>`,
  );
});

test("markup with rows and then a section shares the implied tbody up to that section", () => {
  expect(render(table(row("a"), html`<tr><td>b</td></tr><tfoot></tfoot>`, row("c")))).toBe(
    `<table><tbody>${written("a")}${written("b")}</tbody><tfoot></tfoot><tbody>${written("c")}</tbody></table>`,
  );
});

test("a long list keeps its order and has one implied tbody", () => {
  const numbers = Array.from({ length: 1000 }, (_, index) => index);
  const rows = numbers.map(written).join("");
  expect(render(table(numbers.map(row)))).toBe(`<table><tbody>${rows}</tbody></table>`);
  expect(render(html`<tbody>${numbers.map(row)}</tbody>`)).toBe(`<tbody>${rows}</tbody>`);
});

test("an element keeps its children when the list that it was given changes", () => {
  const items = [li({ text: "a" })];
  const list = ul(items);
  items.push(li({ text: "b" }));
  expect(render(list)).toBe("<ul><li>a</li></ul>");
});

test("a change to the children of an element that had only text shows", () => {
  const item = li({ text: "a" });
  item.children.push("b");
  expect(render(item)).toBe("<li>ab</li>");
});

test("elements that share a class do not share later changes", () => {
  const [one, other] = [div({ class: "a" }), div({ class: "a" })];
  one.set("title", "t");
  expect(render(one, other, div({ class: "a", id: "x" }))).toBe(
    '<div class="a" title="t"></div><div class="a"></div><div id="x" class="a"></div>',
  );
});

test("classes are written rightly however many different ones have come", () => {
  const classes = Array.from({ length: 12_000 }, (_, index) => `c${index % 6000}"`);
  expect(render(classes.map((name) => div({ class: name })))).toBe(
    classes.map((name) => `<div class="${name.replace('"', "&quot;")}"></div>`).join(""),
  );
});

test("a page of Latin text is stored in one byte a character", () => {
  const text = "x".repeat(10_000);
  for (const page of [
    html`<a class="${"b"}" href="${"/c"}">${text}</a>`,
    a({ class: "b", href: "/c", text }),
  ]) {
    expect(serialize(render(page)).length).toBeLessThan(text.length * 1.5);
  }
});

test("an element gives back its class and text, and keeps them through a change", () => {
  const item = li({ class: "a", text: 5 });
  expect([item.get("class"), item.get("text")]).toEqual(["a", "5"]);
  expect(render(item.set("title", "t"), li({ class: "a" }))).toBe(
    '<li class="a" title="t">5</li><li class="a"></li>',
  );
});

test("names and classes that look alike keep their own text, however they alternate", () => {
  const names = Array.from({ length: 600 }, (_, number) => `a${number}-mid-${number % 7}z`);
  for (const name of [...names, ...names.toReversed()]) {
    expect(render(div({ class: name, [name]: 1 }))).toBe(`<div class="${name}" ${name}="1"></div>`);
  }
});
