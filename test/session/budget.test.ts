// Transports: both
import { body, button, input, MemoryStore, p, Session, view } from "toolips";
import { expect, test } from "vitest";
import { gate, serveLive } from "../support/live.ts";
import { fetchPage, wire } from "../support/wire.ts";

const KB = 1000;
const filler = (size, letter = "x") => p("filler", { text: letter.repeat(size) });

/** A counter in `page.state`, on a page of 100 kB. */
function counter(page) {
  const state = page.state({ count: 0 });
  return body(
    filler(100 * KB),
    button("more").on("click", (cm) => cm.setText("more", ++state.count)),
  );
}

const counts = async (client) => (await client.ask("more")).at(-1)[2];

async function disconnect(client, session) {
  const { sockets } = session.stats();
  client.close();
  await expect.poll(() => session.stats().sockets).toBe(sockets - 1);
}

test("never-connected pages go first, then disconnected ones, and both come back with their state", async () => {
  const { url, session, journal } = await serveLive(counter, { limits: { memory: 500 * KB } });
  const away = await wire(url);
  await counts(away);
  await disconnect(away, session);
  const [awayPage] = session.pages.values();
  const slow = await fetchPage(url);
  for (let crawl = 0; crawl < 20; crawl++) expect((await fetchPage(url)).response.status).toBe(200);
  expect([awayPage.closed, session.stats().bytes <= 500 * KB]).toEqual([false, true]);
  const open = [await wire(slow), await wire(url), await wire(url), await wire(url)];
  expect(await counts(open[0])).toBe("1");
  open.push(await wire(url));
  expect(awayPage.closed).toBe(true);
  expect(await counts(await away.connect().settled())).toBe("2");
  expect(journal.warnings).toEqual([expect.stringContaining("limits.memory")]);
});

test("with nothing left to shed, a new page gets 503 and Retry-After until there is room", async () => {
  const { url, session } = await serveLive(counter, { limits: { memory: 300 * KB } });
  const open = [await wire(url), await wire(url), await wire(url)];
  const { response, html } = await fetchPage(url);
  expect([response.status, response.headers.get("retry-after")]).toEqual([503, "5"]);
  expect(html).toContain("limits.memory");
  expect(session.stats()).toMatchObject({ accepting: false, pages: 3, sockets: 3, refused: 1 });
  expect(await Promise.all(open.map(counts))).toEqual(["1", "1", "1"]);
  open[0].close(4000);
  await expect.poll(() => session.stats().accepting).toBe(true);
  expect((await fetchPage(url)).response.status).toBe(200);
});

test("a page whose state could not be saved, or that came from a POST, is not shed", async () => {
  const store = new MemoryStore();
  const { url, session } = await serveLive(counter, { store, limits: { memory: 200 * KB } });
  const away = await wire(url);
  store.save = () => Promise.reject(new Error("down"));
  await counts(away);
  await disconnect(away, session);
  await (await fetch(url, { method: "POST" })).text();
  expect((await fetchPage(url)).response.status).toBe(503);
  expect(session.stats()).toMatchObject({ pages: 2, shed: 0, store: "failing" });
  expect(await counts(await away.connect().settled())).toBe("2");
});

test.each(["closed", "silent"])(
  "patches for a %s socket give way, and the page is re-synced",
  async (kind) => {
    const { url, session, page } = await serveLive(counter, { limits: { memory: 1000 * KB } });
    const client = await wire(url, { silent: true });
    if (kind === "closed") await disconnect(client, session);
    for (let tick = 0; tick < 100; tick++) {
      page().update((cm) => cm.setText("filler", `${"y".repeat(20 * KB)} ${tick}`));
      await null;
      expect(session.stats().bytes).toBeLessThan(1000 * KB);
    }
    await client.until(() => client.closed);
    await client.connect().settled();
    await client.until(() => client.operations.at(-1)?.[0] === "sync");
    expect([client.operations.at(-1)[1], client.hello.life]).toEqual([
      expect.stringContaining("y 99</p>"),
      "",
    ]);
  },
);

