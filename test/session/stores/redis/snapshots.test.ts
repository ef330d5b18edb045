import { body, button, view } from "toolips";
import { RedisStore } from "toolips/redis";
import { expect, onTestFinished, test } from "vitest";
import { serveLive } from "../../../support/live.ts";
import { describeWithRedis, startRedis } from "../../../support/redis.ts";
import { relay } from "../../../support/relay.ts";
import { wire } from "../../../support/wire.ts";

const buttons = (state) => [
  button("more").on("click", () => void state.count++),
  button("show").on("click", (cm) => cm.log(`${state.count}`)),
];
const Counter = view("Counter", (_, self) => buttons(self.state({ count: 0 })));
const PAGES = {
  "page.state": (page) => body(buttons(page.state({ count: 0 }))),
  "a view": () => body(Counter()),
};
const shown = async (client) => Number((await client.ask("show")).at(-1)[1]);

/** Two machines and a Redis that restarts from its last `SAVE`. */
async function machines(build, options = {}) {
  const redis = await startRedis();
  onTestFinished(redis.remove);
  const machine = () =>
    serveLive(build, { store: new RedisStore(redis.url, { timeout: 60_000, ...options }) });
  const [one, other] = [await machine(), await machine()];
  const front = await relay(one.url);
  const move = async (client, to) => {
    const { life } = client.hello;
    front.targets = [to.url];
    front.cut();
    await client.until(() => client.live && client.hello.life !== life);
  };
  return { redis, one, other, front, command: redis.command, move };
}

const saved = (command, { id }) => command("HGET", `toolips:page:${id}`, "record").then(JSON.parse);

describeWithRedis("when Redis restarts from an older snapshot", () => {
  test.each(Object.keys(PAGES))("a page that has moved since keeps its count in %s", async (kind) => {
    const { redis, one, other, front, command, move } = await machines(PAGES[kind]);
    const client = await wire(`${front.url}/`, { reconnect: true });
    for (let click = 0; click < 2; click++) await client.ask("more");
    await command("SAVE");
    await move(client, other);
    for (let click = 0; click < 8; click++) await client.ask("more");
    const page = other.page();
    await redis.kill();
    await redis.start();
    await expect.poll(async () => (await saved(command, page)).event).toBe(10);
    expect([await shown(client), page.closed]).toEqual([10, false]);
    expect(other.journal.warnings.join()).toMatch(/older record/);
    await move(client, one);
    expect(await shown(client)).toBe(10);
  });

  test("so does one that only the server has changed since", async () => {
    const { redis, other, front, command, move } = await machines(PAGES["page.state"]);
    const client = await wire(`${front.url}/`, { reconnect: true });
    await command("SAVE");
    await move(client, other);
    const page = other.page().update((cm) => Object.assign(cm.page.state({}), { count: 7 }));
    await expect.poll(async () => (await saved(command, page)).state.count).toBe(7);
    await redis.kill();
    await redis.start();
    await expect.poll(async () => (await saved(command, page)).state.count).toBe(7);
    expect([await shown(client), page.closed]).toEqual([7, false]);
  });

  test("a page whose process has gone too goes on from the snapshot, and both ends are told", async () => {
    const { redis, one, other, front, command } = await machines(PAGES["page.state"]);
    const client = await wire(`${front.url}/`, { reconnect: true });
    await client.ask("more");
    await command("SAVE");
    for (let click = 0; click < 3; click++) await client.ask("more");
    await redis.kill();
    await one.server.stop({ deadline: 0 });
    front.targets = [other.url];
    await redis.start();
    expect(await shown(client)).toBe(1);
    expect(other.journal.warnings.join()).toMatch(/lacks its last 3 events/);
    expect(client.messages).toContainEqual(["refused", 0, "STATE_LOST", expect.any(String)]);
  });
});

describeWithRedis("when Redis evicts a room's members", () => {
  test.each([
    ["nothing else happens", () => {}],
    ["the first member then changes its presence", (page, room) => page.join(room, { presence: "Ada" })],
  ])("all are listed again if %s", async (_, then) => {
    const build = (page, c) => page.join(room, { presence: c.args.name }) && body();
    const { one, other, command } = await machines(build, { lease: 3000 });
    const room = one.session.room("lobby");
    await wire(`${one.url}?name=Ada`);
    const first = one.page();
    await wire(`${one.url}?name=Bob`);
    await wire(`${other.url}?name=Cy`);
    const names = async () => (await room.members()).sort();
    await expect.poll(names).toEqual(["Ada", "Bob", "Cy"]);
    expect(await command("DEL", "toolips:members:room:lobby")).toBe(1);
    then(first, room);
    await expect.poll(names).toEqual(["Ada", "Bob", "Cy"]);
  });
});
