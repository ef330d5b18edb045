import { MessageChannel } from "node:worker_threads";
import { RedisStore } from "toolips/redis";
import { MemoryStore, ParentStore } from "toolips/session";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Port } from "../../../src/server/workers/port.ts";
import { serveStore } from "../../../src/session/stores/host-store.ts";
import { describeWithRedis, startRedis } from "../../support/redis.ts";

const LONG = 60_000;

function listen(store, room) {
  const heard = { messages: [], changes: 0, stop: undefined };
  heard.stop = store.subscribe(room, {
    onMessage: (message) => heard.messages.push(message),
    onPresence: () => heard.changes++,
  });
  return heard;
}

/** Resolves once the Store has dealt with all that was asked of it, subscriptions too. */
async function caughtUp(store) {
  const room = crypto.randomUUID();
  const heard = listen(store, room);
  store.publish(room, "");
  await expect.poll(() => heard.messages).toEqual([""]);
  heard.stop();
}

/** `makePair` gives one Store as two processes see it. */
function contract(makePair) {
  async function pair() {
    const stores = makePair();
    for (const store of stores) {
      await store.start?.(
        () => {},
        () => {},
      );
      onTestFinished(() => store.stop?.());
    }
    return stores;
  }

  test("a record is read back as it was written, by any process", async () => {
    const [one, other] = await pair();
    expect(await other.load("page")).toBeUndefined();
    for (const record of ["", '{"a":"é😀\\n"}\r\n\0', "x".repeat(1_000_000)]) {
      expect(await one.save("page", "", record, LONG)).toBe(true);
      expect(await other.load("page")).toBe(record);
    }
  });

  test("a claim gives the record, and shuts out the old owner", async () => {
    const [one, other] = await pair();
    await one.save("page", "", "first", LONG);
    expect(await other.save("page", "new", "unclaimed", LONG)).toBe(false);
    expect(await other.claim("page", "new", LONG)).toBe("first");
    expect(await one.save("page", "", "stale", LONG)).toBe(false);
    await one.delete("page", "");
    expect(await one.load("page")).toBe("first");
    expect(await other.save("page", "new", "second", LONG)).toBe(true);
    await other.delete("page", "new");
    expect(await one.load("page")).toBeUndefined();
  });

  test("a claim holds even where there is no record, and of two only one does", async () => {
    const [one, other] = await pair();
    const claims = await Promise.all([one.claim("page", "a", LONG), other.claim("page", "b", LONG)]);
    expect(claims).toEqual([undefined, undefined]);
    expect(await one.save("page", "", "first life", LONG)).toBe(false);
    const saves = await Promise.all([one.save("page", "a", "a", LONG), other.save("page", "b", "b", LONG)]);
    expect(saves.sort()).toEqual([false, true]);
  });

  test("a record and its owner expire, and each save sets the time anew", async () => {
    const [one, other] = await pair();
    await one.save("kept", "a", "old", 30);
    await one.save("kept", "a", "new", LONG);
    await one.save("page", "a", "record", 40.5);
    await expect.poll(() => other.load("page")).toBeUndefined();
    expect(await other.save("page", "b", "record", LONG)).toBe(true);
    expect(await other.load("kept")).toBe("new");
  });

  test("a listener hears from the moment it subscribes, never within the call, and not after it stops", async () => {
    const [one] = await pair();
    const [first, second, elsewhere] = [listen(one, "a"), listen(one, "a"), listen(one, "b")];
    one.publish("a", "presence");
    expect(first.messages).toEqual([]);
    await expect.poll(() => second.messages).toEqual(["presence"]);
    one.publish("a", "1 2 \n😀");
    first.stop();
    first.stop();
    await expect.poll(() => second.messages).toEqual(["presence", "1 2 \n😀"]);
    expect([first.messages, elsewhere.messages]).toEqual([["presence"], []]);
  });

  test("all processes hear a room's messages once, in one order", async () => {
    const stores = await pair();
    const heard = stores.map((store) => listen(store, "room"));
    await Promise.all(stores.map(caughtUp));
    const sent = stores.map((_, from) => Array.from({ length: 200 }, (_, at) => `${from}:${at}`));
    for (let at = 0; at < 200; at++) {
      for (const [from, store] of stores.entries()) store.publish("room", sent[from][at]);
      if (at % 20 === 0) await new Promise(setImmediate);
    }
    await expect.poll(() => heard.map(({ messages }) => messages.length)).toEqual([400, 400]);
    expect(heard[1].messages).toEqual(heard[0].messages);
    expect(heard[0].messages.filter((message) => message.startsWith("1:"))).toEqual(sent[1]);
  });

  test("members come in the order of joining, and a change keeps its place", async () => {
    const [one, other] = await pair();
    const heard = listen(other, "room");
    await caughtUp(other);
    const { changes } = heard;
    const pages = Array.from({ length: 200 }, (_, at) => `${(at * 7919) % 200}`);
    for (const page of pages) one.setMember("room", page, "", `"${page}"`);
    one.setMember("room", pages[0], "", '{"name":"é/\\"😀"}');
    one.setMember("room", pages[1], "", undefined);
    const expected = ['{"name":"é/\\"😀"}', ...pages.slice(2).map((page) => `"${page}"`)];
    await expect.poll(() => other.members("room")).toEqual(expected);
    await expect.poll(() => heard.changes).toBeGreaterThan(changes);
    expect(await other.members("empty")).toEqual([]);
  });

  test("a page's old incarnation cannot take away the presence of its new one", async () => {
    const [one, other] = await pair();
    one.setMember("room", "page", "", "old");
    await caughtUp(one);
    other.setMember("room", "page", "new", "new");
    await caughtUp(other);
    one.setMember("room", "page", "", undefined);
    expect(await one.members("room")).toEqual(["new"]);
    other.setMember("room", "page", "new", undefined);
    expect(await other.members("room")).toEqual([]);
  });

  test("rooms with odd names stay apart", async () => {
    const [one] = await pair();
    const rooms = ["a", "a\nb", "a\\nb", "*", "a b", "\ud800", "\ufffd", "__proto__"];
    const heard = rooms.map((room) => listen(one, room));
    for (const [at, room] of rooms.entries()) {
      one.publish(room, `${at}`);
      one.setMember(room, "page", "", `${at}`);
    }
    const expected = rooms.map((_, at) => [`${at}`]);
    await expect.poll(() => heard.map(({ messages }) => messages)).toEqual(expected);
    expect(await Promise.all(rooms.map((room) => one.members(room)))).toEqual(expected);
  });
}

describe("MemoryStore", () => contract(() => Array(2).fill(new MemoryStore())));

describe("ParentStore", () => {
  function portOn(end) {
    const port = new Port((message) => end.postMessage(JSON.stringify(message)));
    end.on("message", (text) => port.receive(JSON.parse(text))).unref();
    return port;
  }
  contract(() => {
    const store = new MemoryStore();
    return [new MessageChannel(), new MessageChannel()].map(({ port1, port2 }) => {
      serveStore(portOn(port1), store);
      return new ParentStore(portOn(port2));
    });
  });
});

describeWithRedis("RedisStore", () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  beforeAll(async () => {
    redis = await startRedis();
  });
  afterAll(() => redis.kill());
  contract(() => {
    const prefix = `${crypto.randomUUID()}:`;
    return [
      new RedisStore(redis.url, { prefix, timeout: LONG }),
      new RedisStore(redis.url, { prefix, timeout: LONG }),
    ];
  });
});
