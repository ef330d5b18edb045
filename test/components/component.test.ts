import * as toolips from "toolips/components";
import { expect, onTestFinished, test } from "vitest";
import * as tags from "../../src/components/element/tags.ts";
import { TOP } from "../../src/components/html/nesting.ts";
import { Output } from "../../src/components/render/output.ts";
import { writeAll } from "../../src/components/render/serialize.ts";
import { codeOf } from "./support.ts";

const {
  a,
  b,
  br,
  button,
  Component,
  div,
  element,
  heading,
  input,
  isServable,
  li,
  limits,
  optgroup,
  option,
  p,
  raw,
  render,
  SERVABLE,
  script,
  select,
  span,
  style,
  svg,
  textarea,
  ul,
} = toolips;

function live(...content) {
  const out = new Output(true);
  return { html: writeAll(content, out, TOP, 0, 0), out };
}

test("each builder makes its own tag", () => {
  expect(Object.keys(tags).length).toBeGreaterThan(100);
  for (const [tag, build] of Object.entries(tags)) {
    expect(render(build("x"))).toMatch(new RegExp(`^<${tag} id="x">(</${tag}>)?$`));
  }
  for (const [tag, build] of Object.entries(svg))
    expect(render(svg(build()))).toBe(`<svg><${tag}></${tag}></svg>`);
});

test("a builder takes an optional name, optional props, then children", () => {
  expect(`${div("card", { class: "post", text: "Hi" }, b(), [br(), "x"])}`).toBe(
    '<div id="card" class="post">Hi<b></b><br>x</div>',
  );
  expect(`${div({ class: "post" }, "text")}`).toBe('<div class="post">text</div>');
  expect(`${div(b(), "x")}`).toBe("<div><b></b>x</div>");
  expect(`${div("n", "x")}`).toBe('<div id="n">x</div>');
  expect(`${div({ children: [b()], text: 0 })}`).toBe("<div>0<b></b></div>");
  expect(`${element("my-tag", "n", { size: 2 }, "x")}`).toBe('<my-tag id="n" size="2">x</my-tag>');
  expect(`${heading(3, "n", { text: "x" })}`).toBe('<h3 id="n">x</h3>');
});

test("children are flattened, and empty values write nothing", () => {
  expect(render(div({}, false && p(), 0))).toBe("<div>0</div>");
  expect(render(null, undefined, true, 1n, new Set(["a", ["b"]]), ["c"].values())).toBe("1abc");
});

test.each([
  ["a name with white space", () => li("Buy milk"), "BAD_NAME", "{ text }"],
  ["two names", () => li("a", { id: "b" }), "BAD_NAME", "Give one"],
  ["a promise", () => render(div(Promise.resolve())), "BAD_CHILD", "renderAsync"],
  ["a plain object", () => div({}, { a: 1 }), "BAD_CHILD", "plain object"],
  ["a function", () => div({}, p), "BAD_CHILD", "Call it"],
  ["a date", () => div(new Date()), "BAD_CHILD", "Date"],
  ["a Component as text", () => div({ text: p() }), "BAD_CHILD", "as a child"],
  ["an object as an attribute", () => div({ title: {} }), "BAD_ATTRIBUTE", "title"],
  ["an object as a class", () => div({ class: { on: true } }), "BAD_ATTRIBUTE", 'isOn && "on"'],
  ["one attribute in two cases", () => div({ title: "a", TITLE: "b" }), "BAD_ATTRIBUTE", "same attribute"],
  ["a child of a void element", () => br({ text: "x" }), "VOID_ELEMENT", "<br>"],
  ["a child pushed to a void element", () => input().push(b()), "VOID_ELEMENT", "<input>"],
  ["a seventh heading", () => heading(7), "BAD_TAG", "1 to 6"],
  ["an index past the end", () => div().insert(1, "x"), "BAD_INDEX", "from 0 to 0"],
  ["an unknown name to remove", () => div(p("intro")).remove("intor"), "UNKNOWN_NAME", '"intro"'],
])("%s is refused with advice", (_, action, code, advice) => {
  expect(codeOf(action)).toBe(code);
  expect(action).toThrow(advice);
});

