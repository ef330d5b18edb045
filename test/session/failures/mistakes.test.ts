// An uncaught error fails the run, so each of these also shows that the process would have gone on.
import { body, button, MemoryStore, p, route, view } from "toolips";
import { describe, expect, test } from "vitest";
import { gate, serveLive } from "../../support/live.ts";
import { wire } from "../../support/wire.ts";
import { counter } from "../counter.ts";

const codes = (journal) => journal.errors.map(({ code }) => code);
const counts = async (client) => (await client.ask("more")).at(-1)[2];

describe("a call that comes late", () => {
  test.each([
    ["setText", (cm) => cm.setText("count", "late").addClass("count", "late").flush()],
    ["a bad argument", (cm) => cm.setText(undefined, {}).append("count", Symbol())],
    ["reading", (cm) => cm.has("count") && cm.get("count").text + cm.get("none").value.trim()],
    ["a timer", (cm) => cm.after(1, (later) => later.setText("count", "late"))],
    ["update", (cm) => cm.update(p("count", { text: "late" })).navigate("/elsewhere")],
  ])("on a cm is reported once with advice, and changes nothing: %s", async (_, use) => {
    const late = button("late").on("click", (cm) => void setTimeout(() => use(cm)));
    const { url, journal } = await serveLive(() => counter(late));
    const client = await wire(url);
    await client.ask("late");
    await expect.poll(() => codes(journal)).toEqual(["MODIFIER_ENDED"]);
    expect(journal.errors[0].message).toMatch(/click callback of the route \/ .* page\.update/);
    await client.ask("more");
    expect(client.operations).toEqual([["text", "count", "1"]]);
  });

  test("on a broadcast's modifier is reported", async () => {
    const { session, journal } = await serveLive(() => counter());
    session.room("all").broadcast((m) => void setTimeout(() => m.setText("count", 1).append("a", p())));
    await expect.poll(() => codes(journal)).toEqual(["MODIFIER_ENDED"]);
  });

  test.each([
    ["redirect", (c) => c.redirect("/login")],
    ["respond", (c) => c.respond("late", { status: 201 })],
    ["setCookie", (c) => c.setCookie("a", "b")],
    ["session.page", (c, session) => session.page(c).update((cm) => cm.log("late"))],
  ])("on a request that has its answer is reported: %s", async (_, use) => {
    const { url, server, session, journal } = await serveLive(() => counter());
    server.routes.add(route("/plain", (c) => setTimeout(() => use(c, session)) && "first"));
    expect(await (await fetch(`${url}plain`)).text()).toBe("first");
    await expect.poll(() => codes(journal).join()).toMatch(/HEADERS_SENT|ALREADY_ANSWERED|PAGE_TOO_LATE/);
    expect(session.pages.size).toBe(0);
  });
});

test("a callback that throws what cannot be read fails as any other", async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const bad = button("bad").on("click", () => Promise.reject(proxy));
  const { url, journal } = await serveLive(() => counter(bad));
  const [client, other] = [await wire(url, { reconnect: true }), await wire(url)];
  client.fire("bad");
  await expect.poll(() => journal.errors.length).toBe(1);
  expect([await counts(client), await counts(other)]).toEqual(["1", "1"]);
});

test.each([
  ["throws", () => JSON.parse("{")],
  ["rejects", () => Promise.reject(new Error("away"))],
])("a Store that %s at each word about a room is reported, and pages go on", async (_, fail) => {
  const store = Object.assign(new MemoryStore(), { publish: fail, setMember: fail });
  const { url, session, journal } = await serveLive(
    (page) => page.join(session.room("all"), { presence: {} }) && counter(),
    { store },
  );
  const client = await wire(url);
  setTimeout(() => session.closeVisitor("somebody"));
  await expect.poll(() => journal.errors.length).toBe(2);
  expect(await counts(client)).toBe("1");
  client.close(4000);
  await expect.poll(() => session.pages.size).toBe(0);
});

describe("a callback that has timed out", () => {
  const initial = () => ({ a: 100, b: 0, other: 0, book: { lines: [] } });
  const Holder = view("Holder", ({ build }, self) => build(self.state(initial())));
  const holders = {
    "page.state": (page, build) => body(build(page.state(initial()))),
    "a view's state": (_, build) => body(Holder({ build })),
  };
  const stateOf = async (client) => JSON.parse((await client.ask("show")).at(-1)[1]);

  describe.each(Object.keys(holders))("cannot change %s", (holder) => {
    async function transfer() {
      const [slow, ended, begun, other] = [gate(), gate(), gate(), gate()];
      const held = {};
      const build = (state) => {
        const { lines } = state.book;
        const move = async (cm) => {
          state.a -= 10;
          await slow.opened;
          state.b += 10;
          lines.push("moved");
          state.book.note = "moved";
          await new Promise((resolve) => setTimeout(() => resolve(state.b++)));
          cm.page.update(() => void state.other++);
          state.b += 1;
          ended.open();
        };
        const add = async (cm) => {
          const beat = setInterval(() => cm.flush(), 5);
          begun.open();
          await other.opened;
          clearInterval(beat);
          state.other += 100;
        };
        held.state = state;
        return [
          button("move").on("click", (cm) => move(cm)),
          button("add").on("click", add),
          button("show").on("click", (cm) => cm.log(JSON.stringify(state))),
        ];
      };
      const { url } = await serveLive((page) => holders[holder](page, build), { limits: { callback: 200 } });
      const client = await wire(url);
      expect((await client.ask("move")).at(-1)[1]).toBe("CALLBACK_TIMEOUT");
      return { client, slow, ended, begun, other, state: held.state };
    }

    test("but other code can, and so can a turn that it asks for", async () => {
      const { client, slow, ended, state } = await transfer();
      state.other += 10;
      slow.open();
      await ended.opened;
      expect(await stateOf(client)).toEqual({ ...initial(), other: 11 });
    });

    test("in the pause of another callback", async () => {
      const { client, slow, ended, begun, other } = await transfer();
      client.fire("add");
      await begun.opened;
      slow.open();
      await ended.opened;
      other.open();
      expect(await stateOf(client)).toEqual({ ...initial(), other: 101 });
    });
  });

  test("leaves a task that it began to go on", async () => {
    const held = gate();
    const { url } = await serveLive(
      (page) => {
        const saved = page.state({ count: 0 });
        const Import = view("Import", (_, self) => {
          const state = self.state({ count: 0 });
          const task = self.task("import", () => held.opened.then(() => [state.count++, saved.count++]));
          return [
            button("go").on("click", () => task.start() ?? gate().opened),
            button("show").on("click", (cm) => cm.log(`[${state.count},${saved.count}]`)),
          ];
        });
        return body(Import());
      },
      { limits: { callback: 30 } },
    );
    const client = await wire(url);
    await client.ask("go");
    held.open();
    expect(await stateOf(client)).toEqual([1, 1]);
  });
});
