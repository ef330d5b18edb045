// Transports: both
import { body, button, Extension, MemoryStore, view } from "toolips";
import { expect, test } from "vitest";
import { gate, serveLive } from "../../support/live.ts";
import { relay } from "../../support/relay.ts";
import { wire } from "../../support/wire.ts";

/** Longer than `stop` waits when it has no time left. */
const outlast = () => new Promise((resolve) => setTimeout(resolve, 2200));

async function twoServers(build) {
  const store = new MemoryStore();
  const [one, other] = [await serveLive(build, { store }), await serveLive(build, { store })];
  const front = await relay(one.url);
  const client = await wire(`${front.url}/`, { reconnect: true });
  front.targets = [other.url];
  return { one, other, client };
}

test("stop waits for a slow callback and a task, before any extension stops, and each runs once", async () => {
  const log = [];
  const work = async (name, times) => {
    log.push(`${name} began`);
    for (let time = 0; time < times; time++) await outlast();
    log.push(`${name} ended`);
  };
  const Slow = view("Slow", (_, self) => {
    const state = self.state({ count: 0 });
    const task = self.task("import", () => work("task", 2).then(() => (state.count += 10)));
    return [
      button("task").on("click", () => task.start()),
      button("slow").on("click", () => work("callback", 1).then(() => state.count++)),
      button("show").on("click", (cm) => cm.log(`${state.count}`)),
    ];
  });
  const { one, client } = await twoServers(() => body(Slow()));
  class Database extends Extension {
    onStop() {
      log.push("closed");
    }
  }
  await one.server.extensions.add(new Database());
  await client.ask("task");
  client.fire("slow");
  await expect.poll(() => log).toHaveLength(2);
  await one.server.stop({ deadline: 60_000 });
  expect((await client.ask("show")).at(-1)).toEqual(["log", "11"]);
  expect(log).toEqual(["task began", "callback began", "callback ended", "task ended", "closed"]);
});

test("a page with no record loses no event that comes while it is being stopped", async () => {
  const [held, ran] = [gate(), []];
  const { one, client } = await twoServers(() =>
    body(button("go").on("click", (cm) => ran.push(cm.event.value) && held.opened)),
  );
  class Last extends Extension {
    async onStop() {
      client.fire("go", "click", { value: "first" });
      await expect.poll(() => ran).toEqual(["first"]);
    }
  }
  await one.server.extensions.add(new Last());
  const { events } = one.page().core;
  const stopped = one.server.stop({ deadline: 60_000 });
  await expect.poll(() => ran).toEqual(["first"]);
  await outlast();
  client.fire("go", "click", { value: "second" });
  await expect.poll(() => events.received).toBe(2);
  held.open();
  await stopped;
  expect(ran).toEqual(["first", "second"]);
});

test("stop gives up on a callback that outlasts its deadline", async () => {
  const begun = gate();
  const { one, client } = await twoServers(() =>
    body(button("hang").on("click", () => begun.open() ?? gate().opened)),
  );
  client.fire("hang");
  await begun.opened;
  await one.server.stop({ deadline: 50 });
  expect([one.session.pages.size, one.journal.warnings]).toEqual([0, [expect.stringMatching(/1 page/)]]);
});
