import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { body, boundary, button, div, MemoryStore, route, Server, Session, sharedState, view } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { cellOf } from "../../src/components/state/values.ts";
import { useClock } from "../support/clock.ts";
import { gate, Journal, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const stopClock = useClock();

/** A view that holds all that a view can, and a count of what is still held. */
function holding(sessionOf) {
  const shared = sharedState({ count: 0 });
  const counts = { mounted: 0, ended: 0, aborted: 0, runs: 0, working: 0 };
  const instances = [];
  const Holder = view("Holder", (_, self) => {
    if (counts.runs++ % 50 === 0) instances.push(new WeakRef(self));
    self.state({ list: [1] });
    const endless = (signal) => {
      counts.working++;
      return new Promise((_, reject) => signal.addEventListener("abort", () => reject(counts.working--)));
    };
    self.load("rows", [shared], endless, { refreshOn: { name: "rows" } });
    const task = self.task("job", endless);
    self.onMount(() => {
      counts.mounted++;
      task.start();
      self.every(3_600_000, () => {});
      self.after(3_600_000, () => {});
      self.on("ping", () => {});
      self.join(sessionOf().room("lobby"), { presence: {}, onMessage: () => {} });
      self.signal.addEventListener("abort", () => counts.aborted++);
      return () => counts.ended++;
    });
    return div({ text: shared.count });
  });
  const held = async () => ({
    readers: cellOf(shared).readers,
    mounts: counts.mounted - counts.ended,
    signals: counts.mounted - counts.aborted,
    working: counts.working,
    rooms: sessionOf().registry.rooms.size,
    members: (await sessionOf().room("lobby").members()).length,
  });
  const alive = () => {
    collectGarbage();
    return instances.filter((instance) => instance.deref()).length;
  };
  return { Holder, shared, counts, held, alive };
}

const NOTHING = { readers: 0, mounts: 0, signals: 0, working: 0, rooms: 0, members: 0 };

const Broken = view("Broken", () => {
  throw new Error("planned");
});

test("pages that are never opened leave nothing behind, however their route ends", async () => {
  const advance = stopClock();
  const session = new Session({ store: new MemoryStore() });
  const { Holder, counts, held, alive } = holding(() => session);
  const many = () => Array.from({ length: 10 }, () => Holder());
  const signals = [];
  const Plain = view("Plain", (_, self) => void signals.push(self.signal));
  const routes = {
    unconnected: [200, many],
    head: [200, many],
    throws: [500, () => [many(), Broken()]],
    misnested: [500, () => [many(), body(body())]],
    plain: [200, () => [Plain(), boundary({ failed: () => "failed" }, many(), Broken())]],
    redirects: [
      302,
      (c) => {
        session.page(c);
        c.write(many());
        c.redirect("/", 302);
      },
    ],
    streams: [
      200,
      async (c) => {
        c.write(many());
        await c.flush();
        throw new Error("planned");
      },
    ],
  };
  const journal = new Journal();
  const server = new Server([session, journal, route("/:name", (c) => routes[c.params.name][1](c))]);
  onTestFinished(() => server.stop());
  const ask = async (name) => {
    const response = await server.dispatch(
      new Request(`http://localhost/${name}`, { method: name === "head" ? "HEAD" : "GET" }),
    );
    await response.text().catch(() => {});
    return response.status;
  };
  await ask("plain");
  const timers = vi.getTimerCount();
  for (const [name, [status]] of Object.entries(routes)) {
    for (let count = 0; count < 150; count++) expect(await ask(name), name).toBe(status);
    if (name === "unconnected") {
      expect(await held()).toMatchObject({ readers: 1500, mounts: 1500, working: 3000, rooms: 2 });
      advance(session.limits.connect * 2);
    }
    await expect.poll(async () => [name, await held(), session.pages.size]).toEqual([name, NOTHING, 0]);
  }
  // The server has short timers of its own for a request that failed.
  advance(10_000);
  expect(counts.runs).toBeGreaterThan(9000);
  expect([vi.getTimerCount(), signals.every(({ aborted }) => aborted)]).toEqual([timers, true]);
  // An error's stack holds on to the instances that were running, and so does the reason of a signal.
  journal.errors.length = signals.length = 0;
  await expect.poll(alive).toBe(0);
});

test("instances that come and go on an open page leave nothing behind, whatever removes them", async () => {
  const advance = stopClock();
  const { Holder, counts, held, alive } = holding(() => session);
  const many = () => Array.from({ length: 100 }, () => Holder());
  let state: object;
  const List = view("List", (_, self) => {
    state = self.state({ isShown: false });
    return state.isShown && many();
  });
  const show = (isShown) => () => Object.assign(state, { isShown });
  const add = (cm) => cm.append("box", div("inner", many()));
  const fail = (step) => (cm) => {
    step(cm);
    cm.has("box");
    throw new Error("planned");
  };
  const ways = [
    [show(true), fail(show(false)), show(false)],
    [fail(show(true))],
    [fail(add)],
    [add, fail((cm) => cm.remove("inner")), (cm) => cm.remove("inner")],
    [add, (cm) => cm.setText("box", "text")],
    [add, (cm) => cm.update("box", [])],
    [add, (cm) => cm.update(div("box", div("inner", "text"))), (cm) => cm.remove("inner")],
    [add, (cm) => cm.move("inner", "other"), (cm) => cm.setText("other", "")],
    [(cm) => cm.update("box", many()), (cm) => cm.update("box", "text")],
    [(cm) => add(cm).remove("inner")],
  ];
  let step: (cm) => unknown;
  const { url, session, page, journal } = await serveLive(() => [
    button("step").on("click", (cm) => step(cm)),
    List(),
    div("box"),
    div("other"),
  ]);
  const client = await wire(url);
  const timers = vi.getTimerCount();
  for (let round = 0; round < 10; round++) {
    for (const [at, way] of ways.entries()) {
      for (step of way) await client.ask("step");
      expect([at, await held()]).toEqual([at, NOTHING]);
    }
  }
  advance(100);
  expect(counts.runs).toBeGreaterThanOrEqual(10_000);
  expect(new Set(journal.errors.map(({ cause }) => cause.message))).toEqual(new Set(["planned"]));
  const { views, document } = page().core;
  expect([vi.getTimerCount(), views.instances.size, document.mirror.root.own ?? []]).toEqual([timers, 1, []]);
  expect(Object.keys(JSON.parse(views.saved.whole()))).toHaveLength(1);
  await expect.poll(alive).toBe(0);
});

test.each([
  ["goes on to add views", (cm, Holder) => cm.append("box", Holder())],
  ["fails", () => Promise.reject(new Error("planned"))],
  ["never ends", () => new Promise(() => {})],
])("a page that closes under a callback which %s leaves nothing behind", async (_, rest) => {
  const { Holder, shared, held } = holding(() => session);
  const [paused, resumed] = [gate(), gate()];
  const Page = view("Page", (_, self) => {
    const state = self.state({ key: 1 });
    const go = async (cm) => {
      state.key++;
      cm.has("box");
      paused.open();
      await resumed.opened;
      return rest(cm, Holder);
    };
    return [button("go", { text: shared.count }).on("click", go), div("box", Holder({ key: state.key }))];
  });
  const { url, session, page } = await serveLive(() => Page());
  (await wire(url)).fire("go");
  await paused.opened;
  page().core.abandon();
  resumed.open();
  await new Promise(setImmediate);
  expect(await held()).toEqual(NOTHING);
});

test("shared state keeps no closed page alive", async () => {
  const { Holder, shared, held, alive } = holding(() => session);
  const pages = [];
  const { url, session } = await serveLive((page) => {
    pages.push(new WeakRef(page));
    return [Holder(), button("more").on("click", () => shared.count++)];
  });
  for (let count = 0; count < 5; count++) {
    const client = await wire(url);
    await client.ask("more");
    client.close(4000);
  }
  await expect.poll(held).toEqual(NOTHING);
  await expect.poll(() => alive() + pages.filter((page) => page.deref()).length).toBe(0);
  expect(shared.count).toBe(5);
});
