// Transports: both
import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import { a, body, button, form, input, li, p, route, Server, Session, textarea, ul } from "toolips";
import { describe, expect, onTestFinished, test } from "vitest";
import { counter, expectToCount } from "../session/counter.ts";
import { serveLive, untilLive } from "../support/live.ts";
import { relay, seeded } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { transport } from "../support/transport.ts";
import { inEachEngine } from "./driver/index.ts";

inEachEngine((open, engine) => {
  async function behindRelay(build, options = {}, relayOptions = {}) {
    const live = await serveLive(build, options);
    const network = await relay(live.url, relayOptions);
    const tab = await open(network.url);
    await untilLive(tab);
    return { ...live, network, tab };
  }

  const offline = (tab) => tab.waitForSelector('html[data-toolips="offline"]');

  test("a restart that loses the state keeps the arguments of setArgs, and the draft", async () => {
    const build = (page, c) => {
      const state = page.state({ week: c.arg("week", Number, 0) });
      const next = button("next", { text: state.week }).on("click", (cm) =>
        cm.setText("next", ++state.week).setArgs({ week: state.week }),
      );
      return body(next, input("note"));
    };
    let live = await serveLive(build);
    const tab = await open(live.url);
    await untilLive(tab);
    await tab.evaluate("window.kept = true");
    await tab.fill("#note", "draft");
    for (const week of [1, 2]) {
      await tab.click("#next");
      await expect.poll(() => tab.url()).toBe(`${live.url}?week=${week}`);
      await live.server.stop({ deadline: 0 });
      await offline(tab);
      live = await serveLive(build, {}, { port: Number(new URL(live.url).port) });
      await untilLive(tab);
      expect(live.page().url.search).toBe(`?week=${week}`);
    }
    await tab.click("#next");
    await expect.poll(() => tab.textContent("#next")).toBe("3");
    expect([await tab.inputValue("#note"), await tab.evaluate("window.kept")]).toEqual(["draft", true]);
  });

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
      await tab.evaluate("window.welcomes = 1; addEventListener('toolips:live', () => welcomes++)");
      // Just after a cut the page still reads "live", so what is waited for is a welcome that has not been cut.
      let used = 0;
      for (let cut = 0; cut < 100; cut++) {
        // Nine cuts in ten fall on an open socket with events and patches on their way; the rest on a reconnection.
        if (cut % 10 !== 5) {
          await tab.waitForFunction((used) => dispatchEvent(new Event("online")) && welcomes > used, used);
          used = await tab.evaluate("welcomes");
        }
        await tab.evaluate(() => {
          for (let click = 0; click < 10; click++) document.getElementById("more").click();
        });
        await new Promise((resolve) => setTimeout(resolve, random() * 20));
        network.cut();
        // A browser may ask again by itself for a request that was cut, so that its link would go on.
        if (transport === "http") page().core.outbox.socket?.terminate();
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
      await expect.poll(() => tab.count("li")).toBe(50);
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
      await tab.click("#three");
      network.offline = false;
      let seen: unknown;
      page().every(20, (cm) => (seen = [cm.get("one").value, cm.get("two").value, cm.get("three").checked]));
      await expect.poll(() => seen).toEqual(["1", "2", true]);
    });

    test("whose old socket closes after the new one opened leaves the new one alone", async () => {
      const { tab, network, page } = await behindRelay(() => counter());
      const old = page().core.outbox.socket;
      network.offline = true;
      const closeOld = network.cutClients();
      await offline(tab);
      network.offline = false;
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

    // Firefox keeps no page that has had a socket.
    test.skipIf(engine === "firefox")(
      "Back restores the page from the back/forward cache, and it is live again",
      async () => {
        const tab = await open((await serve(app())).url);
        await expectToCount(tab, 1);
        await tab.click("#away");
        await tab.waitForSelector(':text("Elsewhere")');
        await tab.goBack();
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
      },
    );

    // Under a driver, WebKit leaves without asking.
    test.skipIf(engine === "webkit")(
      "a page stays live when the user cancels the prompt to leave it",
      async () => {
        const tab = await open((await serve(app())).url);
        await tab.click("#ask");
        await tab.waitForSelector(':text("Asking")');
        tab.acceptsDialogs = false;
        await tab.click("#away");
        await expect.poll(tab.dialogs).toHaveLength(1);
        await expectToCount(tab, 1);
      },
    );

    test("a debounced input is delivered before a submit, and before the page is left", async () => {
      const got = [];
      const field = input("field").on("input", (cm) => got.push(cm.event.value), { debounce: 50_000 });
      const { tab, url } = await behindRelay(() => body(form(field).on("submit", () => got.push("submit"))));
      await tab.click("#field");
      await tab.keyboard.type("ab\ncd");
      await expect.poll(() => got).toEqual(["ab", "submit"]);
      await tab.goto(`${url}nowhere`);
      await expect.poll(() => got).toEqual(["ab", "submit", "abcd"]);
    });
  });

  describe("a revival", () => {
    test("passes a host's middleware, after a navigation too, and keeps the draft until a guard refuses", async () => {
      const session = new Session();
      const who = (c) => p("who", { text: `${c.request.user} at ${c.path}` });
      const link = a("on", { href: "/next", text: "On", "data-toolips-navigate": true });
      const server = new Server([
        session,
        route("/", () => counter(link)),
        route("/next", (c) => counter(who(c), input("draft"))),
      ]);
      let user = "Ada";
      const host = express().use((request, response, next) => {
        if (!user && request.path === "/next") response.status(403).send('<p id="who">Refused</p>');
        else server.handle(Object.assign(request, { user }), response, next);
      });
      const http = createServer(host).listen(0, "127.0.0.1");
      if (transport === "websocket") http.on("upgrade", server.upgrade);
      onTestFinished(() => server.stop({ deadline: 0 }).then(() => void http.close().closeAllConnections()));
      await once(http, "listening");
      const tab = await open(`http://127.0.0.1:${http.address().port}/`);
      const lose = (next) => {
        user = next;
        for (const page of session.pages.values()) page.core.abandon();
      };
      const shown = () => tab.evaluate("document.getElementById('who')?.textContent").catch(() => {});
      await untilLive(tab);
      await tab.click("#on");
      await tab.fill("#draft", "half a tho");
      await tab.settle();
      lose("Bea");
      await expect.poll(shown).toBe("Bea at /next");
      expect(await tab.inputValue("#draft")).toBe("half a tho");
      await expectToCount(tab, 1);
      lose("");
      await expect.poll(shown).toBe("Refused");
    });
  });

  test.each(["has a cookie", "has none"])(
    "a POST from another site gives a live page to a visitor who %s",
    async (kind) => {
      const { url, server, session, page } = await serveLive(() => counter());
      const pay = form(
        { method: "post", action: `${url}paid` },
        button("pay", { text: "Pay", type: "submit" }),
      );
      server.routes.add([route("POST /paid", () => counter()), route("/bank", () => body(pay))]);
      const tab = await open(kind === "has a cookie" ? url : undefined);
      const earlier = page()?.visitor;
      await tab.goto(`${url.replace("127.0.0.1", "localhost")}bank`);
      await tab.leave(() => tab.click("#pay"));
      await untilLive(tab);
      await expectToCount(tab, 1);
      const { visitor } = [...session.pages.values()].findLast(({ url }) => url.pathname === "/paid");
      await tab.goto(url);
      expect([visitor, page().visitor]).toEqual([earlier ?? visitor, visitor]);
    },
  );
});
