import { body, button, render, route, Session, view } from "toolips";
import { visit } from "toolips/testing";
import { VirtualList } from "toolips/ui";
import { expect, test } from "vitest";

const million = { label: "Rows", count: 1e6, itemHeight: 40, height: 200, item: (at) => `Row ${at}` };

const open = (props, session = new Session()) =>
  visit({ session, home: route("/", () => body(VirtualList({ ...million, ...props }))) }, "/");
const scrollTo = (tab, detail) => tab.fire("[role=list]", "ui:scroll", { detail });

test("rows that scroll away leave nothing on the server", async () => {
  let alive = 0;
  const Row = view("Row", ({ at }, self) => {
    const state = self.state({ clicks: 0 });
    self.onMount(() => {
      alive++;
      return () => alive--;
    });
    return button({ text: `Row ${at}` }).on("click", () => state.clicks++);
  });
  const session = new Session();
  await using tab = await open({ item: (at) => Row({ at }) }, session);
  const weights = [];
  for (let step = 0; step < 60; step++) {
    await scrollTo(tab, 200_000 + step * 9973);
    weights.push([...session.pages.values()][0].core.weight.bytes);
  }
  expect(tab.text('[aria-posinset="788408"]')).toBe("Row 788407");
  expect([alive, tab.count("[role=listitem]")]).toEqual([26, 26]);
  expect(Math.max(...weights.slice(40))).toBeLessThan(1.1 * Math.max(...weights.slice(0, 20)));
});

test("item gets only indexes of the list, whatever the browser says", async () => {
  const asked = new Set();
  await using tab = await open({ count: 100, item: (at) => asked.add(at) && "Row" });
  for (const detail of [-50, 1e9, 40.5, 1e300, "50", null, [50], { top: 50 }]) await scrollTo(tab, detail);
  expect([...asked]).toEqual([...Array(100).keys()].filter((at) => at < 16 || at >= 85));
});

test.each([0, 1, 3])("a list of %i has just those rows", async (count) => {
  await using tab = await open({ count, start: 50 });
  expect(tab.count("[role=listitem]")).toBe(count);
});

test.each([{ count: -1 }, { count: 1.5 }, { itemHeight: 0 }, { height: "50vh" }, { item: [] }])(
  "%o is refused",
  (props) => {
    const why = `A VirtualList's ${Object.keys(props)} must be`;
    expect(() => render(VirtualList({ ...million, ...props }))).toThrow(why);
  },
);