test("an open page that grows with no end is given up at last, and keeps its state", async () => {
  const { url, page } = await serveLive(counter, { limits: { memory: 400 * KB } });
  const client = await wire(url, { reconnect: true });
  await counts(client);
  const grown = page();
  for (let step = 0; step < 100 && !grown.closed; step++) {
    grown.update((cm) => cm.append("filler", "z".repeat(10 * KB)));
    await client.ask("nothing");
  }
  expect([grown.closed, await counts(client)]).toEqual([true, "2"]);
});

test("a page that rooms' messages pile up on finishes its callback once, and is then revived", async () => {
  const work = gate();
  let runs = 0;
  const live = await serveLive(
    (page) => {
      const state = page.join(live.session.room("news"), { onMessage: () => {} }).state({ count: 0 });
      const slow = async (cm) => {
        runs++;
        await work.opened;
        cm.setText("more", ++state.count);
      };
      return button("more").on("click", slow);
    },
    { limits: { memory: 400 * KB } },
  );
  const client = await wire(live.url, { reconnect: true });
  client.fire("more");
  await expect.poll(() => runs).toBe(1);
  for (let tick = 0; tick < 100; tick++) await live.session.room("news").publish("n".repeat(20 * KB));
  expect(live.session.stats().bytes).toBeLessThan(700 * KB);
  work.open();
  await client.until(() => client.hello.life !== "");
  expect([await counts(client), runs]).toEqual(["2", 2]);
});

test("each kind of thing that a page holds is counted, and all is given back when it ends", async () => {
  const work = gate();
  const Note = view("Note", (_, self) => p({ text: self.state({ note: "v".repeat(100 * KB) }).note.length }));
  const { url, session, page } = await serveLive((page) => {
    page.state({ note: "" });
    return body(
      filler(0),
      input("field"),
      button("wait").on("click", () => work.opened),
    );
  });
  const client = await wire(url);
  const gain = async (change) => {
    const before = session.stats().bytes;
    await change();
    await client.ask("nothing");
    await expect.poll(() => page().core.outbox.caughtUp).toBe(true);
    return (session.stats().bytes - before) / KB;
  };
  const update = (callback) => gain(() => page().update(callback));
  expect(await update((cm) => cm.setText("filler", "x".repeat(100 * KB)))).toBeCloseTo(100, -1);
  expect(await update((cm) => cm.setText("filler", "語".repeat(100 * KB)))).toBeCloseTo(100, -1);
  const note = "s".repeat(100 * KB);
  expect(await update(() => Object.assign(page().state({}), { note }))).toBeGreaterThan(200);
  expect(session.stats().storeBytes).toBeGreaterThan(100 * KB);
  expect(await update((cm) => cm.update("wait", Note()))).toBeGreaterThan(100);
  expect(await gain(() => client.ask("field", "", {}, [["field", { value: note }]]))).toBeGreaterThan(100);

  const { bytes } = session.stats();
  for (let event = 0; event < 4; event++) client.fire("wait", "click", { value: note });
  await expect.poll(() => session.stats()).toMatchObject({ queued: 3, longestQueue: 3 });
  expect(session.stats().bytes - bytes).toBeGreaterThan(400 * KB);
  work.open();
  client.close(4000);
  await expect.poll(() => session.stats()).toMatchObject({ pages: 0, bytes: 0, queued: 0, store: "ok" });
});

test("Sessions in one process share the smallest budget, which may be over 2 GiB", async () => {
  const large = await serveLive(counter, { limits: { memory: 2 ** 33 } });
  expect(large.session.stats().byteLimit).toBe(2 ** 33);
  const small = await serveLive(counter, { limits: { memory: 300 * KB } });
  for (let crawl = 0; crawl < 10; crawl++) await fetchPage(large.url);
  expect([small.session.stats().shed, large.session.pages.size]).toEqual([8, 2]);
  expect(new Session().stats().accepting).toBe(false);
});
