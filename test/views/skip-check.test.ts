import { body, button, context, div, html, p, table, td, tr, view } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkSkippedViews } from "../../src/session/views/skip-check.ts";
import { open } from "./support.ts";

/** Opens a view that runs on each click of `again`, around some content. */
async function around(content, checks = true) {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  if (checks) onTestFinished(checkSkippedViews());
  const Outer = view("Outer", (_, self) => {
    const state = self.state({ runs: 0 });
    return div(
      button("again", { text: state.runs }).on("click", () => state.runs++),
      content(state),
    );
  });
  return { ...(await open(() => body(Outer()))), warnings: () => warn.mock.calls.map(([, text]) => text) };
}

const Card = view("Card", ({ text, children }) => div({ text }, children));

test.each([
  ["an element", (text) => p({ text })],
  ["a template", (text) => html`<p title=${text}></p>`],
  ["a prop", (text) => Card({ text })],
  ["a view's children", (text) => Card({}, p({ text }))],
])("a skipped view that would differ in %s is named once, and stays as it was", async (_, show) => {
  let word = "old";
  const Stale = view("Stale", () => show(word));
  const Middle = view("Middle", () => [Stale(), Stale()]);
  const { tab, warnings } = await around(() => Middle());
  await tab.click("again");
  expect(warnings()).toEqual([]);
  word = "new";
  await tab.click("again");
  await tab.click("again");
  expect(warnings()).toEqual([expect.stringMatching(/^The view Stale was skipped.*sharedState/)]);
  expect(tab.html()).not.toContain("new");
});

test("a view in a table is checked too", async () => {
  const row = { text: "old" };
  const Row = view("Row", ({ row }) => tr(td({ text: row.text })));
  const { tab, warnings } = await around(() => table(Row({ row })));
  row.text = "new";
  await tab.click("again");
  expect(warnings()).toEqual([expect.stringContaining("The view Row")]);
});

test("views that read only what is tracked cause no warning, and mount once", async () => {
  const Theme = context("light");
  const calls = [];
  const Leaf = view("Leaf", ({ state }) => p({ text: state.runs }));
  const Honest = view("Honest", ({ state, onPick }, self) => {
    const own = self.state(() => ({ n: calls.push("initial") }));
    const local = self.local({ made: Math.random() });
    self.onMount(() => calls.push("mount"));
    const props = {
      class: self.use(Theme),
      title: self.id("x"),
      text: `${own.n} ${local.made} ${!self.page}`,
    };
    return [button("own", props).on("click", () => onPick(own.n++)), Leaf({ state })];
  });
  const { tab, warnings } = await around((state) => Theme.provide("dark", Honest({ state, onPick() {} })));
  for (const name of ["again", "own", "again"]) await tab.click(name);
  expect([warnings(), calls, tab.text("own")[0]]).toEqual([[], ["initial", "mount"], "2"]);
});

test("what only the check's render reads or declares is neither followed nor kept", async () => {
  let isOn = false;
  let kept: object;
  const mounts = [];
  const Fickle = view("Fickle", ({ state }, self) => {
    kept = self.state(isOn ? { extra: 1 } : {});
    if (isOn) self.onMount(() => mounts.push(1));
    return p("fickle", { text: isOn ? state.runs : "off" });
  });
  const { tab, warnings } = await around((state) => Fickle({ state }));
  isOn = true;
  await tab.click("again");
  await tab.click("again");
  expect([warnings().length, tab.text("fickle"), { ...kept }, mounts]).toEqual([1, "off", {}, []]);
});

test("outside toolips dev, a skipped view does not run", async () => {
  let runs = 0;
  const Counted = view("Counted", () => p({ text: ++runs }));
  const { tab, warnings } = await around(() => Counted(), false);
  await tab.click("again");
  expect([runs, warnings()]).toEqual([1, []]);
});
