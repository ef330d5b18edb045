// Transports: both
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import express from "express";
import { body, button, MemoryStore, route, Server, Session } from "toolips";
import { describe, expect, onTestFinished, test } from "vitest";
import { Journal, serveLive } from "../../support/live.ts";
import { fetchPage, wire } from "../../support/wire.ts";

async function listen(http) {
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void http.close().closeAllConnections());
  return `http://127.0.0.1:${http.address().port}`;
}

/**
 * A reverse proxy. `targets.pages` gets requests for pages and `targets.sockets` the rest. `guard` may answer a
 * request for a page itself, or change it.
 */
async function proxyTo(targets, guard = () => false) {
  const http = createServer((incoming, response) => {
    const isPage = !incoming.url.includes("/_toolips/");
    if (isPage && guard(incoming, response)) return;
    const { port } = new URL(isPage ? targets.pages : targets.sockets);
    const { method, url: path, headers } = incoming;
    const outgoing = request({ host: "127.0.0.1", port, method, path, headers, agent: false }, (answer) =>
      answer
        .on("error", () => response.destroy())
        .pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(outgoing.on("error", () => response.destroy()));
    response.on("close", () => outgoing.destroy());
  });
  http.on("upgrade", ({ url, headers }, socket) => {
    const inner = connect(Number(new URL(targets.sockets).port), "127.0.0.1");
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    inner.write(`GET ${url} HTTP/1.1\r\n${lines.join("")}\r\n`);
    for (const end of [socket, inner])
      end.on("error", () => {}).on("close", () => [socket.end(), inner.end()]);
    socket.pipe(inner).pipe(socket);
  });
  return listen(http);
}

function counter(page, who = "") {
  const state = page.state({ count: 0 });
  return body(button("more").on("click", (cm) => cm.log(`${++state.count}${who}`)));
}
const counted = async (client) => (await client.ask("more")).at(-1)[1];

/** Opens another socket for a page, as after a cut. */
async function again(client, query = {}) {
  client.socket.terminate();
  await client.until(() => client.closed);
  return client.connect(query).settled();
}

/** A token that a visitor has written for an address, which they can, since they know their own cookie. */
function tokenFor(path, cookie) {
  const claim = `0_made-up.${Buffer.from(`G${path}`).toString("base64url")}`;
  const secret = /toolips=([^;]+)/.exec(cookie)[1];
  return `${claim}.${createHmac("sha256", secret).update(claim).digest("base64url")}`;
}

describe("a browser whose address has other arguments than its token", () => {
  async function lost({ keepsState }) {
    const store = new MemoryStore();
    const build = (page, c) => (c.args.doc === "secret" ? c.redirect("/") : counter(page, c.args.doc));
    const serveOn = (store) => serveLive(build, { store, secret: "s".repeat(32) });
    const [first, second] = [await serveOn(store), await serveOn(keepsState ? store : new MemoryStore())];
    const targets = { pages: first.url, sockets: first.url };
    const client = await wire(`${await proxyTo(targets)}/?doc=a`);
    await counted(client);
    Object.assign(targets, { pages: second.url, sockets: second.url });
    return client;
  }

  test("gets a new page at that address if no state is saved", async () => {
    const client = await lost({ keepsState: false });
    await again(client, { search: "?doc=b" });
    expect(await counted(client)).toBe("1b");
  });

  test("cannot move saved state to that address", async () => {
    const client = await lost({ keepsState: true });
    await again(client, { search: "?doc=b" });
    expect(await counted(client)).toBe("2a");
  });

  test("is held to that address's guards", async () => {
    const client = await lost({ keepsState: false });
    await again(client, { search: "?doc=secret" });
    expect(client.closed).toMatchObject({ code: 4426 });
  });
});

describe("in Express", () => {
  async function mounted(store = new MemoryStore(), options = {}) {
    const session = new Session({ store, ...options });
    const journal = new Journal();
    const seen = { admin: 0, isLoggedIn: true };
    const server = new Server([
      session,
      journal,
      route("/", (c) => counter(session.page(c), ` for ${c.request.user.name}`)),
      route("/admin", (c) => ++seen.admin && counter(session.page(c))),
    ]);
    const host = express()
      .use("/admin", (_, response) => response.sendStatus(403))
      .use((incoming, response, next) => {
        if (incoming.path === "/" && !seen.isLoggedIn) return response.redirect("/login");
        incoming.user = { name: "Ada" };
        next();
      })
      .use(server.handle);
    const url = await listen(createServer(host).on("upgrade", server.upgrade));
    onTestFinished(() => server.stop({ deadline: 0 }));
    const lose = () => [...session.pages.values()].map((page) => page.core.abandon());
    return { url, seen, session, journal, lose };
  }

  describe.each([2, 1])("for a client of revision %i", (revision) => {
    test("a route that the host refuses does not run", async () => {
      const { url, seen } = await mounted();
      const page = await fetchPage(url);
      const client = await wire({ ...page, token: tokenFor("/admin", page.cookie) }, {}, { revision });
      expect([client.closed?.code, client.operations, seen.admin]).toEqual([4426, [], 0]);
    });

    test("a route has what the host's middleware has set, until the host turns the visitor away", async () => {
      const { url, seen, journal, lose } = await mounted();
      const client = await wire(url, {}, { revision });
      await client.ask("more");
      lose();
      expect(await counted(await again(client, { revision }))).toBe("2 for Ada");
      lose();
      seen.isLoggedIn = false;
      expect([(await again(client, { revision })).closed?.code, journal.errors]).toEqual([4426, []]);
    });
  });

  test("so it has when the request and the socket always reach different machines", async () => {
    const store = new MemoryStore();
    const published = [];
    store.publish = (room, text) =>
      published.push(text) && MemoryStore.prototype.publish.call(store, room, text);
    const [one, other] = [await mounted(store), await mounted(store)];
    const client = await wire(await proxyTo({ pages: one.url, sockets: other.url }));
    expect([await counted(client), one.session.pages.size, other.session.pages.size]).toEqual([
      "1 for Ada",
      0,
      1,
    ]);
    const readable = published.map((text) => text + Buffer.from(text, "base64")).join();
    expect(readable).not.toContain(/toolips=([^;]+)/.exec(client.page.cookie)[1]);
  });
});

describe("behind a proxy", () => {
  async function behind(guard, options = {}, build = (page, c) => counter(page, c.headers["x-user"])) {
    const app = await serveLive(build, options);
    const url = await proxyTo({ pages: app.url, sockets: app.url }, guard);
    return { ...app, url, lose: () => app.page().core.abandon() };
  }

  test.each([2, 1])(
    "an address that it refuses is not revived for a client of revision %i",
    async (revision) => {
      const guard = (incoming, response) => incoming.url === "/?admin" && response.writeHead(403).end();
      const { url, session } = await behind(guard);
      const page = await fetchPage(url);
      const client = await wire({ ...page, token: tokenFor("/?admin", page.cookie) }, {}, { revision });
      expect([client.closed?.code, session.pages.size]).toEqual([4426, 1]);
    },
  );

  test("a key opens no other address than the one that was fetched with it", async () => {
    const { url, session } = await behind();
    const page = await fetchPage(url);
    const forged = { ...page, token: tokenFor("/?admin", page.cookie) };
    const client = await wire(forged, { fetchInstead: `${url}/` });
    expect([client.fetched, client.closed?.code, session.pages.size]).toEqual([[409], 4426, 1]);
  });

  test("the route has the headers that it adds to a page's request", async () => {
    const { url, lose } = await behind(
      (incoming) => void Object.assign(incoming.headers, { "x-user": " Ada" }),
    );
    const client = await wire(url);
    lose();
    expect(await counted(await again(client))).toBe("1Ada");
  });

  test.each([
    ["answers 401", (response) => response.writeHead(401).end(), 4426],
    ["shows a login page", (response) => response.end("Log in"), 4426],
    ["drops the connection", (response) => response.destroy(), 4426],
    ["answers 429", (response) => response.writeHead(429).end(), 1013],
    ["answers 502", (response) => response.writeHead(502).end(), 1013],
  ])("a page whose address now %s is not revived, and keeps its record", async (_, answer, code) => {
    let isShut = false;
    const guard = (_, response) => isShut && answer(response);
    const { url, session, lose } = await behind(guard, { secret: "sixteen letters!" });
    const client = await wire(url);
    await client.ask("more");
    lose();
    isShut = true;
    expect([(await again(client)).closed?.code, session.pages.size]).toEqual([code, 0]);
    isShut = false;
    expect(await counted(await client.connect().settled())).toBe("2");
  });

  test("a page that it shows under another address is revived", async () => {
    const rewrite = (incoming, response) => {
      if (incoming.url !== "/pretty") return response.writeHead(404).end();
      incoming.url = "/?id=3";
    };
    const { url, lose } = await behind(rewrite);
    const client = await wire(`${url}/pretty`);
    await client.ask("more");
    lose();
    expect([await counted(await again(client)), client.fetched]).toEqual(["2", [404, 200]]);
  });

  test("a client of revision 1 with no record is revived only under a secret", async () => {
    const codes = [];
    for (const options of [{}, { secret: "sixteen letters!" }]) {
      const { url, lose } = await behind(undefined, options, () => body());
      const client = await wire(url, {}, { revision: 1 });
      lose();
      codes.push((await again(client, { revision: 1 })).closed?.code);
    }
    expect(codes).toEqual([4426, undefined]);
  });

  test("machines that share no Store and take turns revive a page", async () => {
    const [one, other] = [await serveLive((page) => counter(page)), await serveLive((page) => counter(page))];
    const targets = { pages: other.url, sockets: other.url };
    const turn = () =>
      void Object.assign(targets, { pages: targets.pages === one.url ? other.url : one.url });
    const url = await proxyTo(targets, turn);
    const page = await fetchPage(url);
    turn();
    const client = await wire(page);
    expect([await counted(client), client.fetched]).toEqual(["1", [204, 200]]);
  });

  test("a new socket does not wait for one whose request never comes", async () => {
    let isHeld = false;
    const { url, lose } = await behind(() => isHeld, { limits: { silence: 600_000 } });
    const client = await wire(url);
    lose();
    await client.until(() => client.closed);
    isHeld = true;
    const { socket } = client.connect();
    onTestFinished(() => socket.terminate());
    await expect.poll(() => client.asked).toBe(1);
    isHeld = false;
    expect(await counted(await client.connect().settled())).toBe("1");
  });
});

describe("a POST from another site, which brings no cookie", () => {
  async function comeBack(headers) {
    const app = await serveLive((page) => counter(page));
    app.server.routes.add(route("POST /paid", (c) => counter(app.session.page(c))));
    const earlier = await fetchPage(app.url);
    const response = await fetch(`${app.url}paid`, { method: "POST", headers });
    const token = /&quot;token&quot;:&quot;([^&]+)/.exec(await response.text())[1];
    return { earlier, token, given: response.headers.getSetCookie().map((line) => line.split(";")[0]) };
  }

  test.each([
    { "sec-fetch-site": "cross-site", origin: "https://pay.example" },
    { origin: "https://pay.example" },
    { origin: "null" },
  ])("leaves the visitor's cookie alone, and its page works (%j)", async (headers) => {
    const { earlier, token, given } = await comeBack(headers);
    expect(given).toEqual([expect.stringMatching(/^toolips\./)]);
    const paid = await wire({ ...earlier, token, cookie: `${earlier.cookie}; ${given}` });
    expect([await counted(paid), await counted(await wire(earlier))]).toEqual(["1", "1"]);
  });
});
