import { button, div, input, p, view } from "toolips";
import { expect, test } from "vitest";
import { gate } from "../../support/live.ts";

export function loads(show) {
  test("a revival shows no fallback of a load, and keeps the draft, focus, state and click below it", async () => {
    let answer = Promise.resolve();
    let asked = 0;
    const Editor = view("Editor", (_, self) => {
      const state = self.state({ count: 0 });
      return [input("draft"), button("more", { text: state.count }).on("click", () => state.count++)];
    });
    const below = (name, content) =>
      view(name, (_, self) => {
        const { loading } = self.load("data", [], () => {
          asked++;
          return answer.then(() => new Promise((resolve) => setTimeout(resolve, 20)));
        });
        return loading ? p({ text: "Loading" }) : content();
      });
    const Outer = below("Outer", below("Inner", Editor));
    const { tab, page } = await show(() => div("box", Outer()));
    await tab.waitForSelector("#more");
    await tab.click("#more");
    await tab.settle();
    await tab.click("#draft");
    await tab.keyboard.type("half a thou");
    await tab.evaluate(() => {
      window.texts = [];
      const watch = { childList: true, characterData: true, subtree: true };
      new MutationObserver(() => texts.push(box.textContent)).observe(box, watch);
    });

    const slow = gate();
    answer = slow.opened;
    page().core.abandon();
    await expect.poll(() => asked, { timeout: 30_000 }).toBe(3);
    await tab.evaluate("more.click()");
    slow.open();
    await tab.waitForFunction("more.textContent === '2'");
    expect(await tab.evaluate("[texts, draft.value, document.activeElement.id]")).toEqual([
      ["2"],
      "half a thou",
      "draft",
    ]);
  });
}
