// Long lists take other paths than short ones: parts change in place, and rows that are due together run together.
import { body, button, div, input, li, span, table, td, tr, ul, view } from "toolips";
import { expect, test } from "vitest";
import { open, texts } from "./support.ts";

const IDS = Array.from({ length: 50 }, (_, id) => id);
const Cell = view("Cell", ({ text }) => span({ text }));

test.each([
  ["a list", ul, (cell) => li(cell)],
  ["a table", table, (cell) => tr(td(cell))],
])("rows of %s that run together may change, leave and come back", async (_, list, row) => {
  const Row = view("Row", ({ id, state }) => {
    if (state.step === 4 && id === 40) throw new Error("row 40");
    return id % state.step === 0 && row(Cell({ text: `${id}/${state.step}` }));
  });
  const List = view("List", (_, self) => {
    const state = self.state({ step: 1 });
    const steps = [1, 3, 4].map((step) =>
      button(`by${step}`).on("click", () => Object.assign(state, { step })),
    );
    return div(steps, list(IDS.map((id) => Row({ key: id, id, state }))));
  });
  const { tab, fails } = await open(() => List());
  const shown = (step) => IDS.filter((id) => id % step === 0).map((id) => `${id}/${step}`);
  await tab.click("#by3");
  expect(texts(tab, "span")).toEqual(shown(3));
  expect((await fails("#by4")).message).toContain("row 40");
  expect(texts(tab, "span")).toEqual(shown(3));
  await tab.click("#by1");
  expect(texts(tab, "span")).toEqual(shown(1));
});

test("a failed callback's changes to a long list of views are all undone", async () => {
  const Row = view("Row", ({ id }, self) => {
    const state = self.state({ clicks: 0 });
    return li(`row${id}`, Cell({ text: `${id}:${state.clicks}` })).on("click", () => state.clicks++);
  });
  const change = (cm) => {
    cm.remove("row3")
      .append("list", Row({ key: 50, id: 50 }))
      .insert("list", 7, Row({ key: 51, id: 51 }));
    cm.update(li("row9", Cell({ text: "other" })));
  };
  const { tab, fails } = await open(() =>
    body(
      ul(
        "list",
        IDS.map((id) => Row({ key: id, id })),
      ),
      button("change").on("click", change),
      button("fail").on("click", (cm) => {
        change(cm);
        throw new Error("no");
      }),
    ),
  );
  await fails("#fail");
  for (const id of [3, 9, 49]) await tab.click(`#row${id}`);
  const rows = IDS.map((id) => `${id}:${Number([3, 9, 49].includes(id))}`);
  expect(texts(tab, "span")).toEqual(rows);
  await tab.click("#change");
  await tab.click("#row51");
  rows.splice(9, 1, "other");
  rows.splice(3, 1);
  rows.splice(7, 0, "51:1");
  expect(texts(tab, "span")).toEqual([...rows, "50:0"]);
});

test("ticking a radio button in each row unticks its rivals, those added meanwhile too", async () => {
  const radio = (id, value, checked) => input(`${value}${id}`, { type: "radio", name: `g${id}`, checked });
  let ticked: number[];
  const tickAll = (cm) => {
    for (const id of IDS) {
      if (id === 30) cm.setValue("no30", false).append("rows", radio(30, "late", true));
      cm.setValue(`yes${id}`, true);
    }
    ticked = cm
      .get("rows")
      .children.filter(({ checked }) => checked)
      .map(({ name }) => name);
  };
  const rows = IDS.flatMap((id) => [radio(id, "yes", false), radio(id, "no", true)]);
  const { tab } = await open(() => body(div("rows", rows), button("go").on("click", tickAll)));
  await tab.click("#go");
  expect(ticked).toEqual(IDS.map((id) => `yes${id}`));
});
