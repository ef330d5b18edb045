// A view with views in it that runs again changes the mirror in place, and skips its unchanged views in one loop.
import {
  body,
  button,
  context,
  dialog,
  div,
  html,
  input,
  li,
  p,
  render,
  snapshot,
  span,
  table,
  tbody,
  td,
  tfoot,
  tr,
  ul,
  view,
} from "toolips";
import { expect, test } from "vitest";
import { Random } from "../fuzz/random.ts";
import { open, texts } from "./support.ts";

const Tone = context("");
const Item = view("Item", ({ row, mark }, self) =>
  span({ id: `r${row.id}` }, row.text, mark, self.use(Tone)),
);
const Line = view("Line", ({ row, mark }) => {
  const line = tr({ id: `r${row.id}` }, td({ text: row.text }, mark));
  return row.text === "t0" ? null : row.text === "t1" ? tfoot(line) : line;
});
const Spaced = view(
  "Spaced",
  ({ row, mark }) => row.text !== "t0" && ["(", Item({ row, mark }), row.text, ")"],
);
const Bare = view("Bare", ({ state, Row }) => each(state, Row));
const propsOf = (state, row) => ({ key: row.id, row, mark: row.id === state.marked ? "*" : undefined });
const each = (state, Row) => state.rows.map((row) => Row(propsOf(state, row)));
const wrapped = (state, wrap) =>
  state.rows.map((row) => wrap(row, Item({ ...propsOf(state, row), key: null })));

const LISTS = {
  "rows in a tbody": (state) =>
    table(tbody(each(state, Line).map((line, at) => (state.rows[at].text === "t1" ? null : line)))),
  "rows in an implied tbody": (state) => table(each(state, Line)),
  "rows between a caption and a footer": (state) =>
    html`<table> <caption>${state.rows.length}</caption> ${each(state, Line)} <tfoot></tfoot></table>`,
  "rows that a view gives with no element": (state) => table(Bare({ state, Row: Line })),
  "views between text and elements": (state) =>
    div(
      { class: `c${state.marked % 2}` },
      p({ text: state.rows.length }),
      "a",
      each(state, Spaced),
      "z",
      p(),
    ),
  "the same, with no element": (state) => ["a", Bare({ state, Row: Spaced }), state.marked, p()],
  "views with no key": (state) => div(state.rows.map((row) => Item({ row, onPick() {} }))),
  "keyed elements": (state) =>
    ul(
      li("head"),
      wrapped(state, (row, item) => li({ key: row.id }, item, p(span()))),
    ),
  "elements with no key": (state) => ul(each(state, Item).map((item) => li(item))),
  "two lists": (state) => {
    const part = (isLow) =>
      state.rows.filter(({ text }) => text < "t4" === isLow).map((row) => Item(propsOf(state, row)));
    return div(p(part(true)), div(part(false)));
  },
  "a provided value": (state) => div(Tone.provide(`${state.marked % 2}`, each(state, Item))),
  JSX: (state) => (
    <div>
      {state.rows.map((row) => (
        <Item key={row.id} row={row} />
      ))}
    </div>
  ),
  "tags in templates": (state) =>
    html`<div>${state.rows.map((row) => html`<${Item} key=${row.id} row=${row} />`)}</div>`,
  "keyed templates": (state) =>
    html`<ul>${wrapped(state, (row, item) => html`<li key=${row.id}>${item}</li>`)}</ul>`,
};

const bare = (text) => text.replace(/ data-toolips-\w+="[^"]*"/g, "");

test.each(Object.keys(LISTS))("a changing list shows a fresh render of its state: %s", async (kind) => {
  const random = new Random(7);
  let ids = 0;
  const made = () => ({ id: ids++, text: `t${random.below(9)}` });
  const List = view("List", ({ initial, onState }, self) => {
    const state = self.state(() => initial);
    onState?.(state);
    return div("list", LISTS[kind](state));
  });
  let state: typeof initial;
  let isFailing = false;
  const change = () => {
    const { rows } = state;
    const [at, other] = [random.below(rows.length), random.below(rows.length)];
    const changes = [
      () => rows.push(made()),
      () => rows.unshift(made()),
      () => rows.splice(at, 0, made(), made()),
      () => rows.splice(at, 1 + random.below(3)),
      () => rows.pop() && rows.shift(),
      () => rows.shift() && rows.push(made()),
      () => Object.assign(rows, { [at]: rows[other], [other]: rows[at] }),
      () => Object.assign(rows[at], { text: made().text }),
      () => Object.assign(state, { marked: rows[at].id }),
    ];
    changes[random.below(rows.length < 4 ? 3 : changes.length)]();
  };
  const step = (cm) => {
    for (let count = 1 + random.below(2); count > 0; count--) {
      change();
      if (isFailing) cm.has("list");
    }
    if (isFailing) throw new Error("planned");
  };
  const initial = { marked: 0, rows: Array.from({ length: 34 }, made) };
  const onState = (own) => {
    state = own;
  };
  const { tab, fails, page } = await open(() =>
    body(List({ initial, onState }), button("step").on("click", step)),
  );
  const { mirror } = page().core.document;
  const fresh = tab.document.createElement("div");
  for (let turn = 0; turn < 36; turn++) {
    isFailing = turn % 6 === 5;
    if (isFailing) expect((await fails("#step")).message).toContain("planned");
    else await tab.click("#step");
    fresh.innerHTML = render(List({ initial: snapshot(state) }));
    expect(bare(tab.document.getElementById("list").outerHTML), `the DOM in turn ${turn}`).toBe(
      fresh.innerHTML,
    );
    expect(bare(mirror.get("list").html), `the mirror in turn ${turn}`).toBe(fresh.innerHTML);
    const named = [...tab.document.querySelectorAll("[id]")].map(({ id }) => id);
    expect([...mirror.names.all()].sort()).toEqual(named.toSorted());
    // Looking one name up moves the others down the tree, from where a later move must take them along.
    const name = named[random.below(named.length)];
    expect(mirror.root.contains(mirror.get(name)), `${name} in turn ${turn}`).toBe(true);
  }
});

