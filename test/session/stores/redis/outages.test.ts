import Redis from "ioredis";
import { body, button } from "toolips";
import { RedisStore } from "toolips/redis";
import { expect, onTestFinished, test } from "vitest";
import { serveLive } from "../../../support/live.ts";
import { describeWithRedis, startRedis } from "../../../support/redis.ts";
import { relay } from "../../../support/relay.ts";
import { wire } from "../../../support/wire.ts";

async function ownRedis(...flags) {
  const redis = await startRedis(...flags);
  onTestFinished(redis.kill);
  return redis;
}

async function machine(url, options = {}) {
  const store = new RedisStore(url, { timeout: 60_000, ...options });
  const app = await serveLive(
    (page, c) => {
      const state = page.state({ count: 0 });
      page.join(lobby, { presence: { name: c.args.name }, onMessage: (cm, text) => cm.log(text) });
      return body(button("more").on("click", (cm) => cm.log(`${++state.count}`)));
    },
    { store },
  );
  const lobby = app.session.room("lobby");
  const names = async () => (await lobby.members()).map(({ name }) => name).sort();
  return { ...app, store, lobby, names, log: () => app.journal.warnings.join("\n") };
}

const logged = (client) => client.operations.filter(([kind]) => kind === "log").map(([, text]) => text);

test("a bad address or option is refused, and a password is never shown", () => {
  for (const url of [undefined, "", "localhost:6379", "http://user:hunter2@localhost"]) {
    expect(() => new RedisStore(url)).toThrow(/^RedisStore takes a URL (?!.*hunter2)/);
  }
  expect(() => new RedisStore("redis://127.0.0.1:1", { lease: 0 })).toThrow(/option lease is 0/);
  expect(() => new RedisStore("redis://127.0.0.1:1", { prefx: "" })).toThrow(/Did you mean prefix/);
});

describeWithRedis("when Redis or a machine fails", () => {
  test("pages and rooms go on locally, the log says so, and all recovers in an empty Redis", async () => {
    const redis = await ownRedis();
    const [one, other] = await Promise.all([machine(redis.url), machine(redis.url)]);
    const front = await relay(one.url);
    const ada = await wire(`${front.url}/?name=Ada`, { reconnect: true });
    const gone = await wire(`${one.url}?name=Gone`);
    const bob = await wire(`${other.url}?name=Bob`);
    await ada.ask("more");
    await expect.poll(one.names).toEqual(["Ada", "Bob", "Gone"]);

    await redis.kill();
    one.lobby.publish("as it fell");
    await ada.ask("more");
    await expect
      .poll(one.log)
      .toMatch(/Redis is out of reach .* revival is suspended, and rooms and presence/);
    one.lobby.publish("while down");
    gone.close(4000);
    await expect.poll(one.names).toEqual(["Ada"]);
    await ada.ask("more");
    expect(logged(ada).sort()).toEqual(["1", "2", "3", "as it fell", "while down"]);
    expect((await wire(`${one.url}?name=Cy`)).live).toBe(true);

    // The page must wait for its state, and not start over, on the machine that does not have it.
    front.targets = [other.url];
    front.cut();
    await ada.until(() => ada.closed?.code === 1013);
    await redis.start();
    expect(await ada.ask("more")).toContainEqual(["log", "4"]);
    await expect.poll(one.names).toEqual(["Ada", "Bob", "Cy"]);
    one.lobby.publish("back");
    await expect.poll(() => logged(bob)).toEqual(["back"]);
    expect(one.log().match(/Redis is out of reach \(|Redis answers again/g)).toHaveLength(2);
    expect([one.journal.errors, other.journal.errors]).toEqual([[], []]);
  });

  test("a frozen Redis holds up no more than the first event, and loses no message", async () => {
    const redis = await ownRedis();
    const app = await machine(redis.url, { timeout: 500 });
    const client = await wire(`${app.url}?name=Ada`);
    // On a loaded machine, so short a time-out may have been missed already.
    await expect.poll(() => app.store.load("none")).toBeUndefined();
    app.journal.warnings.length = 0;
    redis.process.kill("SIGSTOP");
    app.lobby.publish("unanswered");
    for (let click = 0; click < 3; click++) await client.ask("more");
    expect(app.log()).toMatch(/Redis is out of reach \(it does not answer\)/);
    redis.process.kill("SIGCONT");
    await expect.poll(app.log).toMatch(/Redis answers again/);
    app.lobby.publish("back");
    await expect.poll(() => logged(client).sort()).toEqual(["1", "2", "3", "back", "unanswered"]);
  });

  test("an app starts without its Redis, and the log says why", async () => {
    const redis = await ownRedis("--requirepass", "right");
    const app = await machine(redis.url.replace("//", "//:hunter2@"));
    expect(app.log()).toMatch(/WRONGPASS/);
    expect(app.log()).not.toContain("hunter2");
    expect(await (await wire(app.url)).ask("more")).toEqual([["log", "1"]]);
  });

  test("presence forgets a machine that is cut off, and lists it again when it returns", async () => {
    const redis = await ownRedis();
    const cable = await relay(redis.url);
    const near = await machine(redis.url, { lease: 600 });
    const far = await machine(cable.url.replace("http", "redis"), { lease: 600 });
    await wire(`${near.url}?name=Ada`);
    await wire(`${far.url}?name=Bob`);
    await expect.poll(near.names).toEqual(["Ada", "Bob"]);
    cable.offline = true;
    cable.cut();
    await expect.poll(near.names).toEqual(["Ada"]);
    cable.offline = false;
    await expect.poll(near.names).toEqual(["Ada", "Bob"]);
  });

  test("a stopped server leaves only its pages' records, each with an expiry", async () => {
    const redis = await ownRedis();
    const app = await machine(redis.url);
    await (await wire(`${app.url}?name=Ada`)).ask("more");
    const { id } = app.page();
    await app.server.stop();
    const client = new Redis(redis.url);
    onTestFinished(() => client.disconnect());
    expect((await client.keys("*")).sort()).toEqual(["toolips:order", `toolips:page:${id}`]);
    expect(await client.pttl(`toolips:page:${id}`)).toBeGreaterThan(600_000);
  });
});
