// Transports: both
import { once } from "node:events";
import { get } from "node:http";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { body, button, div, p } from "toolips";
import { expect, test, vi } from "vitest";
import { useClock } from "../support/clock.ts";
import { gate, serveLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { fetchPage, Wire, wire } from "../support/wire.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const stopClock = useClock();

function counter(extra = () => {}) {
  let count = 0;
  return body(
    p("count"),
    button("more").on("click", (cm) => cm.setText("count", ++count)),
    button("extra").on("click", extra),
  );
}

const counts = async (client) => (await client.ask("more")).at(-1)[2];

test("a message past limits.message closes its socket, and the page lives", async () => {
  const { url } = await serveLive(() => counter(), { limits: { message: 500 } });
  const [client, other] = [await wire(url), await wire(url)];
  await counts(client);
  client.socket.send("x".repeat(501));
  await client.until(() => client.closed);
  expect(client.closed.code).toBe(1009);
  expect([await counts(await client.connect().settled()), await counts(other)]).toEqual(["2", "1"]);
});

test("events past limits.events in one second are refused by name, and acknowledged", async () => {
  const pass = stopClock();
  const { url } = await serveLive(() => counter(), { limits: { events: 5 } });
  const [client, other] = [await wire(url), await wire(url)];
  for (let event = 0; event < 50; event++) client.fire("more");
  await client.until(() => client.hello.done === 50);
  const refusals = client.messages.filter(([kind]) => kind === "refused");
  expect([client.operations.length, refusals.length]).toEqual([5, 45]);
  expect(refusals[0]).toEqual(["refused", 6, "TOO_MANY_EVENTS", expect.stringContaining("limits.events")]);
  expect(await counts(other)).toBe("1");
  pass(1000);
  expect(await counts(client)).toBe("6");
});

test("events past limits.events that wait are refused at once, while the callback still runs", async () => {
  const pass = stopClock();
  const work = gate();
  const { url, page } = await serveLive(() => counter(() => work.opened), { limits: { events: 3 } });
  const client = await wire(url);
  for (const target of ["extra", "more", "more", "more"]) {
    client.fire(target);
    await once(page().core.outbox.socket, "message");
    pass(1000);
  }
  await client.until(() => client.messages.at(-1)[0] === "refused");
  expect(client.messages.at(-1)).toEqual([
    "refused",
    4,
    "TOO_MANY_EVENTS",
    expect.stringContaining("were waiting"),
  ]);
  work.open();
  await client.until(() => client.waiting.size === 0);
  expect(client.operations.map(([, , text]) => text)).toEqual(["1", "2"]);
});

test("a callback that passes limits.callback fails by name, and the next event runs", async () => {
  const hang = (cm) => cm.setText("count", "lost") && new Promise(() => {});
  const { url, journal } = await serveLive(() => counter(hang), { limits: { callback: 30 } });
  const client = await wire(url);
  expect(await client.ask("extra")).toEqual([
    ["error", "CALLBACK_TIMEOUT", "A callback passed limits.callback."],
  ]);
  expect(journal.errors[0].message).toContain("limits.callback");
  expect(await counts(client)).toBe("1");
});

test("a callback that keeps flushing may run past limits.callback", async () => {
  const pass = stopClock();
  const work = async (cm) => {
    for (let step = 0; step < 12; step++) {
      await new Promise(setImmediate);
      pass(399);
      cm.flush();
    }
    cm.log("finished");
  };
  const { url } = await serveLive(() => counter(work), { limits: { callback: 400 } });
  expect(await (await wire(url)).ask("extra")).toEqual([["log", "finished"]]);
});

test("past limits.buffer a page that does not acknowledge is sent nothing more, and later re-synced", async () => {
  const { url, page } = await serveLive(() => counter(), { limits: { buffer: 2000 } });
  const client = await wire(url, { silent: true });
  for (let step = 1; step <= 500; step++)
    page().update((cm) => cm.setText("count", `${"x".repeat(100)} ${step}`));
  await client.until(() => client.hello.seen === page().core.outbox.number);
  expect(page().core.outbox.size).toBeLessThan(2200);
  client.socket.send(JSON.stringify(["seen", client.hello.seen]));
  await client.until(() => client.operations.at(-1)[0] === "sync");
  expect(client.operations.at(-1)[1]).toContain("x 500</p>");
  expect(await counts(client)).toBe("1");
});

test("one patch larger than limits.buffer is still sent", async () => {
  const { url } = await serveLive(() => counter((cm) => cm.setText("count", "x".repeat(5000))), {
    limits: { buffer: 100 },
  });
  const client = await wire(url);
  expect((await client.ask("extra"))[0][2]).toHaveLength(5000);
  expect(await counts(client)).toBe("1");
});

test("at limits.pages never-connected pages go first, and then a request is refused by name", async () => {
  const { url, session } = await serveLive(() => counter(), { limits: { pages: 2 } });
  const first = await wire(url);
  for (let crawl = 0; crawl < 5; crawl++) await fetchPage(url);
  const second = await wire(url);
  expect(session.pages.size).toBe(2);
  const refused = await fetchPage(url);
  expect([refused.response.status, refused.html]).toEqual([503, expect.stringContaining("limits.pages")]);
  expect([await counts(first), await counts(second)]).toEqual(["1", "1"]);
});

test("a page is kept for limits.connect until it connects, and for timeout once it has", async () => {
  const pass = stopClock();
  const { url, session, page } = await serveLive(() => counter(), {
    timeout: 1500,
    limits: { connect: 500 },
  });
  const client = await wire(url);
  const connected = page();
  client.close();
  await once(connected.core.outbox.socket, "close");
  await fetchPage(url);
  const both = [connected.id, page().id];
  const keptAfter = (milliseconds) => pass(milliseconds) ?? [...session.pages.keys()];
  expect([499, 1, 999, 1].map(keptAfter)).toEqual([both, [connected.id], [connected.id], []]);
});

test("heartbeats keep a socket open behind a proxy that drops those idle for a minute", async () => {
  const pass = stopClock();
  const { url, page } = await serveLive(() => counter());
  const client = await wire((await relay(url, { idle: 60_000 })).url);
  const { socket } = page().core.outbox;
  const pings = vi.spyOn(page().core.outbox, "say").mock.calls;
  let answers = 0;
  socket.on("message", () => answers++);
  for (let second = 0; second < 300; second++) {
    pass(1000);
    while (answers < pings.length) await once(socket, "message");
  }
  expect([client.closed, await counts(client)]).toEqual([undefined, "1"]);
});

test("a socket that is silent for limits.silence is cut, and its page waits for another", async () => {
  const { url, page } = await serveLive(() => counter(), { limits: { silence: 150 } });
  const client = await wire(url, { silent: true });
  await client.until(() => client.closed);
  await expect.poll(() => page().connected).toBe(false);
  expect(page().closed).toBe(false);
});

test("after 10,000 pages have opened and gone, no page, timer or membership is left", async () => {
  const pages = [];
  let [ticks, closes] = [0, 0];
  const live = await serveLive(
    (page) => {
      if (pages.length < 300) pages.push(new WeakRef(page));
      page.every(2000, () => ticks++);
      page
        .onClose(() => closes++)
        .join(live.session.room(`room-${closes % 7}`), { presence: { page: page.id } });
      return counter();
    },
    { timeout: 200, limits: { connect: 300 } },
  );
  const visit = async (number) => {
    if (number % 50) {
      // A bare request costs a fraction of what fetch does.
      const [response] = await once(get(live.url), "response");
      return once(response.resume(), "end");
    }
    const client = await new Wire(await fetchPage(live.url)).connect().settled();
    client.close(number % 100 ? 4000 : undefined);
  };
  let next = 0;
  await Promise.all(
    Array.from({ length: 8 }, async () => {
      while (next < 10_000) await visit(next++);
    }),
  );
  await expect.poll(() => live.session.pages.size).toBe(0);
  expect(closes).toBeGreaterThanOrEqual(10_000);
  expect([live.session.registry.rooms.size, await live.session.room("room-0").members()]).toEqual([0, []]);
  // A timer or a membership that was left would keep its page from being collected.
  await expect
    .poll(() => collectGarbage() ?? pages.filter((page) => page.deref()).length, { interval: 200 })
    .toBe(0);
}, 180_000);

test("a callback lives only as long as its element, and a page keeps no request", async () => {
  const held = {};
  const hold = (name, value) => {
    held[name] = new WeakRef(value);
    return value;
  };
  const remove = (cm) => cm.remove("box");
  const content = () =>
    body(
      div(
        "box",
        button("inner").on(
          "click",
          hold("callback", () => {}),
        ),
      ),
      button("go").on("click", remove),
    );
  const { url } = await serveLive((_, c) => hold("request", c.request) && content());
  const page = await fetchPage(url);
  const client = await wire(page);
  await client.ask("inner");
  await client.ask("go");
  await expect
    .poll(() => collectGarbage() ?? Object.keys(held).filter((name) => held[name].deref()), { interval: 200 })
    .toEqual([]);
});
