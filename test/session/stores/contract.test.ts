import { MessageChannel } from "node:worker_threads";
import { Redis } from "ioredis";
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

/** `makePair` gives one Store as two processes see it, each of the class that it is given. */
function contract(Kind, makePair) {
  async function pair(Class = Kind) {
    const stores = makePair(Class);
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

  test("text is appended for the owner of a record of that many bytes, until the next save", async () => {
    const [one, other] = await pair();
    expect(await one.append("page", "", "no record", 0, LONG)).toBe(false);
    await one.claim("page", "", LONG);
    expect(await one.append("page", "", "still none", 0, LONG)).toBe(false);
    let record = "é😀";
    await one.save("page", "", record, LONG);
    expect(await one.append("page", "", "characters", record.length, LONG)).toBe(false);
    for (const text of ["\n😀\0", "", ..."abcdefghijkl", "x".repeat(200_000)]) {
      expect(await one.append("page", "", text, Buffer.byteLength(record), LONG)).toBe(true);
      record += text;
    }
    expect(await one.append("page", "", "an earlier size", 6, LONG)).toBe(false);
    expect([await other.load("page"), await other.claim("page", "new", LONG)]).toEqual([record, record]);
    expect(await one.append("page", "", "stale", Buffer.byteLength(record), LONG)).toBe(false);
    await other.save("page", "new", "é😀", LONG);
    expect(await one.load("page")).toBe("é😀");
    expect(await other.append("page", "new", "!", 6, LONG)).toBe(true);
    expect(await one.load("page")).toBe("é😀!");
  });

  test("an append sets the time anew, and expires with its record", async () => {
    const [one, other] = await pair();
    await one.save("page", "a", "old", LONG);
    expect(await one.append("page", "a", "er", 3, 40.5)).toBe(true);
    await expect.poll(() => other.load("page")).toBeUndefined();
    expect(await one.append("page", "a", "!", 5, LONG)).toBe(false);
  });

  test("a subclass with a save of its own appends nothing, and one without does", async () => {
    class Shouting extends Kind {
      save(page, owner, record, keep) {
        return super.save(page, owner, record.toUpperCase(), keep);
      }
    }
    for (const [Class, expected] of [
      [Shouting, [false, "A"]],
      [class extends Kind {}, [true, "ab"]],
    ]) {
      const [store] = await pair(Class);
      await store.save("page", "", "a", LONG);
      expect([await store.append("page", "", "b", 1, LONG), await store.load("page")]).toEqual(expected);
    }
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

describe("MemoryStore", () => contract(MemoryStore, (Class) => Array(2).fill(new Class())));

describe("ParentStore", () => {
  function portOn(end) {
    const port = new Port((message) => end.postMessage(JSON.stringify(message)));
    end.on("message", (text) => port.receive(JSON.parse(text))).unref();
    return port;
  }
  contract(ParentStore, (Class) => {
    const store = new MemoryStore();
    return [new MessageChannel(), new MessageChannel()].map(({ port1, port2 }) => {
      serveStore(portOn(port1), store);
      return new Class(portOn(port2));
    });
  });

  function hosting(store) {
    const { port1, port2 } = new MessageChannel();
    serveStore(portOn(port1), store);
    return new ParentStore(portOn(port2));
  }

  test("appends nothing where the parent has no append, and passes on the failure of one that has", async () => {
    const lacking = hosting(Object.assign(new MemoryStore(), { append: undefined }));
    await lacking.save("page", "", "a", LONG);
    for (const text of "bc") expect(await lacking.append("page", "", text, 1, LONG)).toBe(false);
    expect(await lacking.load("page")).toBe("a");
    const failing = hosting(
      Object.assign(new MemoryStore(), { append: () => Promise.reject(new Error("Full.")) }),
    );
    for (const text of "bc") await expect(failing.append("page", "", text, 1, LONG)).rejects.toThrow("Full.");
  });
});

describeWithRedis("RedisStore", () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  beforeAll(async () => {
    redis = await startRedis();
  });
  afterAll(() => redis.kill());
  contract(RedisStore, (Class) => {
    const prefix = `${crypto.randomUUID()}:`;
    return [0, 1].map(() => new Class(redis.url, { prefix, timeout: LONG }));
  });

  test("a release that cannot append reads the start of a record, and may save over it", async () => {
    const [store, earlier] = [new RedisStore(redis.url, { timeout: LONG }), new Redis(redis.url)];
    onTestFinished(() => Promise.all([store.stop(), earlier.quit()]));
    await store.start();
    await store.save("page", "", "start", LONG);
    await store.append("page", "", " and more", 5, LONG);
    expect(await earlier.hget("toolips:page:page", "record")).toBe("start");
    await earlier.hset("toolips:page:page", "owner", "earlier");
    expect(await store.load("page")).toBe("start and more");
    await earlier.hset("toolips:page:page", "record", "other");
    expect(await store.claim("page", "new", LONG)).toBe("other");
    await store.save("page", "new", "start", LONG);
    expect(await earlier.hgetall("toolips:page:page")).toEqual({ owner: "new", record: "start" });
  });
});
