import { a, body, button, div, form, h1, input, li, p, route, Session, textarea, ul } from "toolips";
import { describe, expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { gate, serveLive, untilLive } from "../support/live.ts";
import { relay, seeded } from "../support/relay.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser({ ignoreDefaultArgs: ["--disable-back-forward-cache"] });

function counter(...more) {
  let count = 0;
  return body(
    h1("count", { text: 0 }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count)),
    more,
  );
}

async function behindRelay(build, options = {}, relayOptions = {}) {
  const live = await serveLive(build, options);
  const network = await relay(live.url, relayOptions);
  const tab = await open(network.url);
  await untilLive(tab);
  const settle = () => tab.waitForFunction(() => !document.querySelector("[aria-busy]"));
  return { ...live, network, tab, settle };
}

async function expectToCount(tab, count) {
  await tab.click("#more");
  await expect.poll(() => tab.textContent("#count")).toBe(`${count}`);
}

const offline = (tab) => tab.waitForSelector('html[data-toolips="offline"]', { state: "attached" });

describe("a dropped connection", () => {
  test("shows as offline, queues events with aria-busy, and delivers both ways on return", async () => {
    const { tab, network, page } = await behindRelay(() => counter(p("news")));
    network.offline = true;
    network.cut();
    await offline(tab);
    await tab.click("#more", { clickCount: 3 });
    page().update((cm) => cm.setText("news", "missed"));
    expect(await tab.getAttribute("#more", "aria-busy")).toBe("true");
    network.offline = false;
    await untilLive(tab);
    await expect.poll(() => tab.textContent("body")).toBe("3+1missed");
    expect(await tab.getAttribute("#more", "aria-busy")).toBe(null);
  });

  test("1,000 clicks over 100 cuts count exactly 1,000", async () => {
    const [random, jitter] = [seeded(7), seeded(8)];
    const { tab, network, page } = await behindRelay(() => counter(), {}, { delay: () => jitter() * 8 });
    const welcomes = await tab.evaluateHandle(() => {
      const seen = { count: 1 };
      document.addEventListener("toolips:live", () => seen.count++);
      return seen;
    });
    // Just after a cut the page still reads "live", so what is waited for is a welcome that has not been cut.
    let used = 0;
    for (let cut = 0; cut < 100; cut++) {
      // Nine cuts in ten fall on an open socket with events and patches on their way; the rest on a reconnection.
      if (cut % 10 !== 5) {
        await tab.waitForFunction(
          ([seen, used]) => dispatchEvent(new Event("online")) && seen.count > used,
          [welcomes, used],
        );
        used = await welcomes.evaluate((seen) => seen.count);
      }
      await tab.evaluate(() => {
        for (let click = 0; click < 10; click++) document.getElementById("more").click();
      });
      await new Promise((resolve) => setTimeout(resolve, random() * 20));
      network.cut();
    }
    await tab.waitForFunction(() => !document.querySelector("[aria-busy]"));
    expect([await tab.textContent("#count"), page().core.document.mirror.get("count").content]).toEqual([
      "1000",
      "1000",
    ]);
    expect(used).toBeGreaterThanOrEqual(90);
    expect(network.connections).toBeGreaterThanOrEqual(90);
  }, 180_000);

  test("past the buffer is mended by a re-sync that keeps nodes and drafts", async () => {
    const { tab, network, page } = await behindRelay(() => counter(ul("log"), input("draft")), {
      limits: { buffer: 300 },
    });
    await tab.fill("#draft", "half");
    network.offline = true;
    network.cut();
    await offline(tab);
    for (let line = 0; line < 50; line++) page().update((cm) => cm.append("log", li({ text: line })));
    network.offline = false;
    await expect.poll(() => tab.locator("li").count()).toBe(50);
    expect(await tab.evaluate(() => document.activeElement.value)).toBe("half");
    await expectToCount(tab, 1);
  });

  test("the server sees every field that was edited meanwhile", async () => {
    const { tab, network, page } = await behindRelay(() =>
      body(form(input("one"), textarea("two"), input("three", { type: "checkbox" }))),
    );
    network.offline = true;
    network.cut();
    await offline(tab);
    await tab.fill("#one", "1");
    await tab.fill("#two", "2");
    await tab.check("#three");
    network.offline = false;
    let seen: unknown;
    page().every(20, (cm) => (seen = [cm.get("one").value, cm.get("two").value, cm.get("three").checked]));
    await expect.poll(() => seen).toEqual(["1", "2", true]);
  });

  test("whose old socket closes after the new one opened leaves the new one alone", async () => {
    const { tab, network, page } = await behindRelay(() => counter());
    const old = page().core.outbox.socket;
    const closeOld = network.cutClients();
    await expect.poll(() => page().core.outbox.socket !== old).toBe(true);
    const fresh = page().core.outbox.socket;
    closeOld();
    await expectToCount(tab, 1);
    expect(page().core.outbox.socket).toBe(fresh);
  });

  test("that never closes is noticed by its silence", async () => {
    const { tab, network } = await behindRelay(() => counter(), { limits: { silence: 1500 } });
    const release = network.hold("down");
    await offline(tab);
    release();
    await expectToCount(tab, 1);
  });
});

describe("leaving and coming back", () => {
  const app = () => ({
    session: new Session(),
    home: route("/", () =>
      counter(
        a("away", { href: "/other", text: "Away" }),
        button("ask", { text: "Ask" }).on("click", (cm) => cm.confirmRedirects().setText("ask", "Asking")),
      ),
    ),
    other: route("/other", () => body(p({ text: "Elsewhere" }))),
  });

  test("Back restores the page from the back/forward cache, and it is live again", async () => {
    const tab = await open((await serve(app())).url);
    await expectToCount(tab, 1);
    await tab.click("#away");
    await tab.getByText("Elsewhere").waitFor();
    await tab.goBack({ waitUntil: "commit" });
    const state = () =>
      tab
        .evaluate(
          () =>
            `${document.documentElement.dataset.toolips} ${document.getElementById("count")?.textContent}`,
        )
        .catch(() => "");
    await expect.poll(state).toBe("live 1");
    await tab.evaluate(() => document.getElementById("more").click());
    await expect.poll(state).toBe("live 2");
  });

  test("a page stays live when the user cancels the prompt to leave it", async () => {
    const tab = await open((await serve(app())).url);
    await tab.click("#ask");
    await tab.getByText("Asking").waitFor();
    const asked = new Promise((resolve) =>
      tab.once("dialog", (dialog) => dialog.dismiss().then(() => resolve(dialog.type()))),
    );
    await tab.click("#away", { noWaitAfter: true });
    expect(await asked).toBe("beforeunload");
    await expectToCount(tab, 1);
  });

  test("a duplicated tab has its own page, and a closed tab's page is freed at once", async () => {
    const loaded = app();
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

  test("a debounced input is delivered before a submit, and before the page is left", async () => {
    const got = [];
    const field = input("field").on("input", (cm) => got.push(cm.event.value), { debounce: 50_000 });
    const { tab, url } = await behindRelay(() => body(form(field).on("submit", () => got.push("submit"))));
    await tab.locator("#field").pressSequentially("ab\ncd");
    await expect.poll(() => got).toEqual(["ab", "submit"]);
    await tab.goto(`${url}nowhere`);
    await expect.poll(() => got).toEqual(["ab", "submit", "abcd"]);
  });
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
