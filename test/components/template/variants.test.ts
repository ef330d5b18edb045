// A keyed call, a select with a value and a spread stay compiled where they can. They must write what builders do.
import { a, html, input, li, meta, optgroup, option, render, select, textarea } from "toolips/components";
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
  { id: "", class: ["a", false], style: { top: 0 } },
  { onclick },
])("a spread of %o writes what a builder does", (props) => {
  const { NAME = "n", ...rest } = props;
  const built = input({ name: NAME, ...rest, type: "text" });
  const typed = html`<input name="n" ...${props} type="text">`;
  expect(render(typed)).toBe(render(built));
  expect(live(typed)).toEqual(live(built));
});

test("a keyed call reads a list of classes at once", () => {
  const classes = ["a", false, "<b>"];
  const row = html`<${Row} key="1" classes=${classes} onclick=${onclick} />`;
  classes.push("late");
  expect(render(row)).toContain('class="a &lt;b&gt;"');
});

test("a select chooses inside a group", () => {
  const typed = html`<select value=${"b"}><optgroup label="g"><option>a</option>${html`<option>b</option>`}</optgroup></select>`;
  const group = optgroup({ label: "g" }, option({ text: "a" }), option({ text: "b" }));
  expect(render(typed)).toBe(render(select({ value: "b" }, group)));
});

test.each(["\n<a>", 0, null])("a textarea whose value is %j writes what a builder does", (value) => {
  expect(render(html`<textarea value=${value} id="n"></textarea>`)).toBe(render(textarea("n", { value })));
});

test("a meta's content is checked by its other attributes", () => {
  const content = "0;url=javascript:x";
  expect(render(html`<meta http-equiv="refresh" content=${content}>`)).toContain("0;url=about:invalid");
  expect(render(html`<meta name="a" content=${content}>`)).toBe(render(meta({ name: "a", content })));
});

test("a spread may stand beside an attribute that is checked by its siblings", () => {
  expect(render(html`<a content=${"a:b"} ...${{ lang: "en" }}></a>`)).toBe('<a content="a:b" lang="en"></a>');
});
