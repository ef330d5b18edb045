import { button, div, p, render, sharedState, snapshot, view } from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, test } from "vitest";
import { useClock } from "../support/clock.ts";
import { gate, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";
import { open, texts } from "./support.ts";

const stopClock = useClock();

/** Shows an instance for each name. A click on `drop-a` takes away `a`, and one on `again` runs the rest. */
const Host = view("Host", ({ Item, names = ["a", "b"] }, self) => {
  const state = self.state({ names, runs: 0 });
  const drop = (name) => state.names.splice(state.names.indexOf(name), 1);
  return [
    names.map((name) => button(`drop-${name}`).on("click", () => drop(name))),
    button("again").on("click", () => state.runs++),
    button("fail").on("click", (cm) => {
      state.names = ["c"];
      cm.has("fail");
      throw new Error("planned");
    }),
    state.names.map((name) => Item({ key: name, name, runs: state.runs })),
  ];
});

/** A view that calls `mount` with its `self` and its name. */
const mounting = (mount) => view("Item", ({ name }, self) => void self.onMount(() => mount(self, name)));

/** Puts an event in a page's queue now, as a socket would do later. */
const receive = ({ core }, number, slot, address) =>
  core.receive({
    kind: "event",
    number,
    seen: core.outbox.number,
    slot,
    address,
    data: {},
    report: [],
    size: 1,
  });

describe("onMount", () => {
  test("runs once for an instance, its clean-up and signal when that leaves, and neither for a failed callback", async () => {
    const log = [];
    const Item = mounting((self, name) => {
      log.push(`mount ${name}`);
      self.signal.addEventListener("abort", () => log.push(`abort ${name}`));
      return () => log.push(`end ${name} after ${self.props.runs}`);
    });
    const { tab, fails, page } = await open(() => Host({ Item }));
    await tab.click("again");
    await fails("fail");
    await tab.click("drop-a");
    await tab.click("again");
    expect(log.splice(0)).toEqual(["mount a", "mount b", "end a after 1", "abort a"]);
    page().close();
    expect(log).toEqual(["end b after 2", "abort b"]);
  });

  test("runs each function of a render, even of one source, and one that a later render brings", async () => {
    const log = [];
    const Item = view("Item", ({ runs }, self) => {
      for (const word of ["one", "two"]) self.onMount(() => log.push(word));
      if (runs > 0) self.onMount(() => log.push("late"));
    });
    const { tab } = await open(() => Host({ Item, names: ["a"] }));
    await tab.click("again");
    await tab.click("again");
    expect(log).toEqual(["one", "two", "late"]);
  });

  test("that ends after its instance has left starts nothing, and is cleaned up at once", async () => {
    const [loaded, cleaned] = [gate(), gate()];
    const Item = mounting(async (self) => {
      await loaded.opened;
      self.join(session.room("late"));
      return () => cleaned.open(self.signal.aborted);
    });
    const { tab, session } = await open(() => Host({ Item, names: ["a"] }));
    await tab.click("drop-a");
    loaded.open();
    expect([await cleaned.opened, session.registry.rooms.size]).toEqual([true, 0]);
  });

  test("or a clean-up that throws is logged, and the others run", async () => {
    const ended = [];
    const Item = mounting((_, name) => {
      if (name === "a") throw new Error("No start.");
      return () => {
        ended.push(name);
        throw new Error("No end.");
      };
    });
    const { url, page, journal } = await serveLive(() => Host({ Item, names: ["a", "b", "c"] }));
    await wire(url);
    page().close();
    expect(ended).toEqual(["b", "c"]);
    expect(journal.errors.map(({ message }) => message)).toEqual(
      ["No start.", "No end.", "No end."].map(
        (why) => `The view Item failed in onMount or its clean-up: ${why}`,
      ),
    );
  });
});

test("timers run until they are stopped or their instance leaves, even if a tick is waiting", async () => {
  const advance = stopClock();
  const log = [];
  const Item = mounting((self, name) => {
    self.every(100, () => log.push(`every ${name}`));
    self.after(150, () => log.push(`after ${name}`));
    self.every(10, () => log.push("stopped")).stop();
    self.after(10, () => log.push("stopped")).stop();
  });
  const { url, page } = await serveLive(() => Host({ Item }));
  const client = await wire(url);
  advance(100);
  expect(log.splice(0)).toEqual(["every a", "every b"]);
  const held = gate();
  page().update(() => held.opened);
  receive(page(), 1, "click", ["drop-a"]);
  advance(100);
  held.open();
  await client.until(() => client.hello.done === 1);
  advance(100);
  expect(log).toEqual(["after b", "every b", "every b"]);
});

describe("the page's events", () => {
  test("reach the page and each view that listens, until it leaves", async () => {
    const log = [];
    const Item = mounting((self, name) => {
      self.bind("Escape", async () => log.push(await name));
      self.on("ping", () => log.push(`ping ${name}`));
    });
    const { tab, session } = await open((c, session) => {
      session.page(c).bind("Escape", () => log.push("page"));
      return Host({ Item });
    });
    const heard = async () => {
      await tab.settle();
      await tab.press("Escape");
      await tab.fire("html", "ping");
      return log.splice(0);
    };
    expect(await heard()).toEqual(["page", "a", "b", "ping a", "ping b"]);
    await tab.click("drop-a");
    expect(await heard()).toEqual(["page", "b", "ping b"]);
    await tab.click("drop-b");
    expect([await heard(), session.pages.size]).toEqual([["page"], 1]);
  });

  test("do not reach a view that left while they waited", async () => {
    const log = [];
    const Item = mounting((self, name) => void self.on("ping", () => log.push(name)));
    const { url, page } = await serveLive(() => Host({ Item }));
    const client = await wire(url);
    const held = gate();
    page().update(() => held.opened);
    receive(page(), 1, "click", ["drop-a"]);
    receive(page(), 2, "ping", [0]);
    held.open();
    await client.until(() => client.hello.done === 2);
    expect(log).toEqual(["b"]);
  });

  test("reach each row of a long list, for one patch", async () => {
    const names = Array.from({ length: 12_000 }, (_, at) => at);
    let heard = 0;
    const Item = mounting((self) => void self.on("ping", () => heard++));
    const { url, journal } = await serveLive(() => names.map((name) => Item({ key: name })));
    const client = await wire(url);
    await client.ask([0], "ping");
    expect([heard, journal.errors, journal.warnings]).toEqual([names.length, [], []]);
    expect(client.operations.filter(([kind]) => kind === "diff")).toHaveLength(1);
  });
});

test("a page is in a room while it or any of its views is, and each of them hears", async () => {
  const log = [];
  const told = {};
  const options = (name) => ({
    presence: { name },
    onMessage: (_, text) => log.push(`${name} ${text}`),
    onPresence: (_, members) => Object.assign(told, { [name]: members }),
  });
  const { url, session, page } = await serveLive((page) => {
    page.join(room, options("page"));
    return Host({ Item: mounting((self, name) => void self.join(room, options(name))) });
  });
  const room = session.room("lobby");
  const client = await wire(url);
  const hear = async (expected, name) => {
    room.publish("hi");
    await expect.poll(() => log).toEqual(expected.map((one) => `${one} hi`));
    await expect.poll(() => expected.map((one) => told[one])).toEqual(expected.map(() => [{ name }]));
    log.length = 0;
  };
  await hear(["page", "a", "b"], "b");
  await client.ask("drop-b");
  await hear(["page", "a"], "a");
  page().leave(room);
  await hear(["a"], "a");
  await client.ask("drop-a");
  expect([await room.members(), session.registry.rooms.size]).toEqual([[], 0]);
});

test.each(["every", "after", "on", "bind", "join"])("self.%s is refused in a render", async (name) => {
  const first = { every: 10, after: 10, on: "click", bind: "Escape", join: { name: "lobby" } }[name];
  const Eager = view("Eager", (_, self) => void self[name](first, () => {}));
  expect(() => render(Eager())).toThrow(/Eager called self\.\w+ while it rendered.*self\.onMount/);
  const { url, journal } = await serveLive(() => Eager());
  expect((await fetch(url)).status).toBe(500);
  expect(journal.errors[0].message).toMatch(/Eager called self\.\w+ while it rendered/);
});

test("self.page is the live page, and nothing outside one", async () => {
  const Where = view("Where", (_, self) => p({ text: self.page?.id ?? "nowhere" }));
  const { tab, page } = await open(() => Where());
  expect([tab.text("p"), render(Where())]).toEqual([page().id, "<p>nowhere</p>"]);
});

test("local holds any value as it is, is tracked at the top, and is undone with a failed callback", async () => {
  const rows = new Map([[1, new Date(0)]]);
  const Rows = view("Rows", (_, self) => {
    const local = self.local({ rows });
    return [
      p({ text: `${local.rows === rows} ${local.rows.size}` }),
      button("inside").on("click", () => local.rows.set(2, null)),
      button("top").on("click", () => Object.assign(local, { rows: new Map(local.rows) })),
      button("fail").on("click", () => {
        local.rows = new Map();
        throw new Error("planned");
      }),
    ];
  });
  const { tab, fails } = await open(() => Rows());
  await fails("fail");
  await tab.click("inside");
  expect(tab.text("p")).toBe("true 1");
  await tab.click("top");
  expect(tab.text("p")).toBe("false 2");
});

describe.each(["state", "local"])("a function that gives self.%s its initial values", (kind) => {
  test("is called once for an instance, also where a helper makes several", async () => {
    const calls = [];
    const Item = view("Item", ({ name }, self) => {
      const field = (key) => self[kind](() => ({ [key]: calls.push(name) }))[key];
      return p({ text: `${field("one")} ${field("two")}` });
    });
    const { tab } = await open(() => Host({ Item }));
    await tab.click("again");
    expect([texts(tab, "p"), calls]).toEqual([["1 2", "3 4"], [..."aabb"]]);
    expect(render(Item({ name: "c" }))).toBe("<p>5 6</p>");
  });

  test("is called again if what it gave was refused", () => {
    const given = [null, { count: 1 }];
    const Item = view("Item", (_, self) => {
      const read = () => self[kind](() => given.shift()).count;
      expect(read).toThrow(/takes an object/);
      return read();
    });
    expect(render(Item())).toBe("1");
  });
});

test("shared state reaches each page that read what changed, from a callback or from outside", async () => {
  const poll = sharedState({ votes: [], title: "Lunch" });
  let titles = 0;
  const Title = view("Title", () => div({ text: `${poll.title} ${++titles}` }));
  const Votes = view("Votes", () =>
    button("vote", { text: poll.votes.length }).on("click", () => poll.votes.push({})),
  );
  const { tab, server } = await open(() => [Title(), Votes()]);
  await using other = await visit(server, "/", { timeout: 20_000 });
  await tab.click("vote");
  await other.until(() => other.text("vote") === "1");
  poll.votes.push({}, {});
  for (const one of [tab, other]) await one.until(() => one.text("vote") === "3");
  expect(titles).toBe(2);
  expect(() => poll.votes.push(new Date())).toThrow(/In shared state, \[3\] is .*not JSON/);
});

test("a snapshot can be cloned, shares nothing with the state, and finds state inside other values", () => {
  const state = sharedState({ list: [{ a: 1 }] });
  const when = new Date();
  const copy = snapshot({ state, when, map: new Map([[1, state.list]]), set: new Set(state.list) });
  expect(structuredClone(copy)).toEqual({
    state: { list: [{ a: 1 }] },
    when,
    map: new Map([[1, [{ a: 1 }]]]),
    set: new Set([{ a: 1 }]),
  });
  copy.state.list[0].a = 2;
  expect([state.list[0].a, copy.when === when]).toEqual([1, true]);
});
