import { button, div, form, input, p } from "toolips";
import { describe, expect, test } from "vitest";

export function events(live) {
  describe("events", () => {
    test("whileBusy drops a second submit, but none after the answer or another event", async () => {
      let saved = 0;
      const { tab, network } = await live(() =>
        form(input("title"), button({ text: "Save" }))
          .on("change", () => {})
          .on("submit", () => saved++, { whileBusy: "drop" }),
      );
      const release = network.hold("down");
      await tab.fill("#title", "One");
      await tab.dblclick("button");
      release();
      await tab.settle();
      expect(saved).toBe(1);
      await tab.click("button");
      await expect.poll(() => saved).toBe(2);
    });

    test("debounced text arrives before the blur that closes its editor", async () => {
      const seen = [];
      const { tab } = await live(() => [
        input("title")
          .on("input", (cm) => seen.push(cm.event.value), { debounce: 60_000 })
          .on("blur", (cm) => seen.push("blur") && cm.remove("title")),
        input("other"),
      ]);
      await tab.click("#title");
      await tab.keyboard.type("ab");
      await tab.keyboard.press("Tab");
      await expect.poll(() => seen).toEqual(["ab", "blur"]);
    });

    test.for(["on", "onClient"])("a row that is faded twice by %s goes once, quietly", async (on) => {
      const fade = (m) => m.next("row", (later) => later.remove("row").append("all", "gone"));
      const { tab, push, journal } = await live(() => div("all", p("row")[on]("click", fade)));
      await tab.evaluate("window.fading = row.animate({ opacity: 0 }, 600_000); row.click(); row.click()");
      await tab.settle();
      await tab.evaluate("fading.finish()");
      await tab.waitForSelector("#row", { state: "detached" });
      await push();
      expect([await tab.textContent("#all"), journal.errors, await tab.problems()]).toEqual(["gone", [], []]);
    });

    test("a row that an update takes away while it fades goes quietly", async () => {
      const { tab, push, journal } = await live(() => div("all", p("row")));
      await tab.evaluate("window.fading = row.animate({ opacity: 0 }, 600_000)");
      await push((cm) =>
        cm.next("row", (later) => later.remove("row").append("all", "gone")).update(div("all")),
      );
      await tab.evaluate("fading.finish()");
      await expect.poll(async () => [await tab.textContent("#all"), journal.errors]).toEqual(["gone", []]);
    });

    test("an event tells where in its element the pointer was, and which button and keys were down", async () => {
      const seen = [];
      const look = { position: "fixed", left: "100px", top: "50px", padding: "20px", border: "5px solid" };
      const { tab } = await live(() =>
        div({ style: look }, div({ style: { width: "99px", height: "99px" } })).on("mousedown", ({ event }) =>
          seen.push([event.offsetX, event.offsetY, event.button, event.shiftKey, event.ctrlKey]),
        ),
      );
      await tab.mouse.click(110, 65);
      await tab.keyboard.down("Shift");
      await tab.mouse.click(145, 105, { button: "middle" });
      await tab.keyboard.up("Shift");
      await expect
        .poll(() => seen)
        .toEqual([
          [5, 10, 0, false, false],
          [40, 50, 1, true, false],
        ]);
    });

    test("visible fires each time that an element comes into view", async () => {
      const seen = [];
      const watched = (name) => p(name, { text: name }).on("visible", () => seen.push(name));
      const { tab, push } = await live(() => [
        div("all", watched("near")),
        div({ style: { height: "3000px" } }),
        watched("far"),
      ]);
      await expect.poll(() => seen).toEqual(["near"]);
      await tab.evaluate("far.scrollIntoView()");
      await expect.poll(() => seen).toEqual(["near", "far"]);
      await tab.evaluate("scrollTo(0, 0)");
      await expect.poll(() => seen).toEqual(["near", "far", "near"]);
      await push((cm) => cm.append("all", watched("new")));
      await expect.poll(() => seen).toEqual(["near", "far", "near", "new"]);
    });
  });
}
