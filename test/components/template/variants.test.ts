// A keyed call, a select with a value and a spread stay compiled where they can. They must write what builders do.
import { a, html, input, li, option, render, select } from "toolips/components";
import { expect, test } from "vitest";
import { live } from "./support.ts";

const Row = ({ name, classes = "row", onclick }) =>
  html`<li class=${classes} id=${name}><a onclick=${onclick}>x</a></li>`;
const onclick = () => {};

test("a keyed call writes what the keyed element would, plainly and live", () => {
  const row = html`<${Row} key=${"<1>"} name="fig" onclick=${onclick} />`;
  const built = li({ class: "row", id: "fig", key: "<1>" }, a({ onclick, text: "x" }));
  expect(render(row)).toBe(render(built));
  expect(live(row)).toEqual(live(built));
  expect(row.children[0].get("key")).toBe("<1>");
});

test("a key leaves a shared template as it was, and keeps what was changed in it", () => {
  const shared = html`<li id="fig">x</li>`;
  const Shared = () => shared;
  expect(live(html`<${Shared} key="1" />`).html).toContain('="1"');
  expect(live(shared).html).toBe('<li id="fig">x</li>');
  shared.find("fig").set("lang", "en");
  expect(render(html`<${Shared} key="1" />`)).toBe('<li id="fig" lang="en">x</li>');
});

test("a keyed call refuses a bad attribute at once", () => {
  expect(() => html`<${Row} key="1" classes=${{}} onclick=${onclick} />`).toThrow(/class takes a string/);
});

test("a function is given its keyed children as Components", () => {
  const Keys = ({ children }) => children.map((child) => child.get("key"));
  expect(render(html`<${Keys}><${Row} key="1" onclick=${onclick} /><//>`)).toBe("1");
});

test.each(["a", "b c", 3, "none", null])("a select whose value is %s chooses as a builder does", (value) => {
  const listed = [html`<option>${" b "} c</option>`, html`<option value=${3}>3</option>`];
  const options = [option({ value: "a", id: "x" }), option({ text: " b  c" }), option({ value: 3, text: 3 })];
  expect(
    render(html`<select name="n" value=${value}><option value="a" id="x"></option>${listed}</select>`),
  ).toBe(render(select({ name: "n", value }, options)));
});

test.each([
  {},
  { title: '"', checked: true, hidden: false, lang: null, size: 0 },
  { src: "javascript:x" },
  { name: "later" },
  { NAME: "later" },
  { id: "first" },
  { onclick },
])("a spread of %o writes what a builder does", (props) => {
  const { NAME = "n", ...rest } = props;
  const built = input({ name: NAME, ...rest, type: "text" });
  const typed = html`<input name="n" ...${props} type="text">`;
  expect(render(typed)).toBe(render(built));
  expect(live(typed)).toEqual(live(built));
});
