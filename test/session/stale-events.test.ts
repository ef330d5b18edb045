// Each test fires its events in one go, so that all are made before the first answer arrives.
import {
  body,
  button,
  div,
  form,
  input,
  li,
  options,
  p,
  route,
  Server,
  Session,
  select,
  span,
  textbox,
  ul,
} from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { Journal, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

/** Shows `view(act)`, where `act(change)` makes a callback that changes something and renders again. */
async function shown(view) {
  const session = new Session();
  const app = () => div("app", view(again));
  const again = (cm) => cm.update(app());
  const home = route("/", () =>
    body(
      app(),
      button("barrier").on("click", () => {}),
    ),
  );
  const server = new Server({ session, home, journal: new Journal() });
  const tab = await visit(server, "/", { timeout: 20_000 });
  onTestFinished(async () => {
    await tab[Symbol.asyncDispose]();
    await server.stop();
  });
  const all = (selector) => [...tab.document.querySelectorAll(`#app ${selector}`)];
  const settle = () => tab.fire("barrier", "click");
  return {
    all,
    settle,
    push: (change = () => {}) => [...session.pages.values()][0].update((cm) => [change(cm), again(cm)]),
    click(...indices) {
      for (const index of indices) all("button").at(index).click();
      return settle();
    },
    type(field, text) {
      field.value = text;
      field.dispatchEvent(new tab.document.defaultView.Event("input", { bubbles: true }));
    },
  };
}

const ROWS = {
  "a text and a button": (item, remove) => li(span({ text: item }), remove({ text: "Delete" })),
  "a card": (item, remove) => div(p({ text: item }), p({ text: "In stock" }), remove({ text: "Delete" })),
  "a bare button": (item, remove) => remove({ text: item }),
  "a field and a button": (item, remove) => div(input({ value: item }), remove({ text: "Delete" })),
  "a button whose name all share": (item, remove) => li(span({ text: item }), remove({ id: "delete" })),
};
const ITEMS = {
  names: ["Ann", "Bea", "Cy", "Di", "Ed"],
  numbered: ["Row 1", "Row 2", "Row 3", "Row 4", "Row 5"],
  repeated: ["Milk", "Milk", "Eggs", "Tea", "Jam"],
};

describe.for(Object.keys(ROWS))("in an unkeyed list that refills, of %s", (shape) => {
  const cases = Object.keys(ITEMS).flatMap((items) => [0, 1, 2].map((index) => [items, index]));
  test.for(cases)("a double click removes one of the %s at %i", async ([kind, index]) => {
    const items = [...ITEMS[kind]];
    const { click } = await shown((again) =>
      ul(
        items
          .slice(0, 3)
          .map((item, at) =>
            ROWS[shape](item, (props) => button(props).on("click", (cm) => [items.splice(at, 1), again(cm)])),
          ),
      ),
    );
    await click(index, index);
    expect(items).toEqual(ITEMS[kind].toSpliced(index, 1));
  });
});

test("quick clicks on several unkeyed rows each reach their own, though the rows have moved", async () => {
  let items = [...ITEMS.names];
  const { click } = await shown((again) =>
    items.map((item) =>
      div(
        span({ text: item }),
        button().on("click", (cm) => {
          items = items.filter((other) => other !== item);
          again(cm);
        }),
      ),
    ),
  );
  await click(0, 1, 3, 1);
  expect(items).toEqual(["Cy", "Ed"]);
});

const reset = () => button({ text: "Reset" }).on("click", () => {});
const COUNTERS = {
  "a named button": (n, more) => more({ id: "more", text: n }),
  "a button that shows the count": (n, more) => [more({ text: n }), reset()],
  "a button whose words change": (n, more) => [
    more({ text: n ? `${n} click${n > 1 ? "s" : ""}` : "Go" }),
    reset(),
  ],
  "a part of a layout": (n, more) => [div(p({ text: n % 2 ? "odd" : "even" }), more({})), div(reset())],
  "a row with a title": (n, more) => ul(li(span({ text: "Figs" }), span({ text: n }), more({})), li(reset())),
  "a part that a note joins": (n, more) => [
    n > 0 && div({ text: "Saved" }),
    div(span({ text: n }), more({ text: "+" })),
  ],
};

test.for(Object.keys(COUNTERS))("ten quick clicks count ten on %s", async (shape) => {
  let count = 0;
  const { click } = await shown((again) =>
    COUNTERS[shape](count, (props) => button(props).on("click", (cm) => [count++, again(cm)])),
  );
  await click(...Array(10).fill(0));
  expect(count).toBe(10);
});

test.for([
  ["bare", (n) => n],
  ["labelled alike", (n) => `Count: ${n}`],
  ["numbered", (n, at) => `Counter ${at}: ${n}`],
  ["titled", (n, at) => `${ITEMS.names[at]} (${n})`],
])("quick clicks all count in an unkeyed list of counters that are %s", async ([, label]) => {
  const counts = [0, 0, 0];
  const { click } = await shown((again) =>
    counts.map((n, at) => button({ text: label(n, at) }).on("click", (cm) => [counts[at]++, again(cm)])),
  );
  await click(...Array(10).fill(2));
  await click(...Array(10).fill(0));
  await click(...Array(5).fill(0));
  expect(counts).toEqual([15, 0, 10]);
});

test("a double click does not reach the button that takes the place of the first", async () => {
  const calls = [];
  const { click } = await shown((again) =>
    calls.length === 0
      ? button({ text: "Next" }).on("click", (cm) => [calls.push("next"), again(cm)])
      : button({ text: "Pay 20" }).on("click", () => calls.push("pay")),
  );
  await click(0, 0);
  expect(calls).toEqual(["next"]);
  await click(0);
  expect(calls).toEqual(["next", "pay"]);
});

test.for([
  ["around it", (key, save) => form({ key }, save({ id: "save" }))],
  ["on it", (key, save) => save({ id: "save", key })],
  ["on a name around it", (key, save) => div("record", { key }, p(save({})))],
])("a click does not cross a changed key %s", async ([, view]) => {
  const saved = [];
  const { click } = await shown((again) => {
    const key = saved.length;
    return view(key, (props) =>
      button({ type: "button", ...props }).on("click", (cm) => [saved.push(key), again(cm)]),
    );
  });
  await click(0, 0);
  expect(saved).toEqual([0]);
});

test("text that was on its way when the key changed is not read as the next record's", async () => {
  let key = 1;
  let read: string;
  const { all, type, push, settle } = await shown(() =>
    form({ key }, textbox("title", { value: `t${key}` })),
  );
  type(all("input")[0], "draft");
  const settled = settle();
  push(() => key++);
  await settled;
  push((cm) => (read = cm.get("title").value));
  await settle();
  expect([read, all("input")[0].value]).toEqual(["t2", "t2"]);
});

test("a debounced event does not reach the row that has taken the place of its own", async () => {
  let items = ["Ann", "Bea"];
  const heard = [];
  const { all, type, push, settle } = await shown(() =>
    items.map((item) =>
      div(
        span({ text: item }),
        input().on("input", () => heard.push(item), { debounce: 600_000 }),
      ),
    ),
  );
  for (const field of all("input")) type(field, "note");
  push(() => (items = ["Ann", "Cy"]));
  await expect.poll(() => all("span")[1].textContent).toBe("Cy");
  await settle();
  expect(heard).toEqual(["Ann"]);
});

test.for([
  ["its value", (value, field) => div(field({ value }), value.length === 2 && span({ text: "Too short" }))],
  ["its title", (value, field) => li(span({ text: value }), field({}))],
])("keystrokes all arrive from an unkeyed row in which each changes %s", async ([, row]) => {
  const values = ["", "b", "c"];
  const { all, type, settle } = await shown((again) =>
    values.map((value, at) =>
      row(value, (props) =>
        input(props).on("input", (cm) => [values.splice(at, 1, cm.event.value), again(cm)]),
      ),
    ),
  );
  for (const [at, end] of ["", "b", "c"].entries()) {
    for (const text of ["x", "xy", "xyz"]) type(all("input")[at], text + end);
    await settle();
  }
  expect(values).toEqual(["xyz", "xyzb", "xyzc"]);
});

test("a choice that a broadcast has taken away is gone before the browser has said so", async () => {
  const read = [];
  const { url, session } = await serveLive((page) => {
    page.join(session.room("all"));
    const reader = button("read").on("click", (cm) => read.push(cm.get("size").value));
    return body(div("app", select("size", options("s", "l"))), reader);
  });
  const client = await wire(url);
  await client.ask("read", "click", {}, [["size", { value: "l", values: ["l"] }]]);
  session.room("all").broadcast((m) => m.setChildren("app", select("size", options("s", "m"))));
  await client.until(() => client.operations.length > 0);
  await client.ask("read");
  expect(read).toEqual(["l", "s"]);
});
