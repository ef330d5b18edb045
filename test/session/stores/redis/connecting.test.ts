import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import Redis from "ioredis";
import { RedisStore } from "toolips/redis";
import { expect, onTestFinished, test, vi } from "vitest";
import { describeWithRedis, startRedis } from "../../../support/redis.ts";

const LONG = 60_000;

async function started(url, options = {}) {
  const store = new RedisStore(url, { timeout: LONG, ...options });
  const log = [];
  onTestFinished(() => store.stop());
  await store.start((message) => log.push(message));
  return { store, log };
}

async function ownRedis(...flags) {
  const redis = await startRedis(...flags);
  const admin = new Redis(redis.url);
  onTestFinished(() => admin.disconnect() ?? redis.kill());
  const counted = async (pattern) => Number(pattern.exec(await admin.info("everything"))?.[1] ?? 0);
  return { ...redis, admin, counted };
}

/** A server that agrees to every command, and answers INFO with `info`. */
async function fakeRedis(info) {
  const fake = { url: "", heard: "" };
  const replies = { info: `$${info.length}\r\n${info}\r\n`, eval: "*0\r\n", evalsha: "*0\r\n" };
  const server = createServer((socket) => {
    socket.on("error", () => {});
    socket.on("data", (chunk) => {
      fake.heard += chunk;
      for (const [, name] of `${chunk}`.matchAll(/\*\d+\r\n\$\d+\r\n(\w+)/g))
        socket.write(replies[name] ?? "+OK\r\n");
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  fake.url = `redis://127.0.0.1:${server.address().port}`;
  return fake;
}

test.each([
  ["redis://127.0.0.1:1/shop", /path must be the number of a database/],
  ["redis://:100%hunter2@127.0.0.1:1", /^(?!.*hunter2).*write a percent sign as %25/],
  ["redis://127.0.0.1:1?keyPrefix=shop", /keyPrefix/],
  ["/no/redis.sock?enableOfflineQueue=true", /enableOfflineQueue/],
])("the address %s, which ioredis would misread, is refused", (url, message) => {
  expect(() => new RedisStore(url)).toThrow(message);
});

test("a connection that is not an object of options is refused", () => {
  for (const connection of [null, "tls"])
    expect(() => new RedisStore("redis://127.0.0.1:1", { connection })).toThrow(/option connection is/);
});

test("an app starts although ioredis cannot even try to connect", async () => {
  const { url } = await fakeRedis("loading:0");
  const { log } = await started(url.replace("redis", "rediss"), {
    connection: { tls: { cert: "not PEM" } },
  });
  expect(log).toEqual([expect.stringMatching(/out of reach \(.*PEM/)]);
});

test("an app starts while Redis is still loading its data", async () => {
  const { url } = await fakeRedis("loading:1\r\nloading_eta_seconds:600");
  expect((await started(url, { timeout: 200 })).log).toEqual([expect.stringMatching(/out of reach/)]);
});

test("Redis is not asked for handoffs, during which commands would be refused unnoticed", async () => {
  const fake = await fakeRedis("loading:0");
  expect((await started(fake.url)).log).toEqual([]);
  expect(fake.heard).not.toContain("MAINT_NOTIFICATIONS");
});

describeWithRedis("a RedisStore", () => {
  test("writes nothing to database 0 when its own does not exist", async () => {
    const { url, admin } = await ownRedis();
    const { store, log } = await started(`${url}/99`);
    await expect(store.save("page", "", "record", LONG)).rejects.toMatchObject({ code: "STORE_DOWN" });
    expect([log, await admin.keys("*")]).toEqual([[expect.stringMatching(/DB index is out of range/)], []]);
    await (await started(`${url}/3`)).store.save("page", "", "record", LONG);
    await admin.select(3);
    expect(await admin.hget("toolips:page:page", "record")).toBe("record");
  });

  test("says so when its user may not use channels", async () => {
    const { url, admin } = await ownRedis();
    await admin.acl("SETUSER", "app", "on", ">word", "~*", "resetchannels", "+@all");
    expect((await started(url.replace("//", "//app:word@"))).log).toEqual([expect.stringMatching(/NOPERM/)]);
  });

  test("counts a primary that has become a replica as one outage, until it takes writes again", async () => {
    const { url, admin, counted } = await ownRedis();
    const { store, log } = await started(url);
    await admin.replicaof("127.0.0.1", new URL((await fakeRedis("")).url).port);
    await expect(store.save("page", "", "record", LONG)).rejects.toThrow();
    await expect.poll(() => counted(/total_connections_received:(\d+)/)).toBeGreaterThan(8);
    expect(log).toEqual([expect.stringMatching(/out of reach \(READONLY/)]);
    await admin.replicaof("NO", "ONE");
    await expect.poll(() => log.slice(1)).toEqual([expect.stringMatching(/answers again/)]);
    expect(await store.save("page", "", "record", LONG)).toBe(true);
  });

  test("does not blame Redis for time that this process spent busy", async () => {
    const { url, admin } = await ownRedis();
    const { store, log } = await started(url);
    await store.save("page", "", "record", LONG);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    await new Promise(setImmediate);
    const loading = store.load("page");
    // The answer arrives while this process is blocked, and then the time-out is due before it is read.
    execFileSync("redis-cli", ["-u", url, "ping"]);
    vi.advanceTimersByTime(LONG);
    expect([await loading, log, await admin.ping()]).toEqual(["record", [], "PONG"]);
  });

  test("that is stopped as it starts leaves no connection", async () => {
    const { url, counted } = await ownRedis();
    const store = new RedisStore(url, { timeout: LONG });
    await Promise.all([store.start(), store.stop()]);
    await expect.poll(() => counted(/connected_clients:(\d+)/)).toBe(1);
  });
});
