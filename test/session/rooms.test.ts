// Transports: both
import { body, button, li, p, style, table, td, tr, ul } from "toolips";
import { expect, test, vi } from "vitest";
import { serveLive } from "../support/live.ts";
import { fetchPage, wire } from "../support/wire.ts";

async function lobby(options = {}) {
  const live = await serveLive((page, c) => {
    const { name = "guest" } = c.args;
    page.join(room, {
      presence: { name },
      onMessage: (cm, { text }) => cm.log(`${name} got ${text}`),
      onPresence: c.args.watch
        ? (cm, members) => cm.setText("who", members.map((one) => one.name).join())
        : undefined,
    });
    return body(p("who"), !c.args.bare && ul("log"), table("rows"));
  }, options);
  const room = live.session.room("lobby");
  const enter = async (query, wireOptions) =>
    Object.assign(await wire(`${live.url}?${query}`, wireOptions), { own: live.page() });
  return { ...live, room, enter };
}

const until = (client, count) =>
  client.until(() => client.operations.length >= count).then(() => client.operations);

test("each page renders a published message in its own way, in the same order", async () => {
  const { room, enter } = await lobby();
  const [ada, bob] = [await enter("name=ada"), await enter("name=bob")];
  room.publish({ text: "one" });
  room.publish({ text: "two" });
  expect(await until(ada, 2)).toEqual([
    ["log", "ada got one"],
    ["log", "ada got two"],
  ]);
  expect(await until(bob, 2)).toEqual([
    ["log", "bob got one"],
    ["log", "bob got two"],
  ]);
});

test("a broadcast reaches all, all but one, or one", async () => {
  const { room, enter } = await lobby();
  const [ada, bob] = [await enter(""), await enter("")];
  room.broadcast((m) => m.log("others"), { except: ada.own });
  room.broadcast((m) => m.log("direct"), { to: ada.own.id });
  room.broadcast((m) => m.log("all"));
  expect((await until(ada, 2)).map(([, text]) => text)).toEqual(["direct", "all"]);
  expect((await until(bob, 2)).map(([, text]) => text)).toEqual(["others", "all"]);
});

test("a broadcast changes each mirror, and a page that lacks a target skips that operation", async () => {
  const { room, enter, journal } = await lobby();
  const [full, bare] = [await enter(""), await enter("bare=1")];
  const note = style(".note", { color: "red" });
  room.broadcast((m) =>
    m.append("log", li({ text: "<hi>" }).style(note)).append("rows", tr(td({ text: 1 }))),
  );
  await Promise.all([until(full, 4), until(bare, 3)]);
  expect(full.own.core.document.mirror.body.content).toContain(
    '<li class="note">&lt;hi&gt;</li></ul><table id="rows"><tbody><tr>',
  );
  expect(JSON.stringify(bare.operations)).not.toContain("hi&gt;");
  expect(journal.errors).toEqual([]);
});

test("a broadcast is encoded once, however many pages get it", async () => {
  const { room, enter } = await lobby();
  const encodings = async (clients) => {
    const spy = vi.spyOn(JSON, "stringify");
    const counts = clients.map(({ operations }) => operations.length + 1);
    room.broadcast((m) => m.append("log", li({ text: "payload" })));
    await Promise.all(clients.map((client, index) => until(client, counts[index])));
    const count = spy.mock.results.filter(({ value }) => value?.includes("payload")).length;
    spy.mockRestore();
    return count;
  };
  const clients = [await enter("")];
  const forOne = await encodings(clients);
  for (let more = 0; more < 5; more++) clients.push(await enter(""));
  expect(await encodings(clients)).toBe(forOne);
});

test("a broadcast that falls between render and connect arrives", async () => {
  const { room, url } = await lobby();
  const page = await fetchPage(url);
  room.broadcast((m) => m.setText("who", "early"));
  expect(await until(await wire(page), 1)).toEqual([["text", "who", "early"]]);
});

test("a broadcast refuses server callbacks and points to publish, and has no way to read", async () => {
  const { room } = await lobby();
  expect(() => room.broadcast((m) => m.append("log", li(button().on("click", () => {}))))).toThrow(
    /room\.publish/,
  );
  room.broadcast((m) => expect(["get", "has", "update"].filter((name) => name in m)).toEqual([]));
  expect(() => room.broadcast(async () => {})).toThrow(/cannot be async/);
  expect(() => room.publish({ at: new Date() })).toThrow(/The message\.at is an instance of Date/);
});

test("a reader that has stalled holds up no other, and its memory is bounded", async () => {
  const { room, enter } = await lobby({ limits: { buffer: 200_000 } });
  const [slow, quick] = [await enter(""), await enter("")];
  slow.socket.pause();
  for (let step = 1; step <= 100; step++) {
    room.broadcast((m) => m.setText("who", `${"x".repeat(20_000)} ${step}`));
    await until(quick, step);
  }
  expect(slow.own.core.outbox.size).toBeLessThan(230_000);
  slow.socket.resume();
  await slow.until(() => slow.operations.at(-1)?.[0] === "sync");
  expect(slow.operations.at(-1)[1]).toContain("x 100</p>");
});

test("presence lists connected pages, and follows them as they come, change and go", async () => {
  const { room, enter, url } = await lobby();
  const ada = await enter("name=ada&watch=1");
  const shown = (names) => ada.until(() => ada.operations.at(-1)?.[2] === names);
  await shown("ada");
  await fetchPage(`${url}?name=crawler`);
  const [bob, cyd] = [await enter("name=bob"), await enter("name=cyd")];
  await shown("ada,bob,cyd");
  bob.own.join(room, { presence: { name: "rob" } });
  await shown("ada,rob,cyd");
  bob.close(4000);
  await shown("ada,cyd");
  cyd.close();
  await shown("ada");
  expect(await room.members()).toEqual([{ name: "ada" }]);
});

test("a page that left gets nothing more, and closing a room empties it", async () => {
  const { room, enter, session } = await lobby();
  const [ada, bob] = [await enter("name=ada"), await enter("name=bob")];
  ada.own.leave(room);
  room.publish({ text: "one" });
  room.close();
  room.publish({ text: "two" });
  await expect.poll(() => session.registry.rooms.size).toBe(0);
  for (const { own } of [ada, bob]) own.update((cm) => cm.log("end"));
  expect([await until(ada, 1), await until(bob, 2)]).toEqual([
    [["log", "end"]],
    [
      ["log", "bob got one"],
      ["log", "end"],
    ],
  ]);
  expect(await room.members()).toEqual([]);
});

test("what another program publishes through the Store is skipped with a warning", async () => {
  const { room, enter, session, journal } = await lobby();
  const ada = await enter("name=ada");
  for (const text of ["not json", "null", '{"version":2}']) {
    for (const channel of ["control", "room:lobby"]) session.registry.store.publish(channel, text);
  }
  room.publish({ text: "one" });
  expect(await until(ada, 1)).toEqual([["log", "ada got one"]]);
  expect(journal.warnings).toEqual(Array(3).fill(expect.stringContaining("was skipped")));
});
