// Transports: both
import { body, button, div, input, li, p, route, Session, textarea, ul } from "toolips";
import { describe, expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { gate, serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { counter, expectToCount } from "./counter.ts";

const open = useBrowser();

async function behindRelay(build, options = {}) {
  const live = await serveLive(build, options);
  const network = await relay(live.url);
  const tab = await open(network.url);
  await untilLive(tab);
  const settle = () => tab.waitForFunction(() => !document.querySelector("[aria-busy]"));
  return { ...live, network, tab, settle };
}

test("a duplicated tab has its own page, and a closed tab's page is freed at once", async () => {
  const loaded = { session: new Session(), home: route("/", () => counter()) };
  const tab = await open((await serve(loaded)).url);
  await expectToCount(tab, 1);
  const [twin] = await Promise.all([
    tab.waitForEvent("popup"),
    tab.evaluate(() => void window.open(location.href)),
  ]);
  await expectToCount(twin, 1);
  await expectToCount(tab, 2);
  await twin.close({ runBeforeUnload: true });
  await expect.poll(() => loaded.session.pages.size).toBe(1);
});

describe("events that race with patches", () => {
  test.each(["keyed", "unkeyed"])(
    "two quick clicks on a row's delete button in a %s list remove one row",
    async (kind) => {
      let rows = ["a", "b", "c"];
      const row = (text) =>
        li(
          { text, key: kind === "keyed" ? text : undefined },
          button({ text: "-" }).on("click", (cm) => {
            rows = rows.filter((other) => other !== text);
            cm.update(list());
          }),
        );
      const list = () => ul("list", rows.map(row));
      const { tab, network, settle } = await behindRelay(() => body(list()));
      const release = network.hold("down");
      await tab.locator("li button").first().dblclick();
      release();
      await settle();
      await tab.locator("li button").last().click();
      await expect.poll(() => tab.textContent("#list")).toBe("b-");
    },
  );

  test("ten quick clicks on a button that each click renders again all count, though a sibling appears", async () => {
    const view = (count) =>
      div(
        "box",
        count > 0 && p({ text: "Thanks" }),
        button({ text: count }).on("click", (cm) => cm.update(view(count + 1))),
      );
    const { tab, network } = await behindRelay(() => body(view(0)));
    const release = network.hold("down");
    await tab.click("button", { clickCount: 10 });
    release();
    await expect.poll(() => tab.textContent("button")).toBe("10");
  });

  test("blur on an element that a patch removes is dropped quietly", async () => {
    const blurs = [];
    const field = input("field")
      .on("blur", () => blurs.push("blur"))
      .bind("Escape", (cm) => cm.remove("field"));
    const { tab, journal } = await behindRelay(() => counter(field));
    await tab.press("#field", "Escape");
    await tab.waitForSelector("#field", { state: "detached" });
    await expectToCount(tab, 1);
    expect([blurs, journal.errors, tab.problems]).toEqual([[], [], []]);
  });

  test("an element is busy until its callback ends, not until it flushes", async () => {
    const work = gate();
    const slow = button("slow", { text: "Go" }).on(
      "click",
      (cm) => cm.setText("slow", "Working").flush() && work.opened,
    );
    const { tab, settle } = await behindRelay(() => body(slow));
    await tab.click("#slow");
    await tab.getByText("Working").waitFor();
    expect(await tab.getAttribute("#slow", "aria-busy")).toBe("true");
    work.open();
    await settle();
  });
});

describe("failures that the visitor sees", () => {
  const errorsOf = async (tab) => {
    const errors = [];
    await tab.exposeFunction("note", (detail) => errors.push(detail));
    await tab.evaluate(() => addEventListener("toolips:error", ({ detail }) => note(detail)));
    return errors;
  };

  test("a paste past the message limit fails that event, and the page lives", async () => {
    const got = [];
    const read = button("read", { text: "Read" }).on("click", (cm) => got.push(cm.get("field").value));
    const field = textarea("field").on("input", (cm) => got.push(cm.event.value));
    const { tab, page, settle } = await behindRelay(() => counter(field, read), {
      limits: { message: 2000 },
    });
    const errors = await errorsOf(tab);
    const { socket } = page().core.outbox;
    await tab.fill("#field", "é".repeat(1200));
    await expectToCount(tab, 1);
    await tab.click("#read");
    await expect
      .poll(() => errors)
      .toEqual(
        Array(2).fill({ code: "MESSAGE_TOO_LARGE", message: expect.stringContaining("limits.message") }),
      );
    await tab.fill("#field", "short");
    await tab.click("#read");
    await settle();
    expect([got, page().core.outbox.socket === socket]).toEqual([["short", "short"], true]);
  });

  test("a message past a limit that a deploy has lowered reloads the page, and is not sent for ever", async () => {
    const build = () => counter(textarea("field").on("input", () => {}));
    const { tab, network } = await behindRelay(build);
    const next = await serveLive(build, { limits: { message: 2000 } });
    network.targets = [next.url];
    network.cut();
    await expect.poll(() => next.page()?.connected).toBe(true);
    await expectToCount(tab, 1);
    await Promise.all([tab.waitForEvent("load"), tab.fill("#field", "x".repeat(3000))]);
    await expectToCount(tab, 1);
  });

  test("a failed callback raises toolips:error, changes nothing, and the page goes on", async () => {
    const fail = button("fail", { text: "Fail" }).on("click", (cm) =>
      cm.setText("count", "broken").remove("nothing"),
    );
    const { tab } = await behindRelay(() => counter(fail));
    const errors = await errorsOf(tab);
    await tab.click("#fail");
    await expect
      .poll(() => errors)
      .toEqual([{ code: "CALLBACK_FAILED", message: "A callback failed on the server." }]);
    expect(await tab.textContent("#count")).toBe("0");
    await expectToCount(tab, 1);
  });
});
