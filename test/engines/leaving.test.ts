// Transports: both
// Leaving a page by a link, a reload or Back. Firefox closes the socket as soon as the next page is asked for.
import { a, body, button, h1, input, p, route, Session, script } from "toolips";
import { expect, test } from "vitest";
import { relay } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";

const NOTE_EVENTS = `for (const type of ["toolips:offline", "toolips:error"])
  addEventListener(type, () => (sessionStorage.heard = (sessionStorage.heard ?? "") + type))`;

inEachEngine((open) => {
  async function site() {
    const session = new Session();
    const typed = [];
    const home = route("/", () => {
      let count = 0;
      return body(
        script({ text: NOTE_EVENTS }),
        h1("count", { text: 0 }),
        button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count)),
        input("field").on("input", (cm) => typed.push(cm.event.value), { debounce: 100_000 }),
        a("away", { href: "/other", text: "Away" }),
        a("nowhere", { href: "/empty", text: "Nowhere" }),
      );
    });
    const server = await serve({
      session,
      home,
      other: route("/other", () => body(p({ text: "Elsewhere" }))),
      empty: route("/empty", () => new Response(null, { status: 204 })),
    });
    const network = await relay(server.url);
    const tab = await open(network.url);
    await tab.settle();
    return {
      tab,
      session,
      network,
      home,
      typed,
      first: [...session.pages.values()][0],
      follow: () => tab.leave(() => tab.click("#away")),
      heard: () => tab.evaluate("sessionStorage.heard ?? ''"),
      async expectToCount() {
        await tab.settle();
        const count = Number(await tab.textContent("#count"));
        await tab.click("#more");
        await expect.poll(() => tab.textContent("#count")).toBe(`${count + 1}`);
      },
    };
  }

  test("a link and Back, again and again, give a live page each time", async () => {
    const { tab, follow, heard, expectToCount } = await site();
    for (let round = 0; round < 3; round++) {
      await follow();
      await tab.goBack();
      await tab.waitForFunction(
        "document.documentElement.dataset.toolips === 'live' || /error/.test(sessionStorage.heard)",
      );
      expect(await heard()).not.toContain("error");
      await expectToCount();
    }
  });

  test("Back loads a page again that cannot go on, however lately another had to be", async () => {
    const { tab, network, home, first, follow, heard, expectToCount } = await site();
    await follow();
    await expect.poll(() => first.connected).toBe(false);
    await tab.evaluate("sessionStorage['toolips:reloaded'] = Date.now() + 100_000");
    // Under a new secret, no page that the browser has kept, whole or as HTML, can be revived.
    network.targets = [(await serve({ session: new Session({ secret: "s".repeat(32) }), home })).url];
    network.cut();
    await tab.goBack();
    await tab.waitForFunction(
      "document.documentElement.dataset.toolips === 'live' || /error/.test(sessionStorage.heard)",
    );
    expect(await heard()).not.toContain("error");
    await expectToCount();
  });

  test("what waits in a debounced field is delivered when a link is followed", async () => {
    const { tab, typed, follow } = await site();
    await tab.fill("#field", "unsent");
    await follow();
    await expect.poll(() => typed).toEqual(["unsent"]);
  });

  test("a link swaps pages, with one request, where there is no URL.canParse, as in Safari 16", async () => {
    const asked = [];
    const session = new Session();
    const home = route("/:name", (c) => {
      session.page(c);
      asked.push(c.params.name);
      return body(
        h1({ text: c.params.name }),
        a("next", { href: "/two", text: "Next", "data-toolips-navigate": true }),
      );
    });
    const tab = await open(`${(await serve({ session, home })).url}/one`);
    await tab.evaluate("delete URL.canParse; window.kept = true");
    await tab.click("#next");
    await tab.waitForSelector('html[data-toolips=live] h1:text("two")');
    expect([await tab.evaluate("window.kept"), asked.filter((name) => name === "two")]).toEqual([
      true,
      ["two"],
    ]);
  });

  test("a reload frees the page, quietly", async () => {
    const { tab, session, first, heard } = await site();
    await tab.reload();
    await tab.settle();
    await expect.poll(() => [first.closed, session.pages.size]).toEqual([true, 1]);
    expect(await heard()).toBe("");
  });

  test("a link frees the page, unless the browser keeps it for Back, quietly", async () => {
    const { tab, first, follow, heard } = await site();
    await tab.evaluate(
      "addEventListener('pagehide', ({ persisted }) => (sessionStorage.isKept = persisted))",
    );
    await follow();
    await tab.waitForFunction("sessionStorage.isKept");
    const isKept = await tab.evaluate("sessionStorage.isKept === 'true'");
    await expect.poll(() => [first.connected, first.closed]).toEqual([false, !isKept]);
    expect(await heard()).toBe("");
  });

  test("a page that is left while it has no socket still delivers its events, and is freed", async () => {
    const { tab, network, first, typed } = await site();
    await tab.evaluate("window.WebSocket = class { close() {} }; window.fetch = () => Promise.reject()");
    network.cut();
    await tab.waitForSelector("html[data-toolips=offline]");
    await tab.fill("#field", "unsent");
    await tab.reload();
    await expect.poll(() => [typed, first.closed]).toEqual([["unsent"], true]);
  });

  test("a link that leads to no new page leaves the page live, quietly", async () => {
    const { tab, first, heard, expectToCount } = await site();
    await expectToCount();
    await tab.click("#nowhere");
    await expectToCount();
    expect([await tab.textContent("#count"), first.closed, await heard()]).toEqual(["2", false, ""]);
  });
});
