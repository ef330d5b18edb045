// WebKit has no `moveBefore`, so there a node that moves leaves the page for a moment and loses its state.
import { body, dialog, div, iframe, li, p, ul } from "toolips";
import { expect, test } from "vitest";
import { serveLive } from "../support/live.ts";
import { inEachEngine } from "./driver/index.ts";

/** A row for each letter. M has a dialog, P a popover, F and G a frame, and the others something that scrolls. */
function list(letters) {
  const content = (key) => {
    if (key === "M") return dialog("modal", p({ text: "Sure?" }));
    if (key === "P") return div("tip", { popover: "manual", text: "Tip" });
    if (/[FG]/.test(key)) return iframe({ srcdoc: p() });
    return div({ class: "pane", style: "height:20px;overflow:auto" }, div({ style: "height:99px" }));
  };
  return ul(
    "list",
    [...letters].map((key) => li({ key, id: key }, content(key))),
  );
}

inEachEngine((open) => {
  test("rows keep their modals, popovers, frames and scrolling, however they are reordered", async () => {
    const { url, page } = await serveLive(() => body(list("abcMPFG"), ul("other")));
    const tab = await open(url);
    await tab.settle();
    await tab.evaluate(`modal.showModal(); tip.showPopover(); frames[0].kept = frames[1].kept = true;
      for (const pane of document.querySelectorAll(".pane")) pane.scrollTop = 7`);
    const expectAfter = async (change, order) => {
      page().update(change);
      await expect
        .poll(() => tab.evaluate("[...document.querySelectorAll('li')].map(({ id }) => id).join('')"))
        .toBe(order);
      const state = await tab.evaluate(() => ({
        modal: modal.matches(":modal"),
        popover: tip.matches(":popover-open"),
        frames: [frames[0].kept, frames[1].kept],
        scroll: [...document.querySelectorAll(".pane")].map(({ scrollTop }) => scrollTop),
      }));
      expect
        .soft(state, order)
        .toEqual({ modal: true, popover: true, frames: [true, true], scroll: [7, 7, 7] });
    };
    for (const order of ["MabcPFG", "MPFGabc", "MPabcFG", "FGMPabc", "FabcGPM"]) {
      await expectAfter((cm) => cm.update(list(order)), order);
    }
    await expectAfter((cm) => cm.move("G", "list", 1), "FGabcPM");
    await expectAfter((cm) => cm.move("G", "list"), "FabcPMG");
    await expectAfter((cm) => cm.move("M", "other").move("P", "other"), "FabcGMP");
    expect(await tab.problems()).toEqual([]);
  });

  test("many moves keep each row's scrolling, and only the first few ask for a layout", async () => {
    const keys = Array.from({ length: 100 }, (_, index) => `r${index}`);
    const { url, page } = await serveLive(() => body(list(keys)));
    const tab = await open(url);
    await tab.settle();
    await tab.evaluate(`for (const id of ["r3", "r60"]) window[id].firstChild.scrollTop = 7;
      const { get, set } = Object.getOwnPropertyDescriptor(Element.prototype, "scrollTop");
      window.readAfter = new Set();
      Object.defineProperty(Element.prototype, "scrollTop", { set, get() {
        readAfter.add(list.firstChild.id);
        return get.call(this);
      } }); 0`);
    const reverse = (order) => (cm) => {
      for (const key of order) cm.move(key, "list", 0);
    };
    const scrolled = "['r3', 'r60', 'r61'].map((id) => window[id].firstChild.scrollTop)";
    page().update(reverse(keys));
    await expect.poll(() => tab.evaluate("list.firstChild.id")).toBe("r99");
    expect(await tab.evaluate("readAfter.size")).toBeLessThan(20);
    expect(await tab.evaluate(scrolled)).toEqual([7, 7, 0]);

    // What the user scrolls between two patches counts.
    await tab.evaluate("r60.firstChild.scrollTop = 0; r61.firstChild.scrollTop = 9");
    page().update(reverse(keys.toReversed()));
    await expect.poll(() => tab.evaluate("list.firstChild.id")).toBe("r0");
    expect(await tab.evaluate(scrolled)).toEqual([7, 0, 9]);
  });
});
