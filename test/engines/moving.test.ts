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
});
