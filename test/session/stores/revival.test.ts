// Transports: both
import { createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { body, button, HttpError, input, MemoryStore, output, route, Session } from "toolips";
import { describe, expect, test } from "vitest";
import { readRecord, writeRecord } from "../../../src/session/stores/record.ts";
import { useBrowser } from "../../support/browser.ts";
import { gate, serveLive, untilLive } from "../../support/live.ts";
import { relay } from "../../support/relay.ts";
import { transport } from "../../support/transport.ts";
import { fetchPage, wire } from "../../support/wire.ts";

const open = useBrowser();
const VERSION_1 = readFileSync(new URL("../fixtures/record-v1.json", import.meta.url), "utf8");
/** The cookie of the visitor in that record. */
const COOKIE = "toolips=0123456789abcdefghijklmnopqrstuv";

function counter(page) {
  const state = page.state({ count: 0 });
  return body(
    output("count", { text: `${state.count}` }),
    input("draft"),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
    button("show").on("click", (cm) => cm.log(JSON.stringify(state))),
  );
}

/** Two servers behind one address, which leads to the first until `move` is called. */
async function twoServers(build = counter, { next = build, nextOptions = {}, ...options } = {}) {
  const store = new MemoryStore();
  const one = await serveLive(build, { store, ...options });
  const other = await serveLive(next, { store, ...options, ...nextOptions });
  const front = await relay(one.url);
  const move = (to = other) => {
    front.targets = [to.url];
    front.cut();
    // Polls would reach the old server through the Store.
    if (transport === "http")
      for (const { session } of [one, other])
        for (const { core } of session.pages.values()) core.outbox.socket?.terminate();
  };
  /** Moves a client that does not reconnect by itself, and gives it once it is welcomed or refused. */
  const carry = async (client, query = {}, to = other) => {
    move(to);
    await client.until(() => client.closed);
    return client.connect(query).settled();
  };
  return { store, one, other, front, move, carry, url: `${front.url}/` };
}

const stateOf = async (client) =>
  JSON.parse((await client.ask("show")).findLast(([kind]) => kind === "log")[1]);

/** A token as a visitor can make one, since they know their own cookie. */
function selfSigned(key, place, cookie) {
  const secret = /toolips=([^;]+)/.exec(cookie)[1];
  return `${key}.${place}.${createHmac("sha256", secret).update(`${key}.${place}`).digest("base64url")}`;
}

describe("revival", () => {
  test("waits for what holds it, for the turn that this asks for, and for what that turn adds", async () => {
    const later = (page, text, then) =>
      page.core.holdRevival(
        new Promise((resolve) => setTimeout(resolve, 20)).then(() => {
          void page.update((cm) => {
            cm.setText("count", text);
            then?.();
          });
        }),
      );
    const next = (page) => {
      page.core.holdRevival(Promise.reject(new Error("Its owner reports this.")));
      later(page, "first", () => later(page, "second"));
      return counter(page);
    };
    const { carry, url } = await twoServers(counter, { next });
    const client = await carry(await wire(url));
    await client.until(() => client.operations.length > 0);
    expect(JSON.stringify(client.operations.find(([kind]) => kind === "sync"))).toContain("second");
  });

  test("waits no longer than limits.revival", async () => {
    const next = (page) => {
      page.core.holdRevival(gate().opened);
      return counter(page);
    };
    const { carry, url } = await twoServers(counter, { next, limits: { revival: 30 } });
    expect(await stateOf(await carry(await wire(url)))).toEqual({ count: 0 });
  });

  test("runs the route as a GET with the saved state and the present request, and ends the old page", async () => {
    const requests = [];
    const { one, other, carry, url } = await twoServers((page, c) => {
      requests.push([c.method, c.url.search, c.cookies.theme]);
      return counter(page);
    });
    const client = await wire(`${url}?q=%C3%A9`);
    const { id } = one.page();
    await client.ask("more");
    client.page.cookie += "; theme=dark";
    await carry(client);
    expect(await stateOf(client)).toEqual({ count: 1 });
    expect(client.operations.find(([kind]) => kind === "sync")[1]).toContain('id="count">1<');
    expect(requests).toEqual([
      ["GET", "?q=%C3%A9", undefined],
      ["GET", "?q=%C3%A9", "dark"],
    ]);
    expect([one.session.pages.size, other.page().id]).toEqual([0, id]);
  });

  test("counts an event once, whether its answer or the event itself was lost", async () => {
    const { one, front, carry, url } = await twoServers();
    const client = await wire(url);
    const releaseDown = front.hold("down");
    client.fire("more");
    await expect.poll(() => one.page().core.outbox.done).toBe(1);
    const releaseUp = front.hold("up");
    client.fire("more");
    front.cut();
    releaseUp();
    releaseDown();
    expect(await stateOf(await carry(client))).toEqual({ count: 2 });
  });

  test("shuts out a stale process that finishes a callback later", async () => {
    const [begun, held] = [gate(), gate()];
    const slow = (page) => {
      const state = page.state({ count: 0 });
      const add = async () => {
        begun.open();
        await held.opened;
        state.count += 100;
      };
      return body(button("more").on("click", add));
    };
    const { store, one, other, front, url } = await twoServers(slow, { next: counter });
    const client = await wire(url);
    client.fire("more");
    await begun.opened;
    // The first process is not heard, as when it is frozen. Otherwise the second would wait for its callback.
    store.publish = () => {};
    front.targets = [other.url];
    front.cutClients();
    await client.until(() => client.closed);
    expect(await stateOf(await client.connect().settled())).toEqual({ count: 1 });
    held.open();
    await expect.poll(() => one.session.pages.size).toBe(0);
    expect(readRecord(await store.load(other.page().id)).state).toEqual({ count: 1 });
  });

  test("gives a key that the new code adds its initial value", async () => {
    const next = (page) => page.state({ count: 50, step: 2 }) && counter(page);
    const { carry, url } = await twoServers(counter, { next });
    const client = await wire(url);
    await client.ask("more");
    expect(await stateOf(await carry(client))).toEqual({ count: 1, step: 2 });
  });

  test("with no record, starts over and repeats no event that may have run", async () => {
    const { front, carry, url } = await twoServers(counter, { nextOptions: { store: new MemoryStore() } });
    const client = await wire(url);
    const release = front.hold("down");
    client.fire("more");
    front.cut();
    release();
    await client.until(() => client.closed);
    client.fire("more");
    expect(await stateOf(await carry(client))).toEqual({ count: 1 });
  });

  test.each([
    ["redirects", (_, c) => c.redirect("/login"), 4426],
    ["refuses", () => Promise.reject(new HttpError(403)), 4426],
    ["fails", () => Promise.reject(new Error("The database is away")), 1013],
  ])("keeps the record and no page when the route now %s", async (_, next, code) => {
    const { store, one, other, carry, url } = await twoServers(counter, { next });
    const client = await wire(url);
    const { id } = one.page();
    await client.ask("more");
    expect((await carry(client)).closed.code).toBe(code);
    expect([other.session.pages.size, readRecord(await store.load(id)).state]).toEqual([0, { count: 1 }]);
  });

  test("never replays a POST", async () => {
    const { one, other, carry, url } = await twoServers();
    let posts = 0;
    for (const { server, session } of [one, other])
      server.routes.add(route("POST /pay", (c) => ++posts && counter(session.page(c))));
    const page = await fetchPage(url, COOKIE);
    const html = await (await fetch(`${url}pay`, { method: "POST", headers: { cookie: COOKIE } })).text();
    const client = await wire({ ...page, token: /&quot;token&quot;:&quot;([^&]+)/.exec(html)[1] });
    expect([client.live, (await carry(client)).closed.code, posts]).toEqual([true, 4426, 1]);
  });

  test("asks authorize", async () => {
    const { other, carry, url } = await twoServers(counter, { nextOptions: { authorize: () => false } });
    expect([(await carry(await wire(url))).closed.code, other.session.pages.size]).toEqual([4403, 0]);
  });

  test("tells a client of another protocol version to reload", async () => {
    const { carry, url } = await twoServers();
    expect((await carry(await wire(url), { version: 999 })).closed.code).toBe(4426);
  });
});

describe("who may revive a page", () => {
  test("not another visitor's cookie, even with the token signed anew", async () => {
    const { one, other, front, url } = await twoServers();
    const owner = await wire(url);
    await owner.ask("more");
    const { cookie } = await fetchPage(one.url);
    front.targets = [other.url];
    const [key, place] = owner.page.token.split(".");
    for (const token of [owner.page.token, selfSigned(key, place, cookie)]) {
      const stranger = await wire({ ...owner.page, token, cookie }, {}, { tab: owner.hello.tab });
      expect(stranger.closed.code).toBe(4403);
    }
    expect([other.session.pages.size, await stateOf(owner)]).toEqual([0, { count: 1 }]);
  });

  test("not a token that names a page it was not issued for", async () => {
    const { one, other, front, url } = await twoServers();
    const owner = await wire(await fetchPage(`${url}?mine`, COOKIE));
    const { id } = one.page();
    await owner.ask("more");
    const second = await fetchPage(`${one.url}?second`, COOKIE);
    front.targets = [other.url];
    const [key, place] = owner.page.token.split(".");
    const [, otherPlace, otherSignature] = second.token.split(".");
    const tryToken = (token) => wire({ ...owner.page, token }, {}, { tab: owner.hello.tab });
    expect((await tryToken(`${key}.${otherPlace}.${otherSignature}`)).closed.code).toBe(4403);

    // Signed with the right cookie, these are new pages: they get neither the id nor the state.
    for (const token of [selfSigned(id, place, COOKIE), selfSigned(key, otherPlace, COOKIE)])
      expect(await stateOf(await tryToken(token))).toEqual({ count: 0 });
    expect([other.session.pages.has(id), await stateOf(owner)]).toEqual([false, { count: 1 }]);
  });

  test("with a secret, only a page that the app served", async () => {
    const { other, carry, url } = await twoServers(counter, { secret: "sixteen letters!" });
    const client = await wire(url);
    await client.ask("more");
    expect(await stateOf(await carry(client))).toEqual({ count: 1 });
    const place = Buffer.from("G/?unserved").toString("base64url");
    for (const key of [client.page.token.split(".")[0], "short"]) {
      const token = selfSigned(key, place, client.page.cookie);
      expect((await wire({ ...client.page, token })).closed.code).toBe(4426);
    }
    expect(other.session.pages.size).toBe(1);
    expect(() => new Session({ secret: "hunter2" })).toThrow(/^The option secret must be(?!.*hunter2)/);
  });

  test("not a second tab", async () => {
    const { carry, url } = await twoServers();
    expect((await carry(await wire(url), { tab: "another" })).closed.code).toBe(4426);
  });
});

test("closeVisitor closes a page in another process, and its record goes", async () => {
  const { store, one, other, url } = await twoServers();
  const client = await wire(url);
  const { id, visitor } = one.page();
  other.session.closeVisitor(visitor);
  await client.until(() => client.closed);
  expect([client.closed.code, await store.load(id)]).toEqual([4403, undefined]);
});

describe("stored records", () => {
  async function reviveFrom(record) {
    const { store, one, other, move, url } = await twoServers();
    const page = await fetchPage(url, COOKIE);
    const { id } = one.page();
    store.save(id, "earlier", record, 60_000);
    move();
    return { store, id, other, client: await wire(page, {}, { tab: "fixturetab" }) };
  }

  test("one of version 1 revives its page, and is what this release writes", async () => {
    const { client, other } = await reviveFrom(VERSION_1);
    const { visitor, tab, event, state } = JSON.parse(VERSION_1);
    expect(client.messages[0]).toMatchObject(["welcome", { done: 7 }]);
    expect(other.page().state({})).toEqual({ count: 41, tags: ["naïve", "<b>"], user: { name: null } });
    expect(JSON.parse(writeRecord(visitor, tab, event, JSON.stringify(state)))).toEqual(
      JSON.parse(VERSION_1),
    );
  });

  test.each([
    [
      JSON.stringify({ ...JSON.parse(VERSION_1), version: 3 }),
      /format version 3, and this release reads versions 1 and 2/,
    ],
    [JSON.stringify({ ...JSON.parse(VERSION_1), state: "text" }), /lacks its visitor, tab, event or state/],
    ["{ cut off", /format version undefined/],
  ])("one that this release cannot read is refused and left untouched (%#)", async (record, message) => {
    const { store, id, other, client } = await reviveFrom(record);
    expect(client.closed.code).toBe(4426);
    expect(other.journal.errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
    expect([await store.load(id), store.save(id, "earlier", record, 1000)]).toEqual([record, true]);
  });

  test("a page that is left takes its record with it", async () => {
    const { store, one, url } = await twoServers();
    const client = await wire(url);
    const { id } = one.page();
    expect(await store.load(id)).toBeDefined();
    client.close(4000);
    await expect.poll(() => store.load(id)).toBeUndefined();
  });
});

describe("page.state", () => {
  test.each([
    [new Date(0), /page\.state\.cart\.items\[1\] is an instance of Date, which is not JSON/],
    [() => {}, /page\.state\.cart\.items\[1\] is a function/],
    [Number.NaN, /page\.state\.cart\.items\[1\] is NaN/],
    ["x".repeat(2000), /past limits\.state, which is 1000\. Its largest key is "cart"/],
  ])("that cannot be saved is an error that names the key, and is put back (%#)", async (value, message) => {
    const build = (page) => {
      const { cart } = page.state({ cart: { items: [1] } });
      return counter(page).push(button("spoil").on("click", () => cart.items.push(value)));
    };
    const { url, journal } = await serveLive(build, { limits: { state: 1000 } });
    const client = await wire(url);
    await client.ask("spoil");
    expect(journal.errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
    expect(await stateOf(client)).toEqual({ cart: { items: [1] }, count: 0 });
  });

  test("shares nothing between pages that start from one object", async () => {
    const initial = { seen: [] };
    const { url } = await serveLive((page) => page.state(initial).seen.push(1) && counter(page));
    await wire(url);
    expect([(await stateOf(await wire(url))).seen, initial.seen]).toEqual([[1], []]);
  });
});

describe("in a browser", () => {
  test("a page with no record keeps its draft, and its route sees the visitor's language", async () => {
    const languages = [];
    const build = (page, c) => languages.push(c.headers["accept-language"]) && counter(page);
    const { move, url } = await twoServers(build, { nextOptions: { store: new MemoryStore() } });
    const tab = await open(url, { locale: "de-CH" });
    await tab.click("#more");
    await expect.poll(() => tab.textContent("#count")).toBe("1");
    await tab.fill("#draft", "half a tho");
    move();
    await expect.poll(() => tab.textContent("#count")).toBe("0");
    expect(await tab.inputValue("#draft")).toBe("half a tho");
    expect(languages).toEqual([expect.any(String), expect.any(String)]);
  });

  test("the page follows a route that now redirects", async () => {
    const { other, move, url } = await twoServers(counter, { next: (_, c) => c.redirect("/login") });
    other.server.routes.add(route("/login", () => body("login", { text: "Log in" })));
    const tab = await open(url);
    await untilLive(tab);
    move();
    await tab.waitForURL("**/login");
    expect(await tab.textContent("#login")).toBe("Log in");
  });

  test("a client of another protocol version reloads once", async () => {
    let views = 0;
    const { url } = await serveLive((page) => ++views && counter(page));
    const tab = await open();
    await tab.addInitScript(() => {
      document.addEventListener("toolips:error", ({ detail }) =>
        Object.assign(window, { lost: detail.code }),
      );
      const { fetch } = window;
      window.fetch = (url, options) => fetch(url.replace(/version=\d+/, "version=999"), options);
      window.WebSocket = class extends WebSocket {
        constructor(url) {
          super(`${url}`.replace(/version=\d+/, "version=999"));
        }
      };
    });
    await tab.goto(url, { waitUntil: "commit" });
    await expect.poll(() => tab.evaluate(() => window.lost).catch(() => {})).toBe("PAGE_LOST");
    expect(views).toBe(2);
  });
});
