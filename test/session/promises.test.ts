// What an app may count on in a live page, beyond the single features.
import { body, button, MemoryStore, p, textDiv } from "toolips";
import { expect, test } from "vitest";
import { settingsOf } from "../../src/session/options.ts";
import { useBrowser } from "../support/browser.ts";
import { gate, serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { fetchPage, wire } from "../support/wire.ts";

const open = useBrowser();

test("the limits have their documented defaults", () => {
  const MiB = 1024 * 1024;
  expect(settingsOf({})).toMatchObject({
    timeout: 600_000,
    limits: {
      message: MiB,
      events: 1000,
      callback: 60_000,
      buffer: 4 * MiB,
      pages: 50_000,
      connect: 30_000,
      heartbeat: 15_000,
      silence: 45_000,
    },
  });
});

test("a page keeps the callbacks that it rendered with, whatever becomes of the Component", async () => {
  const shared = button("go").on("click", (cm) => cm.log("old"));
  const { url } = await serveLive(() => body(shared));
  const early = await wire(url);
  shared.on("click", (cm) => cm.log("new"));
  const late = await wire(url);
  expect([await early.ask("go"), await late.ask("go")]).toEqual([[["log", "old"]], [["log", "new"]]]);
});

test.each([
  ["setHeader", (c, headers) => c.setHeader("Cache-Control", headers["Cache-Control"]) ?? body()],
  ["respond", (c, headers) => c.respond(body(), { headers })],
])("a route cannot let a shared cache keep a live page by %s", async (_, answer) => {
  const { url } = await serveLive((_page, c) => answer(c, { "Cache-Control": "public, s-maxage=60" }));
  const control = (await fetchPage(url)).response.headers.get("cache-control");
  expect(control).toMatch(/private|no-store/);
  expect(control).not.toMatch(/public|s-maxage/);
});

test("cookieName names the visitor's cookie", async () => {
  const client = await wire((await serveLive(() => body(), { cookieName: "shop" })).url);
  expect([client.live, client.page.cookie]).toEqual([true, expect.stringMatching(/^shop=/)]);
});

test("a broadcast to a page reaches that page alone", async () => {
  const { url, session, page } = await serveLive((own) => own.join(room) && body());
  const room = session.room("all");
  const clients = [await wire(url), await wire(url)];
  room.broadcast((m) => m.log("you"), { to: page() });
  room.broadcast((m) => m.log("all"));
  await expect
    .poll(() => clients.map(({ operations }) => operations.map(([, text]) => text)))
    .toEqual([["all"], ["you", "all"]]);
});

test("an event that runs again after a revival has the same id, and closure variables start over", async () => {
  const [ids, held, store] = [[], gate(), new MemoryStore()];
  const build = (wait) => (page) => {
    page.state({});
    let clicks = 0;
    return button("pay").on("click", async (cm) => {
      ids.push(cm.event.id);
      cm.log(++clicks);
      await wait;
    });
  };
  const [one, other] = [await serveLive(build(held.opened), { store }), await serveLive(build(), { store })];
  const front = await relay(one.url);
  const client = await wire(`${front.url}/`);
  client.fire("pay");
  await expect.poll(() => ids).toHaveLength(1);
  // The first machine is heard no more, as after a crash. Otherwise the second would wait for its callback.
  store.publish = () => {};
  front.targets = [other.url];
  front.cut();
  await client.until(() => client.closed);
  client.connect();
  await client.until(() => client.hello.done === 1);
  held.open();
  expect([ids, client.operations.at(-1)]).toEqual([
    [ids[0], ids[0]],
    ["log", "1"],
  ]);
});

test("a browser tells the page its fragment, its keys and the caret in a textDiv", async () => {
  const seen = [];
  const { url } = await serveLive((page) => {
    page.on("keydown", (cm) => {
      if (cm.event.key === "F2") seen.push(cm.page.url.hash, cm.get("note").value, cm.get("note").caret);
    });
    return body(p("part"), textDiv("note"));
  });
  const tab = await open(`${url}#part`);
  await untilLive(tab);
  for (const key of ["a", "Enter", "b", "c", "ArrowLeft", "F2"]) await tab.press("#note", key);
  await expect.poll(() => seen).toEqual(["#part", "a\nbc", 3]);
  for (const hash of ["#other%20part", ""]) {
    seen.length = 0;
    await tab.evaluate((hash) => (location.hash = hash), hash);
    await tab.press("#note", "F2");
    await expect.poll(() => seen[0]).toBe(hash);
  }
});
