import {
  body,
  button,
  context,
  div,
  h1,
  head,
  html,
  htmlDocument,
  input,
  interpolate,
  li,
  markdown,
  option,
  p,
  render,
  route,
  Session,
  select,
  sharedState,
  span,
  style,
  title,
  ul,
  view,
} from "toolips";
import { describe, expect, test } from "vitest";
import { serveLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { wire } from "../support/wire.ts";
import { open, texts } from "./support.ts";

const Counter = view("Counter", (props: { step?: number; name?: string }, self) => {
  const state = self.state({ count: 0 });
  return button({ id: props.name, text: state.count }).on("click", () => {
    state.count += props.step ?? 1;
  });
});

test("each instance has its own state, and a change is sent as its difference", async () => {
  const { url } = await serveLive(() => body(Counter({ name: "a" }), Counter({ name: "b", step: 5 })));
  const [one, other] = [await wire(url), await wire(url)];
  await one.ask("b");
  expect([await one.ask("b"), await one.ask("a"), await other.ask("b")]).toEqual([
    [["diff", "b", [["text", -1, "10"]]]],
    [["diff", "a", [["text", -1, "1"]]]],
    [["diff", "b", [["text", -1, "5"]]]],
  ]);
});

test.each([
  ["a template", () => html`<div><${Counter} step=${2} /> and ${Counter()}</div>`],
  [
    "a file, under one name twice",
    () => interpolate("<div>$c and <i>$c</i></div>", { c: Counter({ step: 2 }) }),
  ],
  [
    "the top of a file",
    () => interpolate("<!doctype html><title>T</title>$c $c", { c: Counter({ step: 2 }) }),
  ],
  ["Markdown", () => markdown("$c\n\nand $c", { values: { c: Counter({ step: 2 }) } })],
  ["a document", () => htmlDocument({}, Counter({ step: 2 }), Counter())],
])("a view stands in %s", async (_, build) => {
  const { tab } = await open(build);
  tab.document.querySelector("button").click();
  await tab.settle();
  expect(texts(tab, "button")).toEqual(["2", "0"]);
});

describe("outside a live page", () => {
  const Label = view("Label", ({ text }, self) =>
    span({ id: self.id("it"), text: self.state({ text }).text }),
  );

  test("a view runs once, with its initial state, and its names are the same each time", () => {
    const text = render(ul(li(Label({ text: "a" })), li(Label({ text: "b" }))));
    expect(new Set(text.match(/it-\w{12}/g)).size).toBe(2);
    expect(text.replace(/ id="[^"]*"/g, "")).toBe("<ul><li><span>a</span></li><li><span>b</span></li></ul>");
    expect(render(ul(li(Label({ text: "a" })), li(Label({ text: "b" }))))).toBe(text);
  });

  test("a view that needs no server leaves its page plain", async () => {
    const session = new Session();
    const server = await serve([session, route("/", () => Label({ text: "a" }))]);
    expect([await (await fetch(server.url)).text(), session.pages.size]).toEqual([
      render(Label({ text: "a" })),
      0,
    ]);
  });

  const shared = sharedState({ count: 0 });
  const LIVE = [
    ["a callback", Counter],
    ["a mount", view("Mounted", (_, self) => self.onMount(() => {}))],
    ["shared state", view("Shared", () => shared.count)],
  ];

  test.each(LIVE)("%s makes the page live, and is refused where no page is", async (_, Live) => {
    const session = new Session();
    const server = await serve([session, route("/", () => Live())]);
    expect((await fetch(server.url)).headers.get("x-toolips-page")).toBe("live");
    const refusal = new RegExp(`cannot hold the view ${Live.name}`);
    expect(() => div(Live()).compress()).toThrow(refusal);
    expect(() => button().onClient("click", (cl) => cl.append("box", Live()))).toThrow(refusal);
    expect(() => session.room("all").broadcast((m) => m.append("box", Live()))).toThrow(refusal);
    expect(render(div(Label({ text: "a" })).compress())).toContain(">a</span>");
  });
});

describe("the cost follows the change", () => {
  async function todos() {
    const runs = [];
    const seen = [];
    const Row = view("Row", ({ todo, onPick }) => {
      runs.push(todo.id);
      return li(
        { class: todo.done && "done" },
        button({ id: `toggle${todo.id}` }).on("click", () => {
          todo.done = !todo.done;
        }),
        button({ id: `pick${todo.id}` }).on("click", () => onPick(todo.id)),
      );
    });
    const List = view("List", (_, self) => {
      const state = self.state({ todos: [1, 2, 3].map((id) => ({ id, done: false })) });
      const { length } = state.todos;
      runs.push("list");
      return [
        ul(
          "list",
          state.todos.map((todo) => Row({ key: todo.id, todo, onPick: (id) => seen.push([id, length]) })),
        ),
        button("add").on("click", () => state.todos.push({ id: 4, done: false })),
        button("reverse").on("click", () => state.todos.reverse()),
      ];
    });
    const client = await wire((await serveLive(() => List())).url);
    const ask = async (name) => {
      runs.length = 0;
      return [await client.ask(name), [...runs]];
    };
    return { ask, seen };
  }

  test("a row that reads a field of a tracked prop runs alone", async () => {
    expect(await (await todos()).ask("toggle2")).toEqual([
      [["diff", ["list", 1], [["attr", "class", "done"]]]],
      [2],
    ]);
  });

  test("rows whose props are the same are skipped, and call the newest listener", async () => {
    const { ask, seen } = await todos();
    expect((await ask("add"))[1]).toEqual(["list", 4]);
    const [operations, runs] = await ask("reverse");
    expect([JSON.stringify(operations).includes("<"), runs]).toEqual([false, ["list"]]);
    await ask("pick1");
    expect(seen).toEqual([[1, 4]]);
  });

  test("a provided value reaches those that use it, through views that are skipped", async () => {
    const Theme = context("light");
    const runs = [];
    const Label = view("Label", (_, self) => runs.push("label") && p({ text: self.use(Theme) }));
    const Between = view("Between", () => runs.push("between") && div(Label()));
    const App = view("App", (_, self) => {
      const state = self.state({ theme: "dark" });
      const change = button("change").on("click", () => Object.assign(state, { theme: "blue" }));
      return [Theme.provide(state.theme, Between()), Label(), change];
    });
    const { tab } = await open(() => App());
    runs.length = 0;
    await tab.click("change");
    expect([texts(tab, "p"), runs]).toEqual([["blue", "light"], ["label"]]);
  });
});

describe("identity", () => {
  const Editor = view("Editor", (_, self) =>
    input({ class: "draft", title: self.state({ born: ++births }).born }),
  );
  let births = 0;

  test.each([
    ["the key of an element around it", (id) => li({ key: id }, Editor())],
    ["a key in a template", (id) => html`<li key=${id}>${Editor()}</li>`],
    ["a name in a file", (id) => interpolate('<li id="row$id">$editor</li>', { id, editor: Editor() })],
    ["its own key", (id) => Editor({ key: id })],
    ["the key of a function around it", (id) => html`<${() => Editor()} key=${id} />`],
  ])("state and drafts follow %s, and a new one has neither", async (_, row) => {
    births = 0;
    const List = view("List", (_, self) => {
      const state = self.state({ ids: [1, 2] });
      return [
        div("list", state.ids.map(row)),
        button("next").on("click", () => state.ids.splice(0, 2, 2, 3)),
      ];
    });
    const { tab } = await open(() => List());
    const fields = () => [...tab.document.querySelectorAll(".draft")];
    await tab.type('[title="1"]', "one");
    await tab.type('[title="2"]', "two");
    await tab.click("next");
    expect(fields().map(({ title, value }) => [title, value])).toEqual([
      ["2", "two"],
      ["3", ""],
    ]);
  });

  test("a modifier's update keeps the views that it gives again, and its append adds others", async () => {
    const { tab } = await open(() => [
      div("box", Counter()),
      button("update").on("click", (cm) => cm.update(div("box", p(), Counter()))),
      button("append").on("click", (cm) => cm.append("box", Counter({ step: 7 }))),
    ]);
    for (const target of ["#box button", "update", "#box button", "append", "#box button:last-child"])
      await tab.click(target);
    expect(texts(tab, "#box button")).toEqual(["2", "7"]);
  });
});

test("changes go out before the modifier calls that follow them, and a direct change holds until its view runs", async () => {
  const Field = view("Field", (_, self) => {
    const state = self.state({ editing: false, count: 0 });
    return div(
      state.editing && input({ id: self.id("field") }),
      Counter({ name: "inner" }),
      button("edit").on("click", (cm) => {
        state.editing = true;
        cm.focus(self.id("field")).setText("inner", "direct").setText("more", "direct");
      }),
      button("more", { text: state.count }).on("click", () => state.count++),
    );
  });
  const { tab } = await open(() => Field());
  await tab.click("edit");
  expect([tab.document.activeElement.localName, tab.text("more")]).toEqual(["input", "direct"]);
  await tab.click("more");
  expect([tab.text("inner"), tab.text("more")]).toEqual(["direct", "1"]);
  await tab.click("inner");
  expect(tab.text("inner")).toBe("1");
});

test("changes from a timer or a promise are gathered into one patch", async () => {
  let state: { a: number; b: number };
  const Pair = view("Pair", (_, self) => {
    state = self.state({ a: 0, b: 0 });
    self.onMount(() => {});
    return [p({ text: state.a }), p({ text: state.b })];
  });
  const client = await wire((await serveLive(() => Pair())).url);
  state.a++;
  await null;
  state.b++;
  await client.until(() => client.operations.length > 0);
  expect(client.messages.slice(1).map((patch) => patch[3].flatMap(([, , edits]) => edits).length)).toEqual([
    2,
  ]);
});

test.each([
  ["a body", (text, more) => body({ class: text }, h1({ text }), more)],
  ["a head and a body", (text, more) => [head(title({ text })), body({ class: text }, h1({ text }), more)]],
  ["a document", (text, more) => htmlDocument({ title: text }, body({ class: text }, h1({ text }), more))],
  ["a template", (text, more) => html`<html><body class=${text}><h1>${text}</h1>${more}</body></html>`],
  [
    "a file",
    (text, more) => interpolate('<!doctype html><body class="$text"><h1>$text</h1>$more', { text, more }),
  ],
])("a view may give %s, through another view too", async (_, make) => {
  const Layout = view("Layout", ({ text, children }) => make(text, children));
  const App = view("App", (_, self) => {
    const state = self.state({ text: "old" });
    const change = button("change").on("click", () => Object.assign(state, { text: "new" }));
    return Layout(
      { text: state.text },
      Counter({ name: "count" }),
      change.style(style(`.${state.text}`, { top: 0 })),
    );
  });
  const { tab } = await open(() => App());
  for (const name of ["count", "change", "count"]) await tab.click(name);
  expect([tab.text("h1"), tab.document.body.className, tab.text("count")]).toEqual(["new", "new", "2"]);
  expect(tab.document.head.innerHTML).toContain(".new{top:0}");
});

test("a select's value picks among the options that views give", async () => {
  const Choice = view("Choice", ({ value }) => option({ text: value }));
  const Picker = view("Picker", (_, self) => {
    const state = self.state({ value: "b" });
    return [
      select(
        "pick",
        { value: state.value },
        [..."abc"].map((value) => Choice({ value })),
      ),
      button("next").on("click", () => Object.assign(state, { value: "c" })),
    ];
  });
  const { tab } = await open(() => Picker());
  const chosen = [texts(tab, "[selected]")];
  await tab.click("next");
  expect([...chosen, texts(tab, "[selected]")]).toEqual([["b"], ["c"]]);
});

test("views in each chunk of a streamed page are live", async () => {
  const { tab, session } = await open(async (c) => {
    c.write(Counter({ name: "first" }));
    await c.flush();
    return [Counter({ name: "second", step: 2 })];
  });
  for (const name of ["first", "second"]) await tab.click(name);
  expect([texts(tab, "button"), session.pages.size]).toEqual([["1", "2"], 1]);
});