const Label = view("Label", ({ id }) => span({ text: id }));

/** Opens a list of numbers, with a button that removes the first and adds one. */
function openList(output) {
  const List = view("List", (_, self) => {
    const state = self.state({ ids: [1, 2, 3], picked: "" });
    const shift = () => state.ids.push(state.ids.shift() + 3);
    return [
      button("shift").on("click", shift),
      p("picked", { text: state.picked }),
      output(state, state.ids[0]),
    ];
  });
  return open(() => List());
}

test("the elements around a list keep their nodes in the mirror", async () => {
  const { tab, page } = await openList(({ ids }) =>
    div(
      ul(
        "list",
        ids.map((id) => li({ id: `n${id}` }, Label({ id }))),
      ),
    ),
  );
  const { mirror } = page().core.document;
  const [list, kept] = [mirror.get("list"), mirror.get("n2")];
  await tab.click("#shift");
  expect(mirror.get("list")).toBe(list);
  expect(mirror.get("n2")).toBe(kept);
  expect(texts(tab, "span")).toEqual(["2", "3", "4"]);
});

test("an element that stays, and a view that is skipped, call the newest callbacks", async () => {
  const Pick = view("Pick", ({ id, onPick }) => button({ id: `view${id}` }).on("click", () => onPick()));
  const { tab } = await openList((state, first) => {
    const pick = (what) => () => Object.assign(state, { picked: `${what} ${first}` });
    const row = (id) =>
      li(
        { key: id },
        Label({ id }),
        div(button({ id: `inner${id}` }).on("click", pick("inner"))),
        Label({ id }),
      );
    const picks = state.ids.map((id) => Pick({ key: id, id, onPick: pick("view") }));
    return [ul(state.ids.map(row)), div("outer", picks).on("dblclick", pick("outer"))];
  });
  for (const [target, picked] of [
    ["#view3", "view 2"],
    ["#inner4", "inner 3"],
  ]) {
    await tab.click("#shift");
    await tab.click(target);
    expect(texts(tab, "#picked")).toEqual([picked]);
  }
});

test("an element with no key that leaves at the top does not become the one that joins at the bottom", async () => {
  const { tab } = await openList(({ ids }) => ul(ids.map((id) => li(Label({ key: id, id }), input()))));
  const [first, second] = tab.document.querySelectorAll("li");
  await tab.click("#shift");
  expect(first.isConnected).toBe(false);
  expect(tab.document.querySelector("li")).toBe(second);
});

test("a view that gives the body changes its list in place too", async () => {
  const Page = view("Page", (_, self) => {
    const { ids } = self.state({ ids: [1] });
    const add = button("add").on("click", () => ids.push(ids.length + 1));
    return body(
      { class: `n${ids.length}` },
      add,
      ul(
        "list",
        ids.map((id) => Label({ key: id, id })),
      ),
    );
  });
  const { tab, page } = await open(() => Page());
  const { mirror } = page().core.document;
  const list = mirror.get("list");
  await tab.click("#add");
  expect([tab.document.body.className, ...texts(tab, "span")]).toEqual(["n2", "1", "2"]);
  expect(mirror.get("list")).toBe(list);
});

test("a dialog that is rendered as open again is opened again, though its HTML is the same", async () => {
  const { tab } = await openList(() => div(dialog("box", { open: true }, Label({ id: 0 }))));
  tab.document.getElementById("box").removeAttribute("open");
  await tab.click("#shift");
  expect(tab.document.getElementById("box").hasAttribute("open")).toBe(true);
});

test("a view whose props are a tracked object is a new instance when that gets another key", async () => {
  let made = 0;
  const Row = view("Row", (_, self) => span({ text: self.local(() => ({ number: ++made })).number }));
  const List = view("List", (_, self) => {
    const state = self.state({ runs: 0, rows: [{ key: 1 }, { key: 2 }] });
    const again = button("again", { text: state.runs }).on("click", () => state.runs++);
    const rekey = button("rekey").on("click", () => Object.assign(state.rows[1], { key: 3 }));
    return [again, rekey, state.rows.map((row) => Row(row))];
  });
  const { tab } = await open(() => List());
  await tab.click("#again");
  await tab.click("#rekey");
  expect(texts(tab, "span")).toEqual(["1", "3"]);
});

test("two skipped views with one key are refused", async () => {
  const { fails } = await openList((_, first) =>
    div([1, 2, first === 1 ? 3 : 2].map((id) => Label({ key: id, id }))),
  );
  expect((await fails("#shift")).message).toContain("have the key 2");
});
