import { readFileSync } from "node:fs";
import { button, div, li, MemoryStore, output, snapshot, ul, view } from "toolips";
import { describe, expect, test } from "vitest";
import { readRecord } from "../../src/session/stores/record.ts";
import { gate, serveLive } from "../support/live.ts";
import { fetchPage, wire } from "../support/wire.ts";

const fixture = (name) =>
  readFileSync(new URL(`../session/fixtures/${name}`, import.meta.url), "utf8").trim();
/** The cookie of the visitor in those records. */
const COOKIE = "toolips=0123456789abcdefghijklmnopqrstuv";

/** Serves a page and opens it. `revive` ends it in its process, and has the client bring it back. */
async function openSaved(build, { store = new MemoryStore(), ...options } = {}) {
  const served = await serveLive(build, { store, ...options });
  const client = await wire(served.url);
  const { id } = served.page();
  const revive = async () => {
    served.page()?.core.abandon();
    await client.until(() => client.closed);
    await client.connect().settled();
    expect(client.closed).toBeUndefined();
  };
  const text = (name) => served.page().core.document.mirror.get(name).content;
  return { ...served, client, revive, text, record: () => store.load(id) };
}

const Counter = view("Counter", (_, self) => {
  const state = self.state({ count: 0, padding: "x".repeat(1000) });
  return button("more", { text: state.count }).on("click", () => state.count++);
});

describe("a stored record", () => {
  async function reviveFrom(record, build) {
    const store = new MemoryStore();
    const served = await serveLive(build, { store });
    const page = await fetchPage(served.url, COOKIE);
    const { id, core } = served.page();
    core.abandon();
    store.save(id, "", record, 60_000);
    return { ...served, client: await wire(page, {}, { tab: "fixturetab" }) };
  }

  test("of version 2 gives each instance its state and its names", async () => {
    const states = {};
    const noting = (name, content) =>
      view(name, (props, self) => {
        states[self.id(name)] = self.state({});
        return content(props);
      });
    const Row = noting("Row", () => null);
    const List = noting("List", () => ul("rows", li({ key: "é" }, Row()), Row({ key: 7 }), Row(), Row()));
    const { client, page } = await reviveFrom(fixture("record-v2.jsonl"), () => div("main", List()));
    expect(client.messages[0]).toMatchObject(["welcome", { done: 9 }]);
    expect(page().state({})).toEqual({ count: 42 });
    expect(snapshot(states)).toStrictEqual({
      "List-vktyvhq41tm0": {
        todos: [{ title: "<b>", done: true }, { title: "naïve" }],
        chosen: { title: "<b>", done: true },
        none: undefined,
      },
      "Row-pq18ma7r2oyi": { at: "in a keyed element" },
      "Row-3clye72leol6": { at: "keyed" },
      "Row-x3amwm7gn47w": { at: "first" },
      "Row-wyat9r4vs12q": { at: "second", added: [[]] },
    });
    const [list] = Object.values(states);
    expect(list.chosen).toBe(list.todos[0]);
  });

  test("of version 1 opens on a page that has views now", async () => {
    const { client, page } = await reviveFrom(fixture("record-v1.json"), () => Counter());
    expect(client.messages[0]).toMatchObject(["welcome", { done: 7 }]);
    expect(page().state({}).count).toBe(41);
    expect(page().core.document.mirror.get("more").content).toBe("0");
  });

  test("is of version 1 while no view has state", async () => {
    const Stateless = view("Stateless", ({ state }, self) => {
      const local = self.local({ count: 0 });
      return button("more", { text: local.count }).on("click", () => [local.count++, state.count++]);
    });
    const { client, record } = await openSaved((page) => Stateless({ state: page.state({ count: 0 }) }));
    await client.ask("more");
    const [visitor, tab] = [expect.any(String), client.hello.tab];
    expect(JSON.parse(await record())).toEqual({ version: 1, visitor, tab, event: 1, state: { count: 1 } });
  });
});

class OwnSave extends MemoryStore {
  save(page, owner, record, keep) {
    readRecord(record);
    return super.save(page, owner, record, keep);
  }
}

const storeWith = (append) => () => Object.assign(new MemoryStore(), { append });

test.each([
  ["appends", () => new MemoryStore()],
  ["has no append", storeWith(undefined)],
  ["refuses to append", storeWith(async () => false)],
  ["has a save of its own", () => new OwnSave()],
])("a Store that %s has each event's state, in a record that stays short", async (_, make) => {
  const { client, record, revive, text, journal } = await openSaved(() => Counter(), { store: make() });
  const { length } = await record();
  for (let count = 1; count <= 80; count++) {
    await client.ask("more");
    const { event, views } = readRecord(await record());
    expect([event, Object.values(views)[0].count]).toEqual([count, count]);
    expect((await record()).length).toBeLessThan(length * 2.1);
  }
  await revive();
  expect([text("more"), journal.warnings]).toEqual(["80", []]);
});

