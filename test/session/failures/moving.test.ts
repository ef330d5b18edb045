// Transports: both
import { setTimeout as pause } from "node:timers/promises";
import { body, button, MemoryStore } from "toolips";
import { RedisStore } from "toolips/redis";
import { expect, onTestFinished, test } from "vitest";
import { gate, serveLive } from "../../support/live.ts";
import { describeWithRedis, startRedis } from "../../support/redis.ts";
import { relay } from "../../support/relay.ts";
import { wire } from "../../support/wire.ts";

/** A page in its first callback, with a second one waiting, whose next socket will reach another server. */
async function atWork(store = new MemoryStore()) {
  const [held, ran] = [gate(), []];
  const build = (page) => {
    const state = page.state({ count: 0 });
    const pay = async (cm) => {
      ran.push(cm.event.value);
      await held.opened;
      state.count++;
    };
    return body(
      button("pay").on("click", pay),
      button("show").on("click", (cm) => cm.log(`${state.count}`)),
    );
  };
  const [one, other] = [await serveLive(build, { store }), await serveLive(build, { store })];
  const front = await relay(one.url);
  const client = await wire(`${front.url}/`, { reconnect: true });
  for (const value of ["a", "b"]) client.fire("pay", "click", { value });
  await expect.poll(() => one.page().core.events.received).toBe(2);
  front.targets = [other.url];
  const count = async () => (await client.ask("show")).at(-1)[1];
  return { one, other, front, client, held, ran, count };
}

test("a callback runs once although its socket moves to another machine meanwhile, more than once", async () => {
  const { one, front, client, held, ran, count } = await atWork();
  for (let move = 0; move < 2; move++) {
    front.cut();
    client.socket.terminate();
    // Longer than a machine waits for one that says nothing.
    await pause(1200);
  }
  held.open();
  expect([await count(), ran, one.session.pages.size]).toEqual(["2", ["a", "b"], 0]);
});

test("a machine that falls silent in a callback does not keep its page from going on elsewhere", async () => {
  let isCut = false;
  class Cut extends MemoryStore {
    publish(room, message) {
      if (!isCut) super.publish(room, message);
      isCut ||= message.startsWith('["working"');
    }
  }
  const { front, client, held, ran, count } = await atWork(new Cut());
  front.cut();
  client.socket.terminate();
  await expect.poll(() => ran, { timeout: 20_000 }).toEqual(["a", "a"]);
  held.open();
  expect([await count(), isCut]).toEqual(["2", true]);
});

/** A page with no state goes on at its present address, while the machine that had it still counts it as connected. */
async function goesOnAsOneMember(storeOf) {
  const serveOne = async () => {
    const build = (page, c) => {
      page.join(served.session.room("weeks"), { presence: c.args.week });
      return body(button("show").on("click", (cm) => cm.log(c.args.week)));
    };
    const served = await serveLive(build, { store: storeOf() });
    return served;
  };
  const [one, other] = [await serveOne(), await serveOne()];
  const front = await relay(one.url);
  const client = await wire(`${front.url}/?week=1`);
  const members = () => other.session.room("weeks").members();
  await expect.poll(members).toEqual(["1"]);
  front.targets = [other.url];
  client.live = false;
  await client.connect({ search: "?week=2" }).settled();
  expect((await client.ask("show")).at(-1)[1]).toBe("2");
  await expect.poll(members).toEqual(["2"]);
}

test("a page that goes on at its present address is still one member of its room", () => {
  const store = new MemoryStore();
  return goesOnAsOneMember(() => store);
});

describeWithRedis("with Redis", () => {
  test("a page that goes on at its present address is still one member of its room", async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.kill());
    await goesOnAsOneMember(() => new RedisStore(redis.url, { timeout: 60_000 }));
  });
});