test.each([
  [{ disabled: true }, " disabled"],
  [{ disabled: false, title: null, alt: undefined }, ""],
  [{ disabled: 0 }, ""],
  [{ hidden: "until-found" }, ' hidden="until-found"'],
  [{ draggable: true, spellcheck: false }, ' draggable="true" spellcheck="false"'],
  [{ translate: false, autocomplete: false }, ' translate="no" autocomplete="off"'],
  [{ "aria-busy": false, "data-on": true }, ' aria-busy="false" data-on="true"'],
  [{ tabindex: 0, alt: "" }, ' tabindex="0" alt=""'],
  [{ class: ["a", false, "b"] }, ' class="a b"'],
  [{ style: { marginTop: 0, color: null } }, ' style="margin-top:0"'],
  [{ src: new URL("https://example.test/a") }, ' src="https://example.test/a"'],
  [{ key: 1 }, ""],
])("the props %j are written as %j", (props, html) => {
  expect(render(input(props))).toBe(`<input${html}>`);
});

test("SVG names keep their case", () => {
  expect(render(svg({ viewbox: "0 0 1 1" }, element("lineargradient")))).toBe(
    '<svg viewBox="0 0 1 1"><linearGradient></linearGradient></svg>',
  );
});

test("value chooses a select's options and leaves the options as they were", () => {
  const choices = [
    option({ text: " a " }),
    optgroup(option({ value: 2 })),
    option({ value: "c", selected: true }),
  ];
  const chosen = (value) => render(select({ value }, choices)).match(/<option[^>]*selected/g);
  expect(chosen("a")).toEqual(["<option selected"]);
  expect(chosen([2, "c"])).toEqual(['<option value="2" selected', '<option value="c" selected']);
  expect(chosen(undefined)).toEqual(['<option value="c" selected']);
  expect(render(select({ value: "b" }, raw("<option>a<option>b")))).toContain("<option selected>b");
});

test("get and set read and change attributes, text and the name", () => {
  const link = a("one", { href: "/a", text: "A", class: ["x", "y"] });
  expect([link.name, link.tag, link.text, link.get("href"), link.get("class"), link.get("rel")]).toEqual([
    "one",
    "a",
    "A",
    "/a",
    "x y",
    undefined,
  ]);
  expect(link.set("href", "/b").set({ class: null, text: "B", id: "two" })).toBe(link);
  expect(`${link}`).toBe('<a id="two" href="/b">B</a>');
  link.name = "three";
  link.text = "<";
  expect(`${link}`).toBe('<a id="three" href="/b">&lt;</a>');
  expect(textarea({ value: "a" }).set("value", "b").get("value")).toBe("b");
  expect(`${script({ text: "a" }).set({ text: null })}`).toBe("<script></script>");
});

test("a refused change leaves the Component as it was, and no change reaches the given props", () => {
  const props = { title: "a", text: "x" };
  const box = div("box", props).set("title", "b");
  expect(codeOf(() => box.set({ text: "y", title: "c", onclick: "go()" }))).toBe("UNSAFE_ATTRIBUTE");
  expect([`${box}`, props.title]).toEqual(['<div id="box" title="b">x</div>', "a"]);
});

test("push, insert, setChildren, remove and find work on the children", () => {
  const list = ul("list", li("b"));
  list
    .push(li("d", span("deep")))
    .insert(0, li("a"))
    .insert(2, li("c"));
  expect(list.children.map(({ name }) => name)).toEqual(["a", "b", "c", "d"]);
  expect([list.find("list"), list.find("deep").tag, list.find("none")]).toEqual([list, "span", undefined]);
  expect(`${list.remove("deep").remove("a").remove("b")}`).toBe(
    '<ul id="list"><li id="c"></li><li id="d"></li></ul>',
  );
  expect(list.setChildren("x", 1).text).toBe("x1");
});

