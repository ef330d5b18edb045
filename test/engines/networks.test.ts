// Networks and browsers that are stricter or slower than usual.
import { body, button, Extension, iframe, p, raw, route } from "toolips";
import { describe, expect, test } from "vitest";
import { counter, expectToCount } from "../session/counter.ts";
import { serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { inEachEngine } from "./driver/index.ts";

const isPolled = (page) => page.core.outbox.socket.constructor.name === "PolledLink";

inEachEngine((open) => {
  describe("where WebSockets are blocked", () => {
    test.each(["refuse", "strip", "hang", "swallow"])(
      "by a proxy that is set to %s, a page is live",
      async (upgrades) => {
        const { url, page } = await serveLive((_, c) => {
          c.setHeader("referrer-policy", "no-referrer");
          c.setHeader("content-security-policy", "default-src 'self'");
          return counter(p("news"));
        });
        const tab = await open((await relay(url, { upgrades })).url);
        await expectToCount(tab, 1);
        page().update((cm) => cm.setText("news", "é\n😀\u2028"));
        await expect.poll(() => tab.textContent("#news")).toBe("é\n😀\u2028");
        const first = page();
        expect(isPolled(first)).toBe(true);
        await tab.reload();
        await expect.poll(() => first.closed).toBe(true);
      },
    );

    test("a page goes back to a WebSocket when it next connects, and to polls when that is blocked or absent", async () => {
      const { url, page } = await serveLive(() => counter());
      const network = await relay(url, { upgrades: "refuse" });
      const tab = await open(network.url);
      await expectToCount(tab, 1);
      network.upgrades = "pass";
      const reconnect = async () => {
        page().core.outbox.socket?.terminate();
        await expect.poll(() => page().connected).toBe(false);
        await expect.poll(() => page().connected).toBe(true);
        return isPolled(page());
      };
      await expect.poll(reconnect, { timeout: 60_000 }).toBe(false);
      network.upgrades = "refuse";
      expect(await reconnect()).toBe(true);
      await tab.evaluate("delete window.WebSocket");
      expect(await reconnect()).toBe(true);
      await expectToCount(tab, 2);
    });

    test("more pages than the browser has connections all stay live, and quick", async () => {
      // With no heartbeat to end a poll, a seventh page would wait for ever.
      const live = await serveLive(() => counter(), { limits: { heartbeat: 600_000 } });
      live.server.routes.add(route("/all", () => body(p({ text: "All" }), iframe({ src: "/" }))));
      const tab = await open(`${(await relay(live.url, { upgrades: "refuse" })).url}/all`);
      const connected = () => [...live.session.pages.values()].filter((page) => page.connected).length;
      for (let count = 1; count < 8; count++) {
        await expect.poll(connected).toBe(count);
        await tab.evaluate("void document.body.append(document.querySelector('iframe').cloneNode())");
      }
      await expect.poll(connected).toBe(8);
      await tab.evaluate("for (let at = 0; at < 8; at++) frames[at].document.getElementById('more').click()");
      await expect
        .poll(() =>
          tab.evaluate(
            "Array.from({ length: 8 }, (_, at) => frames[at].document.getElementById('count').textContent).join('')",
          ),
        )
        .toBe("11111111");
    });
  });

  test("a page whose revival is slow keeps its WebSocket", async () => {
    let views = 0;
    const build = async () => {
      if (views++) await new Promise((resolve) => setTimeout(resolve, 3500));
      return counter();
    };
    const { url, page } = await serveLive(build);
    const tab = await open(url);
    await untilLive(tab);
    page().core.abandon();
    await expect.poll(() => page()?.connected).toBe(true);
    expect([views, isPolled(page())]).toEqual([2, false]);
  });

  test.each(["pass", "refuse"])(
    "300 kB at 100 kB/s arrive both ways under a silence of 1.5 s (upgrades: %s)",
    async (upgrades) => {
      const large = "abc😀".repeat(43_000);
      const got = [];
      const build = () =>
        counter(
          p("large", { hidden: true }),
          button("get", { text: "Get" }).on("click", (cm) => cm.setText("large", large)),
          p("field").on("test:large", (cm) => got.push(cm.event.detail === large)),
        );
      const { url } = await serveLive(build, { limits: { silence: 1500 } });
      const tab = await open((await relay(url, { upgrades, rate: 100_000 })).url);
      await expectToCount(tab, 1);
      await tab.click("#get");
      await tab.waitForFunction("large.textContent === 'abc😀'.repeat(43000)");
      await tab.evaluate("field.dispatchEvent(new CustomEvent('test:large', { detail: large.textContent }))");
      await expect.poll(() => got, { timeout: 60_000 }).toEqual([true]);
      await expectToCount(tab, 2);
    },
  );

  test.each(["pass", "refuse"])(
    "a visitor whose cookies are blocked can be told so with CSS (upgrades: %s)",
    async (upgrades) => {
      class DropCookies extends Extension {
        onResponse(c) {
          c.removeHeader("set-cookie");
        }
      }
      const css = raw("<style>html:not([data-toolips-closed=cookies]) #why { display: none }</style>");
      const { url, server } = await serveLive(() => counter(css, p("why", { text: "Allow cookies." })), {
        cookieName: "blocked",
      });
      await server.extensions.add(new DropCookies());
      const tab = await open((await relay(url, { upgrades })).url);
      await tab.waitForFunction("why.offsetHeight > 0");
      expect(await tab.getAttribute("html", "data-toolips")).toBe("offline");
    },
  );
});
