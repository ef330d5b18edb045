// What only the second transport has. All that the two share runs over both; see test/support/transport.ts.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import fastify from "fastify";
import { Extension, HttpError, input, MemoryStore, route, Server, Session } from "toolips";
import { describe, expect, onTestFinished, test } from "vitest";
import { gate, serveLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { PollingClient } from "../support/transport.ts";
import { fetchPage, wire } from "../support/wire.ts";
import { counter } from "./counter.ts";
import { useUploadFolder } from "./upload-support.ts";

useUploadFolder();
const polled = (page, options = {}) => wire(page, { transport: "http", ...options });
const counts = async (client) => (await client.ask("more")).at(-1)?.[2];
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

function frame(message) {
  const text = Buffer.from(JSON.stringify(message));
  const header = Buffer.alloc(4);
  header.writeUInt32BE(2 * text.length);
  return Buffer.concat([header, text]);
}
const click = (number) => frame(["event", number, 0, "click", ["more"], {}, []]);

/** A client that sends nothing by itself, and a way to ask about its link at any address. */
async function quiet(url) {
  const client = await polled(url, { silent: true });
  const { link } = client.socket;
  const ask = async (query, body, headers = {}, base = url) => {
    const { cookie, origin } = client.page;
    const address = new URL(`_toolips/poll?${query.startsWith("link") ? "" : `link=${link}&`}${query}`, base);
    const response = await fetch(address, { method: "POST", body, headers: { cookie, origin, ...headers } });
    await response.arrayBuffer();
    return response.status;
  };
  return { client, link, ask };
}

async function twoMachines(build = () => counter(), store = new MemoryStore()) {
  const first = await serveLive(build, { store });
  return [first, await serveLive(build, { store, origins: [first.url] })];
}

test("bytes that come twice, overlap or are cut anywhere give each message once", async () => {
  const { client, ask } = await quiet((await serveLive(() => counter())).url);
  const bytes = Buffer.concat([1, 2, 3].map(click));
  for (const [from, to] of [
    [0, 2],
    [0, 2],
    [1, 50],
    [50, 51],
    [10, 20],
    [30, bytes.length],
  ])
    expect(await ask(`at=${from}`, bytes.subarray(from, to))).toBe(200);
  await client.until(() => client.hello.done === 3);
  expect(client.operations.map(([, , text]) => text)).toEqual(["1", "2", "3"]);
});

test.each(["at=5", "poll=0", "poll=99"])(
  "a link that has lost something (%s) closes, and the page lives",
  async (query) => {
    const { client, ask } = await quiet((await serveLive(() => counter())).url);
    await ask(query, click(1));
    await client.until(() => client.closed);
    expect(await counts(await client.connect().settled())).toBe("1");
  },
);

test.each(["its own machine", "another machine"])(
  "each request to %s needs the link's Origin and cookie",
  async (which) => {
    const [home, other] = await twoMachines();
    const { client, link, ask } = await quiet(home.url);
    const base = which === "another machine" ? other.url : home.url;
    const { cookie } = await fetchPage(home.url);
    const own = { origin: new URL(base).origin };
    for (const headers of [
      { origin: "http://elsewhere.test" },
      { origin: "null" },
      { ...own, cookie },
      { ...own, cookie: "" },
    ]) {
      for (const query of ["at=0", "poll=1"]) expect(await ask(query, click(1), headers, base)).toBe(403);
    }
    expect(await ask("at=0&close=4000", "", { origin: "null", cookie }, base)).toBe(403);
    expect(await ask(`link=${link.slice(0, -24)}${"a".repeat(24)}&at=0`, click(1), own, base)).toBe(410);
    for (const query of ["link=x&at=0", "at=-1", "poll=x", "at=0&close=no"])
      expect(await ask(query, "", own, base)).toBe(400);
    expect(await ask("at=0", Buffer.alloc(262_145), own, base)).toBe(413);
    expect(await ask("at=0", click(1), own, base)).toBe(200);
    await client.until(() => client.hello.done === 1);
    expect([client.operations, home.journal.errors]).toEqual([[["text", "count", "1"]], []]);
  },
);

test("like a WebSocket, it passes none of the app's hooks, nor limits.body", async () => {
  const seen = [];
  class NoPosts extends Extension {
    onRequest(c) {
      if (c.method === "POST") throw new HttpError(403);
    }
    onResponse(c) {
      seen.push(c.path);
    }
  }
  const app = { guard: new NoPosts(), session: new Session(), home: route("/", () => counter()) };
  const { url } = await serve(app, { limits: { body: 1 } });
  expect([await counts(await polled(url)), seen]).toEqual(["1", ["/"]]);
});

test("a poll does not hold up stop, and a callback that is running still gets its patches out", async () => {
  const [begun, more] = [gate(), gate()];
  const slow = input("slow").on("click", async (cm) => {
    begun.open();
    await more.opened;
    cm.log("done");
  });
  const { url, server } = await serveLive(() => counter(slow));
  const client = await polled(url, { silent: true });
  const polling = once(client.socket, "close");
  client.fire("slow");
  await begun.opened;
  const stopped = server.stop({ deadline: 600_000 });
  await new Promise(setImmediate);
  more.open();
  await Promise.all([stopped, polling]);
  expect([client.operations, client.closed.code]).toEqual([[["log", "done"]], 1013]);
});

describe("with machines that share a Store, and no stickiness", () => {
  /** Sends the request that opens a link to the first machine, and the others to each in turn. */
  function scatter(machines) {
    const { post } = PollingClient.prototype;
    let turn = 0;
    PollingClient.prototype.post = function (query, body) {
      const { url } = machines[query.startsWith("?link") ? ++turn % machines.length : 0];
      return post.call(this, query, body, `${url}_toolips/poll`);
    };
    onTestFinished(() => Object.assign(PollingClient.prototype, { post }));
  }

  test("a page stays where it is, with its closures, its order and its uploads", async () => {
    const got = [];
    const pick = () =>
      input("pick", { type: "file" }).on("change", async (cm) =>
        got.push(digest(await cm.event.files[0].bytes())),
      );
    const machines = await twoMachines(() => counter(pick()));
    scatter(machines);
    const client = await polled(machines[0].url);
    for (let count = 1; count <= 50; count++) expect(await counts(client)).toBe(`${count}`);

    const file = randomBytes(700_000);
    const id = client.fire("pick", " upload", { type: "change", files: [["pick", "a", "", file.length]] });
    const state = () => client.messages.findLast(([kind]) => kind === "upload")?.[1].state;
    await client.until(state);
    const header = Buffer.alloc(16);
    header.writeDoubleBE(id);
    client.socket.send(Buffer.concat([header, file]));
    await client.until(() => state() === "complete");
    await client.ask("pick", "change", { upload: id });
    expect([got, client.hello.life, machines[1].session.pages.size]).toEqual([[digest(file)], "", 0]);

    client.close(4000);
    await expect.poll(() => machines[0].session.pages.size).toBe(0);
  });

  test.each([
    ["a request", (text, lost) => text.startsWith('["ask"') && lost === 0],
    ["an answer", (text, lost) => text.startsWith('["answer"') && lost === 0],
    ["all that the link's machine says", (text) => /^\["(answer|unknown)"/.test(text)],
  ])("when the Store loses %s, the request fails and does not hang", async (_, loses) => {
    const store = new MemoryStore();
    const publish = store.publish.bind(store);
    let lost = 0;
    store.publish = (room, text) => (loses(text, lost) ? lost++ : publish(room, text));
    const [home, other] = await twoMachines(undefined, store);
    const { ask } = await quiet(home.url);
    expect(await ask("at=0", click(1), { origin: new URL(other.url).origin }, other.url)).toBe(502);
  });

  test("no event is lost or doubled when each connection goes to another machine and many are cut", async () => {
    const build = (page) => {
      const state = page.state({ count: 0 });
      return input("more").on("click", (cm) => cm.log(`${++state.count} ${cm.event.detail}`));
    };
    const machines = await twoMachines(build);
    const front = await relay(machines.map(({ url }) => url));
    const client = await polled(front.url, { reconnect: true });
    for (let detail = 1; detail <= 200; detail++) {
      const event = client.fire("more", "click", { detail });
      if (detail % 7 === 0) await client.until(() => client.hello.done >= event - 2);
      if (detail % 21 === 0) front.cut();
    }
    expect((await client.ask("more", "click", { detail: 201 })).at(-1)).toEqual(["log", "201 201"]);
  });
});

test.each([
  [
    "Express",
    (server) =>
      createServer(express().use(express.json(), express.text(), express.raw()).use("/shop", server.handle)),
  ],
  [
    "Express, after a parser for every type",
    (server) =>
      createServer(
        express()
          .use(express.raw({ type: () => true, limit: "1mb" }))
          .use("/shop", server.handle),
      ),
  ],
  [
    "Fastify",
    async (server) => {
      const host = fastify().addHook("onRequest", (request, reply, done) =>
        server.handle(request.raw, reply.raw, done),
      );
      return (await host.ready()).server;
    },
  ],
])("it needs no set-up in %s", async (_, mount) => {
  const server = new Server(
    { session: new Session(), home: route("/", () => counter()) },
    { basePath: "/shop" },
  );
  const host = (await mount(server)).listen(0, "127.0.0.1");
  onTestFinished(async () => {
    await server.stop({ deadline: 0 });
    host.close().closeAllConnections();
  });
  await once(host, "listening");
  const page = await fetchPage(`http://127.0.0.1:${host.address().port}/shop/`);
  expect([(await wire(page)).closed.code, await counts(await polled(page))]).toEqual([404, "1"]);
});
