import {
  body,
  button,
  buttonSelect,
  checkbox,
  colorInput,
  dateInput,
  div,
  html,
  input,
  model,
  options,
  p,
  rangeSlider,
  render,
  select,
  sharedState,
  textarea,
  textbox,
  textDiv,
  view,
} from "toolips";
import { describe, expect, test } from "vitest";
import { open } from "./support.ts";

/** Opens a view of some state. `state()` reads what the page shows of it. */
async function bound(initial, fields) {
  const Form = view("Form", (_, self) => {
    const state = self.state(initial);
    return [fields(state), p("state", { text: JSON.stringify(state) })];
  });
  const opened = await open(() => body(Form()));
  return { ...opened, state: () => JSON.parse(opened.tab.text("state")) };
}

describe("a typed field shows its state and writes to it", () => {
  test.each([
    ["input", "a", "b", (props) => input("f", props)],
    ["input of a number", 1, 2.5, (props) => input("f", props)],
    ["textbox of a number", 1, -3, (props) => textbox("f", { label: "F", ...props })],
    ["textarea", "a", "b\nc", (props) => textarea("f", props)],
    ["textDiv", "a", "b", (props) => textDiv("f", props)],
    ["rangeSlider", 7, 9, (props) => rangeSlider("f", props)],
    ["dateInput", "2030-01-31", "2031-02-01", (props) => dateInput("f", props)],
    ["colorInput", "#008080", "#ff0000", (props) => colorInput("f", props)],
    ["set", "a", "b", (props) => input("f").set(props).set("class", "wide")],
    ["html", "a", "b", (props) => html`<div><input id="f" ...${props}></div>`],
    ["html's textarea", "a", "b", (props) => html`<textarea id="f" ...${props}></textarea>`],
    ["JSX", "a", "b", (props) => <input id="f" {...props} />],
  ])("%s", async (_, first, second, field) => {
    const { tab, state } = await bound({ value: first }, (state) => field(model(state, "value")));
    expect(tab.value("f")).toBe(`${first}`);
    await tab.fill("f", second);
    expect(state()).toEqual({ value: second });
  });
});

describe.each([
  ["before", (own, props) => input({ ...own, ...props })],
  ["after", (own, props) => input({ ...props, ...own })],
  ["set later", (own, props) => input({ ...own, value: "none", ...props }).set(own)],
  ["in html", ({ id, type, value }, props) => html`<input ...${props} id=${id} type=${type} value=${value}>`],
  ["in JSX", (own, props) => <input {...props} {...own} />],
])("with its own value %s", (_, field) => {
  const three = (type, props) => [1, 2, 3].map((value) => field({ id: `f${value}`, type, value }, props));
  const ticks = (tab) => [1, 2, 3].filter((value) => tab.checked(`f${value}`));

  test("a radio button stands for that value", async () => {
    const { tab, state } = await bound({ n: 2 }, (state) => three("radio", model(state, "n")));
    expect(ticks(tab)).toEqual([2]);
    await tab.check("f3");
    expect([state(), ticks(tab)]).toEqual([{ n: 3 }, [3]]);
  });

  test("a checkbox stands for an item of an array", async () => {
    const { tab, state } = await bound({ all: [2] }, (state) => three("checkbox", model(state, "all")));
    await tab.check("f3");
    await tab.check("f1");
    await tab.uncheck("f2");
    expect([state(), ticks(tab)]).toEqual([{ all: [3, 1] }, [1, 3]]);
  });
});

test("a checkbox, selects and buttonSelect keep the types of their values", async () => {
  const { tab, state } = await bound({ on: false, n: 1, yes: true, all: ["a"], size: "s" }, (state) => [
    checkbox("on", { label: "On", ...model(state, "on") }),
    select("n", model(state, "n"), options(1, 2)),
    select("yes", model(state, "yes"), options("true", "false")),
    select("all", model(state, "all"), options("a", "b", "c")),
    buttonSelect("size", { options: ["s", "m"], ...model(state, "size") }),
  ]);
  expect(tab.checked("#size [value=s]")).toBe(true);
  await tab.check("on");
  await tab.select("n", "2");
  await tab.select("yes", "false");
  await tab.select("all", "b", "c");
  await tab.check("#size [value=m]");
  expect(state()).toEqual({ on: true, n: 2, yes: false, all: ["b", "c"], size: "m" });
});

