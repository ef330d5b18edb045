import { input, view } from "toolips";
import { Tabs } from "toolips/ui";
import { expect, test } from "vitest";

const tabs = [
  { label: "Mail", content: input("draft", { "aria-label": "Draft" }) },
  { label: "Spam", content: "Hidden", disabled: true },
  { label: "Files", content: "Two files" },
  { label: "Notes", content: "No notes" },
];
const SHOWN = "[role=tabpanel]:not([hidden])";

export function tabScenarios(show) {
  test("arrows switch tabs at once, past a disabled one, and late answers do not switch back", async () => {
    const { tab, network, faults, expectFocus } = await show(() => Tabs({ label: "Folders", tabs }));
    expect(await faults()).toEqual([]);
    await tab.fill("#draft", "Dear");
    await tab.focus("[role=tab]");
    const release = network.hold("down");
    await tab.keyboard.press("ArrowRight");
    expect(await tab.allTextContents(SHOWN)).toEqual(["Two files"]);
    await tab.keyboard.press("End");
    await tab.evaluate(`window.seen = new Set();
      (function look() {
        seen.add([...document.querySelectorAll("${SHOWN}")].map((one) => one.textContent).join());
        setTimeout(look);
      })()`);
    release();
    await tab.settle();
    expect(await tab.evaluate("[...seen]")).toEqual(["No notes"]);
    await tab.keyboard.press("ArrowRight");
    await expectFocus("[role=tab][aria-selected=true]:first-child");
    await tab.keyboard.press("Tab");
    await expectFocus(SHOWN);
    expect(await tab.inputValue("#draft")).toBe("Dear");
    expect(await faults()).toEqual([]);
  });

  test("a tab that the app refuses goes back", async () => {
    const Guarded = view("Guarded", (_, self) => {
      const state = self.state({ tab: "Mail" });
      return Tabs({
        tabs,
        value: state.tab,
        onChange(value) {
          if (value !== "Notes") state.tab = value;
        },
      });
    });
    const { tab } = await show(() => Guarded());
    await tab.click('[role=tab]:text("Files")');
    await tab.click('[role=tab]:text("Notes")');
    await tab.settle();
    expect(await tab.allTextContents(`[aria-selected=true], ${SHOWN}`)).toEqual(["Files", "Two files"]);
  });
}
