import { boundary, button, div, p, render, sharedState, view } from "toolips";
import { describe, expect, test } from "vitest";
import { gate, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";
import { open, texts } from "./support.ts";

/** A page that shows its state as JSON, with one button for `callback` and one that counts. */
async function showing(initial, callback, options = {}) {
  let state: object;
  const Shown = view("Shown", (_, self) => {
    state = self.state({ ...initial, count: 0 });
    return [
      p("shown", { text: JSON.stringify(state) }),
      button("go").on("click", (cm) => callback(state, cm, self)),
      button("count").on("click", () => state.count++),
    ];
  });
  const served = await serveLive(() => Shown(), options);
  const client = await wire(served.url);
  const shown = () =>
    JSON.parse(served.page().core.document.mirror.get("shown").content.replaceAll("&quot;", '"'));
  return { ...served, client, shown, state: () => state };
}

describe("a callback that fails", () => {
  test("has its own writes undone, after an await too, while those of others stay", async () => {
    const [paused, resumed] = [gate(), gate()];
    const { client, shown, state } = await showing(
      { a: 0, b: 0, both: 0, list: ["x"], swapped: [1], map: { k: 1, l: 2 } },
      async (state, cm) => {
        Object.assign(state, { a: 1, both: 1, swapped: [...state.swapped, 2] });
        state.list.push("own");
        delete state.map.k;
        cm.has("shown");
        paused.open();
        await resumed.opened;
        state.a = 2;
        state.list.unshift("late");
        throw new Error("planned");
      },
    );
    const answer = client.ask("go");
    await paused.opened;
    Object.assign(state(), { b: 5, both: 5 });
    state().list.push("other");
    state().swapped.push(3);
    resumed.open();
    await answer;
    const expected = {
      a: 0,
      b: 5,
      both: 5,
      list: ["x", "other"],
      swapped: [1, 3],
      map: { k: 1, l: 2 },
      count: 0,
    };
    expect([JSON.stringify(state()), JSON.stringify(shown())]).toEqual(
      Array(2).fill(JSON.stringify(expected)),
    );
  });

  test("goes back only to its last flush, and leaves shared state as it is", async () => {
    const shared = sharedState({ count: 0 });
    const { client, shown } = await showing({ a: 0 }, (state, cm) => {
      state.a = 1;
      cm.flush();
      state.a = shared.count = 2;
      throw new Error("planned");
    });
    await client.ask("go");
    expect([shown().a, shared.count]).toEqual([1, 2]);
  });
});

describe("bad input is an error that names the view, and the page goes on", () => {
  const cycle = (state) => state.list.push({ state });
  test.each([
    [
      "a Date",
      (state) => state.list.push({ at: new Date() }),
      /state of the view Shown, \[0\]\.at is an instance of Date/,
    ],
    ["NaN", (state) => Object.assign(state, { list: Number.NaN }), /view Shown, list is NaN/],
    ["a cycle", cycle, /view Shown, \[0\]\.state is a cycle/],
    [
      "too much",
      (state) => state.list.push("é".repeat(600)),
      /view Shown.* 12\d\d bytes, past limits.state, which is 1000/,
    ],
  ])("state that is %s", async (_, write, message) => {
    const { client, shown, journal, state } = await showing({ list: [] }, write, { limits: { state: 1000 } });
    await client.ask("go");
    // Outside a callback nothing could catch the error, so it is logged.
    write(state());
    await client.ask("count");
    expect(journal.errors.map((error) => error.message)).toEqual(
      Array(2).fill(expect.stringMatching(message)),
    );
    expect(shown()).toEqual({ list: [], count: 1 });
  });

  const Item = view("Item", () => p());
  test.each([
    [
      "a write during a render",
      view("Bad", (_, self) => self.state({ n: 0 }).n++),
      /view Bad changed the state of the view Bad while/,
    ],
    ["an async render", view("Bad", async () => p()), /view Bad returned a promise/],
    [
      "a timer in a render",
      view("Bad", (_, self) => self.every(5, () => {})),
      /view Bad called self.every while it rendered/,
    ],
    [
      "two siblings with one key",
      view("Bad", () => [Item({ key: 1 }), Item({ key: "1" })]),
      /Two Item views in one place have the key "1"/,
    ],
    [
      "two views with one name",
      view("Bad", () => [Item(), view("Item", () => p())()]),
      /Two different views named Item/,
    ],
  ])("%s", async (_, Bad, message) => {
    expect(() => render(Bad())).toThrow(message);
    const App = view("App", (_, self) => {
      const state = self.state({ bad: false, count: 0 });
      return [
        state.bad && Bad(),
        button("go").on("click", () => Object.assign(state, { bad: true })),
        button("count", { text: state.count }).on("click", () => state.count++),
      ];
    });
    const { tab, fails } = await open(() => App());
    expect((await fails("go")).message).toMatch(message);
    await tab.click("count");
    expect(tab.text("count")).toBe("1");
  });

  test.each([
    ["mounts", (state, self) => self.onMount(() => state.turn++)],
    ["promises", (state) => Promise.resolve().then(() => state.turn++)],
  ])("views that make one another run for ever, through %s", async (_, provoke) => {
    const Child = view("Child", ({ state }, self) => void provoke(state, self));
    const Parent = view("Parent", (_, self) => {
      const state = self.state({ turn: 0 });
      return [Child({ key: state.turn, state }), button("go").on("click", (cm) => cm.log("alive"))];
    });
    const { url, journal } = await serveLive(() => Parent());
    const client = await wire(url);
    await expect.poll(() => journal.errors.map(({ code }) => code)).toEqual(["VIEW_LOOP"]);
    expect(journal.errors[0].message).toContain("Parent");
    expect(await client.ask("go")).toEqual([["log", "alive"]]);
  });
});

describe("a view that throws", () => {
  const Fragile = view("Fragile", ({ data }) => {
    if (data.broken) throw new Error("broken");
    return p({ text: data.text });
  });
  const Middle = view("Middle", ({ data }) => div(Fragile({ data })));
  const failed = (data) => (error, retry) =>
    button("retry", { text: error.message }).on("click", () => {
      data.broken = false;
      retry();
    });

  test.each([
    ["a route", (data) => boundary({ failed: failed(data) }, Middle({ data }))],
    ["a view", (data) => view("Guard", () => boundary({ failed: failed(data) }, Middle({ data })))()],
  ])("is contained by a boundary in %s, and can be tried again", async (_, guard) => {
    const data = sharedState({ broken: false, text: "fine" });
    const { url, journal, page } = await serveLive(() => [
      div("box", guard(data)),
      button("break").on("click", () => Object.assign(data, { broken: true })),
    ]);
    const client = await wire(url);
    const shown = () =>
      page()
        .core.document.mirror.get("box")
        .content.replace(/<[^>]*>/g, "");
    await client.ask("break");
    expect([shown(), journal.errors.map(({ message }) => message)]).toEqual([
      "broken",
      ["The view Fragile failed to render: broken"],
    ]);
    await client.ask("retry");
    expect(shown()).toBe("fine");
    expect(render(guard({ broken: true }))).toBe('<button id="retry">broken</button>');
  });

  function page() {
    const made = {};
    const App = view("App", (_, self) => {
      made.data = self.state({ broken: false, text: "old" });
      const { data } = made;
      const breaker = button("break").on("click", () => Object.assign(data, { broken: true, text: "new" }));
      return [Middle({ data }), p({ text: data.text }), breaker];
    });
    return Object.assign(made, { build: () => App() });
  }

  test("with no boundary, fails the callback that made it run", async () => {
    const made = page();
    const { tab, fails } = await open(made.build);
    expect((await fails("break")).message).toContain("The view Fragile failed to render: broken");
    expect([texts(tab, "p"), made.data.broken]).toEqual([["old", "old"], false]);
  });

  test("with no callback either, keeps its last output and is logged once, while others go on", async () => {
    const made = page();
    const served = await serveLive(made.build);
    await wire(served.url);
    const shown = () => served.page().core.document.mirror.body.content.match(/\w+(?=<\/p>)/g);
    for (const text of ["second", "third"]) {
      Object.assign(made.data, { broken: true, text });
      await expect.poll(shown).toEqual(["old", text]);
    }
    made.data.broken = false;
    await expect.poll(shown).toEqual(["third", "third"]);
    expect(served.journal.errors.map(({ code }) => code)).toEqual(["VIEW_FAILED"]);
  });
});

test("the views that a failed run skipped keep the listeners of the output that is shown", async () => {
  const [shared, deleted] = [sharedState({ file: "old" }), []];
  const Action = view("Action", ({ key, onAct }) => button(key).on("click", onAct));
  const Preview = view("Preview", ({ key }) => {
    if (key === "new") throw new Error("unreadable");
    return p({ text: key });
  });
  const App = view("App", () => {
    const { file } = shared;
    const actions = ["first", "second"].map((key) => Action({ key, onAct: () => deleted.push(file) }));
    return div(actions, Preview({ key: file }));
  });
  const served = await serveLive(() => App());
  const client = await wire(served.url);
  shared.file = "new";
  await expect.poll(() => served.journal.errors.length).toBe(1);
  for (const name of ["first", "second"]) await client.ask(name);
  expect([served.page().core.document.mirror.body.content.includes(">old<"), deleted]).toEqual([
    true,
    ["old", "old"],
  ]);
});

test("a view that keeps its last output keeps that output's listeners, until it renders again", async () => {
  const [shared, deleted] = [sharedState({ file: "old", isReadable: true }), []];
  const Preview = view("Preview", ({ file, onDelete }) => {
    if (!shared.isReadable) throw new Error(`${file} is unreadable`);
    return button("delete", { text: file }).on("click", onDelete);
  });
  const App = view("App", () => {
    const { file } = shared;
    return Preview({ file, onDelete: () => deleted.push(file) });
  });
  const served = await serveLive(() => App());
  const client = await wire(served.url);
  for (const [failures, file] of ["second", "third"].entries()) {
    Object.assign(shared, { file, isReadable: false });
    await expect.poll(() => served.journal.errors.length).toBe(failures + 1);
    await client.ask("delete");
  }
  shared.isReadable = true;
  await expect.poll(() => served.page().core.document.mirror.get("delete").content).toBe("third");
  await client.ask("delete");
  expect(deleted).toEqual(["old", "old", "third"]);
});
