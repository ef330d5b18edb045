import { view } from "toolips";
import { Button, VirtualList } from "toolips/ui";
import { expect, test } from "vitest";

const million = { label: "Rows", count: 1e6, itemHeight: 40, height: 200, item: (at) => `Row ${at}` };

/** The rows at the list's top and bottom edges. */
const edges = (tab) =>
  tab.$eval(".ui-list", (list) => {
    const { left, top, bottom } = list.getBoundingClientRect();
    return [top + 5, bottom - 5].map(
      (y) =>
        Number(
          document
            .elementFromPoint(left + 20, y)
            .closest("[role=listitem]")
            ?.textContent.slice(4),
        ) + 0,
    );
  });
const expectTop = (tab, row) => expect.poll(() => edges(tab)).toEqual([row, row + 4]);
const scrollBy = (tab, distance) =>
  tab.$eval(".ui-list", (list, distance) => list.scrollBy(0, distance), distance);

export function listScenarios(show) {
  test("every row of a million can be reached, and a small scroll skips none", async () => {
    const { tab, faults } = await show(() => VirtualList(million));
    await expectTop(tab, 0);
    await tab.focus(".ui-list");
    await tab.keyboard.press("End");
    await expectTop(tab, 999_995);
    expect(await faults()).toEqual([]);
    await tab.keyboard.press("Home");
    await expectTop(tab, 0);

    await tab.$eval(".ui-list", (list) => list.scrollTo(0, (list.scrollHeight - list.clientHeight) / 2 + 2));
    await expectTop(tab, 499_998);
    for (const step of [1, 2, 3]) {
      await scrollBy(tab, 400);
      await expectTop(tab, 499_998 + 10 * step);
    }
    // At rest the scroll bar is put right, and the rows stay.
    await tab.waitForFunction('document.querySelector(".ui-list").scrollTop < 2_000_100');
    await expectTop(tab, 500_028);
    await tab.keyboard.press("PageDown");
    await expect.poll(async () => (await edges(tab))[0]).toBeGreaterThan(500_030);
    expect((await edges(tab))[0]).toBeLessThan(500_035);

    await scrollBy(tab, 1e8);
    await expectTop(tab, 999_995);
    expect(await tab.count("[role=listitem]")).toBeLessThan(30);
  });

  test("a list follows its start and its count, and keeps the focus when a row leaves", async () => {
    const Lines = view("Lines", (_, self) => {
      const state = self.state({ count: 1e6, start: 700_000 });
      return [
        VirtualList({ ...million, ...state, item: (at) => Button({ text: `Row ${at}` }) }),
        Button({ id: "jump", text: "Jump" }).on("click", () => Object.assign(state, { start: 300_000 })),
        Button({ id: "cut", text: "Cut" }).on("click", () => Object.assign(state, { count: 50 })),
      ];
    });
    const { tab, faults, expectFocus } = await show(() => Lines());
    await expectTop(tab, 700_000);
    await tab.focus('button:text("Row 700001")');
    await scrollBy(tab, 1200);
    await expectTop(tab, 700_030);
    await expectFocus(".ui-list");
    await tab.click("#jump");
    await expectTop(tab, 300_000);
    await tab.click("#cut");
    await expectTop(tab, 45);
    expect(await faults()).toEqual([]);
  });
}