test("a save sends only its change, and all of the state after one that failed", async () => {
  const store = new MemoryStore();
  const sent = [];
  store.append = async (...given) => {
    if (sent.push(given[2]) === 2) throw new Error("Down.");
    return MemoryStore.prototype.append.apply(store, given);
  };
  const { client, revive, text } = await openSaved(() => Counter(), { store });
  for (let count = 0; count < 4; count++) await client.ask("more");
  expect(sent).toEqual([1, 2, 4].map((count) => `\n{"event":${count},"views":[[1,"count",${count}]]}`));
  await revive();
  expect(text("more")).toBe("4");
});

describe("a page that ends keeps its views' state in its record", () => {
  test("while an append is being refused", async () => {
    const [asked, refused] = [gate(), gate()];
    const store = new MemoryStore();
    const { client, page, revive, text } = await openSaved(() => Counter(), { store });
    await client.ask("more");
    store.append = () => {
      asked.open();
      return refused.opened.then(() => false);
    };
    client.fire("more");
    await asked.opened;
    page().core.abandon();
    refused.open();
    await revive();
    await client.until(() => client.hello.done === 2);
    expect(text("more")).toBe("2");
  });

  test("while a socket is being authorized", async () => {
    let ends = false;
    const authorize = (page) => {
      if (ends) page.core.abandon();
      ends = false;
      return true;
    };
    const { client, text } = await openSaved(() => Counter(), { authorize });
    await client.ask("more");
    ends = true;
    client.socket.terminate();
    await client.until(() => client.closed);
    await client.connect().settled();
    expect(text("more")).toBe("1");
  });
});

describe("after a revival", () => {
  /** It asks for its state only in callbacks. */
  const Late = view("Late", (_, self) => [
    button("other").on("click", () => {}),
    button("more").on("click", (cm) => cm.log(`${++self.state({ count: 0 }).count}`)),
    button("fail").on("click", () => {
      self.state({});
      throw new Error("planned");
    }),
  ]);

  test.each(["other", "fail"])("an instance keeps state that it asks for late (%s)", async (first) => {
    const { client, revive } = await openSaved(() => Late());
    for (const count of ["1", "2", "3"]) {
      expect(await client.ask("more")).toEqual([["log", count]]);
      await revive();
      await client.ask(first);
    }
  });

  test("a view that appears before the user goes on has its state, and a later one starts anew", async () => {
    let local: object;
    const Panel = view("Panel", (_, self) => {
      local = self.local({ isShown: false });
      return [
        button("show").on("click", () => Object.assign(local, { isShown: true })),
        local.isShown && Counter(),
      ];
    });
    const { client, page, revive, text } = await openSaved(() => Panel());
    await client.ask("show");
    await client.ask("more");
    await revive();
    page().update(() => Object.assign(local, { isShown: true }));
    await expect.poll(() => text("more")).toBe("1");
    await revive();
    await client.ask("show");
    expect(text("more")).toBe("0");
  });

  test("a view that a modifier adds does not take over the state of an earlier one", async () => {
    const Line = view("Line", ({ text }, self) => self.state({ text }).text);
    const { page, revive, text } = await openSaved(() => [Counter(), div("log")]);
    for (const line of ["first", "second"]) {
      page().update((cm) => cm.append("log", Line({ text: line })));
      await expect.poll(() => text("log")).toBe(line);
      await revive();
    }
  });

  test("state that has grown deeper than one write may be is whole", async () => {
    const depthOf = (link) => (link ? 1 + depthOf(link.rest) : 0);
    const Chain = view("Chain", (_, self) => {
      const state = self.state({ first: null });
      return button("grow", { text: depthOf(state.first) }).on("click", () => {
        for (let count = 0; count < 600; count++) state.first = { rest: state.first };
      });
    });
    const { client, revive, text } = await openSaved(() => Chain());
    await client.ask("grow");
    await revive();
    expect(text("grow")).toBe("600");
  });

  test("state that is past a lower limit can still be made smaller", async () => {
    const Notes = view("Notes", (_, self) => {
      const { notes } = self.state({ notes: Array(3).fill("x".repeat(1000)) });
      return [output("count", { text: notes.length }), button("drop").on("click", () => notes.pop())];
    });
    const { client, session, revive, text } = await openSaved(() => Notes());
    Object.defineProperty(session, "limits", { value: { ...session.limits, state: 1500 } });
    await revive();
    await client.ask("drop");
    expect(text("count")).toBe("2");
  });
});