describe.each([
  ["no options", undefined],
  ["a debounce", { debounce: 60_000 }],
])("a model with %s writes before the app's listener", (_, options) => {
  test.each([
    ["an earlier prop", (props, oninput) => input("f", { oninput, ...props })],
    ["a later prop", (props, oninput) => input("f", { ...props, oninput })],
    [".on", (props, oninput) => input("f", props).on("input", oninput)],
    ["an earlier .on", (props, oninput) => input("f").on("input", oninput).set(props)],
    ["html", (props, oninput) => html`<input id="f" oninput=${oninput} ...${props}>`],
    ["JSX", (props, oninput) => <input id="f" {...props} onInput={oninput} />],
  ])("given by %s", async (_, field) => {
    const seen = [];
    const { tab } = await bound({ text: "" }, (state) =>
      field(model(state, "text", options), () => seen.push(state.text)),
    );
    await tab.type("f", "ab");
    expect(seen).toEqual(["a", "ab"]);
  });
});

test("a model does not cut short the debounce of a listener beside it", async () => {
  const seen = [];
  const { tab, state } = await bound({ text: "" }, (state) => [
    input("f", model(state, "text")).on("input", () => seen.push(state.text), { debounce: 60_000 }),
    button("go").on("click", () => {}),
  ]);
  for (const value of ["a", "ab"]) {
    tab.element("f").value = value;
    tab.element("f").dispatchEvent(new tab.document.defaultView.Event("input", { bubbles: true }));
  }
  await expect.poll(state).toEqual({ text: "ab" });
  expect(seen).toEqual([]);
  await tab.click("go");
  expect(seen).toEqual(["ab"]);
});

test("a model alone makes a template's page live, and can bind shared state", async () => {
  const shared = sharedState({ text: "a" });
  const { tab } = await open(() => html`<body><input id="f" ...${model(shared, "text")}></body>`);
  await tab.fill("f", "b");
  expect(shared.text).toBe("b");
});

test("text that is no decimal number leaves a number as it was", async () => {
  const { tab, state } = await bound({ n: 4 }, (state) => textbox("f", model(state, "n")));
  for (const text of ["", " ", "-", "1e", "0x10", "Infinity", "1e999"]) {
    await tab.fill("f", text);
    expect([state(), tab.value("f")]).toEqual([{ n: 4 }, text]);
  }
});

test("after a revival, a number keeps its text and still follows its state", async () => {
  const { tab, state, page } = await bound({ n: 0 }, (state) => [
    input("f", model(state, "n")),
    button("seven").on("click", () => Object.assign(state, { n: 7 })),
  ]);
  await tab.fill("f", "1.50");
  const before = page();
  before.core.abandon();
  await expect.poll(() => page()?.connected).toBe(true);
  await tab.settle();
  expect(page()).not.toBe(before);
  expect([tab.value("f"), state()]).toEqual(["1.50", { n: 1.5 }]);
  await tab.click("seven");
  expect(tab.value("f")).toBe("7");
});

test("outside a live page, a bound field is plain HTML", () => {
  const state = sharedState({ text: '"a"', n: 1, on: true });
  expect(render(["text", "n", "on"].map((key) => input(model(state, key))))).toBe(
    '<input value="&quot;a&quot;"><input type="number" value="1"><input type="checkbox" checked>',
  );
});

test("what cannot be bound is refused with the reason", () => {
  const state = sharedState({ text: "", on: true, all: [1], none: null, rows: [{}] });
  expect(() => model({ text: "" }, "text")).toThrow("model takes tracked state");
  for (const key of ["none", "rows", "missing"])
    expect(() => model(state, key)).toThrow(`model cannot bind "${key}" of shared state`);
  expect(() => model(state, "text", { debounse: 1 })).toThrow("Did you mean debounce?");
  expect(() => div(model(state, "text"))).toThrow("<div> is not a field");
  expect(() => textbox(model(state, "on"))).toThrow("an input of type text cannot hold that");
  expect(() => checkbox(model(state, "text"))).toThrow("a checkbox needs a boolean or an array");
  expect(() => checkbox(model(state, "all"))).toThrow("each checkbox needs a value of its own");
  expect(() => select(model(state, "all"))).toThrow("a select gives strings");
  expect(() => select({ multiple: true, ...model(state, "text") })).toThrow("needs an array");
});

test("a checkbox that is bound to an array in self.local makes its view run", async () => {
  const Tags = view("Tags", (_, self) => {
    const local = self.local({ tags: ["a"] });
    return [input("b", { value: "b", ...model(local, "tags") }), p("tags", { text: local.tags.join() })];
  });
  const { tab } = await open(() => Tags());
  await tab.check("b");
  expect(tab.text("tags")).toBe("a,b");
});