test("a second callback replaces the first, and null removes it", () => {
  const [first, second] = [() => {}, () => {}];
  const more = button({ onclick: first }).on("click", second);
  expect(
    live(more)
      .out.bindings.flat()
      .map(({ callback }) => callback),
  ).toEqual([second]);
  expect(render(more)).toBe("<button></button>");
  expect(live(more.set("onclick", null)).html).toBe("<button></button>");
});

test("a copy is deep, and keeps its class, callbacks and key", () => {
  class Card extends Component {}
  const original = new Card(
    "div",
    "card",
    p("inner", { text: "a", key: 1 }).on("click", () => {}),
  );
  const copy = original.copy();
  expect(live(copy).html).toBe(live(original).html);
  copy.set("title", "t").find("inner").set({ text: "b" });
  expect(copy).toBeInstanceOf(Card);
  expect(`${original}`).toBe('<div id="card"><p id="inner">a</p></div>');
});

test("a compressed part shows no change inside it, wherever it stands, until its own methods change it", () => {
  const inner = span({ text: "old" });
  const part = b(inner).compress();
  inner.text = "new";
  expect([render(part), render(p(part)), live(part).html].join()).not.toContain("new");
  expect(render(part.set("title", "t"))).toBe('<b title="t"><span>new</span></b>');
});

test("a compressed part keeps its callbacks, its CSS and its nesting rules", () => {
  const part = div(
    button()
      .on("click", () => {})
      .style(style(".a", { top: 0 })),
  ).compress();
  for (const { out } of [live(part), live(part)]) {
    expect([out.bindings.length, out.hasCallbacks, out.takeCss().map(({ text }) => text)]).toEqual([
      1,
      true,
      [".a{top:0}"],
    ]);
  }
  expect(codeOf(() => render(p(part)))).toBe("BAD_NESTING");
});

test("an object with text or a class is a child if it is a Servable, a list or an instance", () => {
  expect(render(div({ text: "a", [SERVABLE]: () => "b" }))).toBe("<div>b</div>");
  expect(render(div("n", { class: "a", [Symbol.iterator]: () => ["b"].values() }))).toBe(
    '<div id="n">b</div>',
  );
  class Note {
    text = "a";
  }
  expect(() => div(new Note())).toThrow("an instance of Note");
  expect(render(div("n", { text: 0, class: "a" }), div({ class: "a", text: "b" }, "c"))).toBe(
    '<div id="n" class="a">0</div><div class="a">bc</div>',
  );
});

test("an object is a Servable by its brand, never by its shape", () => {
  const price = { [SERVABLE]: () => [span({ text: 5 }), "<"] };
  expect(render(div(price))).toBe("<div><span>5</span>&lt;</div>");
  const lookalike = JSON.parse(JSON.stringify(b()));
  expect([isServable(price), isServable(lookalike)]).toEqual([true, false]);
  expect(codeOf(() => div({}, lookalike))).toBe("BAD_CHILD");
});

test("a cycle is named as one", () => {
  const loop = div("loop");
  loop.push(span(loop));
  const self = { [SERVABLE]: () => self };
  const actions = [
    () => render(loop),
    () => loop.copy(),
    () => loop.find("x"),
    () => loop.text,
    () => loop.compress(),
    () => render(self),
  ];
  expect(actions.map(codeOf)).toEqual(actions.map(() => "CYCLE"));
  const list = [];
  list.push(list);
  expect(() => div(list)).toThrow("cycle");
});

test.each([512, 5, 1000])("nesting is limited to a limits.depth of %i", (depth) => {
  onTestFinished(() => void Object.assign(limits, { depth: 512 }));
  limits.depth = depth;
  const nested = (levels) => Array.from({ length: levels }).reduce((child) => div(child), null);
  expect(render(nested(depth))).toHaveLength(depth * 11);
  expect(() => render(nested(depth + 1))).toThrow(`limits.depth, which is ${depth}`);
  expect(codeOf(() => render(nested(50_000)))).toBe("TOO_DEEP");
});

test("a list longer than a call's arguments can be is built, changed and copied", () => {
  const items = Array.from({ length: 200_000 }, () => "x");
  expect(div(items).insert(0, items).copy().text).toHaveLength(400_000);
});
