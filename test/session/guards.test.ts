// Transports: both
import { body, button, div, Extension, h1, input, route, Session } from "toolips";
import { describe, expect, test } from "vitest";
import { decodeMessage } from "../../src/session/socket/messages.ts";
import { gate, Journal, serveLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { fetchPage, wire } from "../support/wire.ts";

function counter() {
  let count = 0;
  return body(
    h1("count", { text: 0 }),
    button("more").on("click", (cm) => cm.setText("count", ++count)),
  );
}

describe("which pages go live", () => {
  test("a page with no callback has no script, no cookie and no memory", async () => {
    const session = new Session();
    const server = await serve({ session, home: route("/", () => body(h1({ text: "Still" }))) });
    const { html, response } = await fetchPage(server.url);
    expect(html).not.toContain("<script");
    expect(response.headers.getSetCookie()).toEqual([]);
    expect(session.pages.size).toBe(0);
  });

  test("a live page has an HttpOnly cookie, only a linked script, and no place in a shared cache", async () => {
    const server = await serve({ session: new Session(), home: route("/", counter) });
    const { html, response } = await fetchPage(server.url);
    expect(html.match(/<script[^>]*>[^<]*/g)).toEqual([
      expect.stringMatching(/^<script src="\/_toolips\/.*>$/),
    ]);
    expect(response.headers.getSetCookie()[0]).toMatch(/^toolips=[\w-]{32};.*HttpOnly; SameSite=Lax/);
    expect(response.headers.get("cache-control")).toMatch(/^private/);
  });

  test("a redirect, a failure and a HEAD request leave no page behind", async () => {
    const { url, session } = await serveLive((page, c) => {
      page.every(10, () => {});
      if (c.args.then === "fail") throw new Error("broken");
      return c.args.then === "leave" ? c.redirect("/away") : counter();
    });
    expect((await fetch(`${url}?then=leave`, { redirect: "manual" })).status).toBe(302);
    const failed = await fetch(`${url}?then=fail`);
    expect([failed.status, (await failed.text()).includes("<script")]).toEqual([500, false]);
    await fetch(url, { method: "HEAD" });
    await expect.poll(() => session.pages.size).toBe(0);
  });

  test("a callback after the first flush says to call session.page first", async () => {
    const journal = new Journal();
    const home = route("/", async (c) => {
      c.write(body(h1({ text: "Wait" })));
      await c.flush();
      c.write(button().on("click", () => {}));
    });
    const server = await serve({ session: new Session(), journal, home });
    await fetch(server.url)
      .then((response) => response.text())
      .catch(() => {});
    expect(journal.errors.map(({ code }) => code)).toEqual(["PAGE_TOO_LATE"]);
  });

  test("a Session that was not exported says so", async () => {
    const [session, journal] = [new Session(), new Journal()];
    const server = await serve({ journal, home: route("/", (c) => session.page(c) && div()) });
    await fetch(server.url);
    expect(journal.errors[0].message).toContain("export const session");
  });

  test("a wrong option is named", () => {
    expect(() => new Session({ timout: 5 })).toThrow(/Did you mean timeout/);
    expect(() => new Session({ limits: { events: 0 } })).toThrow(/limits\.events/);
    expect(() => new Session({ origins: ["app.test"] })).toThrow(/origins/);
  });
});

describe("only its visitor", () => {
  test("two visitors who change one module-level Component never see each other's change", async () => {
    const shared = div("shared", { text: "start" }).on("click", (cm) => {
      cm.setText(shared, `${cm.get(shared).text} ${cm.event.value}`).addClass(shared, cm.event.value);
    });
    const { url } = await serveLive(() => body(shared));
    const [ada, bob] = [await wire(url), await wire(url)];
    await ada.ask("shared", "click", { value: "ada" });
    expect((await bob.ask("shared", "click", { value: "bob" }))[0]).toEqual(["text", "shared", "start bob"]);
    expect((await fetchPage(url)).html).not.toMatch(/start \w|class=/);
    expect(`${shared}`).toBe('<div id="shared">start</div>');
  });

  test("two requests that await while they build get their own pages and callbacks", async () => {
    const both = gate();
    let begun = 0;
    const { url } = await serveLive(async (page, c) => {
      const own = button("who").on("click", (cm) => cm.setText("who", `${c.args.who} ${cm.page === page}`));
      // The first request waits until the second has overtaken it.
      if (++begun === 1) await both.opened;
      else c.onEnd(both.open);
      return body(own);
    });
    const clients = await Promise.all([wire(`${url}?who=ada`), wire(`${url}?who=bob`)]);
    const answers = await Promise.all(clients.map((client) => client.ask("who")));
    expect(answers.map(([[, , text]]) => text)).toEqual(["ada true", "bob true"]);
  });

  test.each([
    [
      "a wrong token",
      (page) => ({ ...page, token: page.token.replace(/^./, (first) => (first === "a" ? "b" : "a")) }),
      4403,
    ],
    ["no token", (page) => ({ ...page, token: "" }), 4403],
    ["no cookie", (page) => ({ ...page, cookie: "" }), 4403],
    ["another visitor's cookie", (page, other) => ({ ...page, cookie: other.cookie }), 4403],
    ["a foreign Origin", (page) => ({ ...page, origin: "http://elsewhere.test" }), 403],
    ["another port's Origin", (page) => ({ ...page, origin: "http://127.0.0.1:1" }), 403],
    ["the null Origin", (page) => ({ ...page, origin: "null" }), 403],
    ["no Origin", (page) => ({ ...page, origin: undefined }), 403],
  ])("a socket with %s is refused, and the page is unharmed", async (_, spoil, code) => {
    const { url } = await serveLive(counter);
    const [page, other] = [await fetchPage(url), await fetchPage(url)];
    expect((await wire(spoil(page, other))).closed.code).toBe(code);
    expect(await (await wire(page)).ask("more")).toEqual([["text", "count", "1"]]);
  });

  test("a listed origin may connect", async () => {
    const { url } = await serveLive(counter, { origins: ["https://app.test/"] });
    expect((await wire({ ...(await fetchPage(url)), origin: "https://app.test" })).live).toBe(true);
  });

  test.each([
    "not json",
    "{}",
    '["event"]',
    '["event",-1,0,"click",["more"],{},[]]',
    '["event",1,0,"click",[],{},[]]',
    '["event",1,0,"click",["more"],{"value":5},[]]',
    '["event",1,0,"click",["more"],{"__proto__":{}},[]]',
    '["event",1,0,"click",["more"],{},[["count",{"text":{}}]]]',
    '["seen","1"]',
    Buffer.from('["sync"]'),
  ])("the message %s closes its socket, and other pages go on", async (message) => {
    const { url, journal } = await serveLive(counter);
    const [bad, good] = [await wire(url), await wire(url)];
    bad.socket.send(message);
    await bad.until(() => bad.closed);
    expect(bad.closed).toEqual({ code: 4400, reason: expect.stringContaining("A message must") });
    expect(await good.ask("more")).toEqual([["text", "count", "1"]]);
    expect(journal.errors).toEqual([]);
  });

  test("fields of a later client are passed over, and its event runs", async () => {
    const { url } = await serveLive(counter);
    const client = await wire(url);
    const report = [["count", { glow: [1] }]];
    expect(await client.ask("more", "click", { tilt: 3, constructor: 1 }, report)).toEqual([
      ["text", "count", "1"],
    ]);
    const frame = JSON.stringify(["event", 1, 0, "click", ["more"], { x: 1, tilt: 3 }, report]);
    const { data, report: kept } = decodeMessage(Buffer.from(frame), false);
    expect([data, kept]).toEqual([{ x: 1 }, [["count", {}]]]);
  });

  test("a socket can fire only the callbacks that are on its page now", async () => {
    const ran = [];
    const { url } = await serveLive((_, c) =>
      body(
        c.args.admin && button("wipe").on("click", () => ran.push("wipe")),
        button("once").on("click", (cm) => ran.push("once") && cm.remove("once")),
        button("local").onClient("click", (cl) => cl.alert("hi")),
      ),
    );
    await wire(`${url}?admin=1`);
    const client = await wire(url);
    for (const [target, slot] of [["wipe"], ["local"], ["once", "constructor"], ["once"], ["once"]]) {
      await client.ask(target, slot);
    }
    expect(ran).toEqual(["once"]);
  });

  test("what the browser reports is read as text, and never becomes markup or a name", async () => {
    const { url, page } = await serveLive(() =>
      body(
        div("note"),
        input("field"),
        button("read").on("click", (cm) => cm.append("note", cm.get("note").text, `${cm.has("forged")}`)),
      ),
    );
    const report = [
      ["note", { text: '<b id="forged">', attributes: { onclick: "x" } }],
      ["forged", { value: "1" }],
    ];
    const operations = await (await wire(url)).ask("read", "click", {}, report);
    expect(operations).toEqual([["insert", "note", -1, "&lt;b id=&quot;forged&quot;&gt;false"]]);
    expect(page().core.document.mirror.root.html).not.toContain("onclick");
  });

  test("two tabs of a first visit both work, as one visitor", async () => {
    const { url, session } = await serveLive(counter);
    const [first, second] = [await fetchPage(url), await fetchPage(url)];
    const jar = new Map(`${first.cookie}; ${second.cookie}`.split("; ").map((pair) => pair.split("=")));
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const tabs = [await wire({ ...first, cookie }), await wire({ ...second, cookie })];
    expect(new Set([...session.pages.values()].map(({ visitor }) => visitor)).size).toBe(1);
    // The spare cookie has expired by the time that the first tab connects again.
    tabs[0].page.cookie = `toolips=${jar.get("toolips")}`;
    tabs[0].live = false;
    await tabs[0].connect().settled();
    for (const tab of tabs) expect(await tab.ask("more")).toEqual([["text", "count", "1"]]);
  });

  test("a second tab with the same HTML is told to load its own, and the first goes on", async () => {
    const { url } = await serveLive(counter);
    const page = await fetchPage(url);
    const first = await wire(page);
    expect((await wire(page)).closed.code).toBe(4426);
    expect(await first.ask("more")).toEqual([["text", "count", "1"]]);
  });
});

describe("logging out", () => {
  test("authorize runs at connect and before each event, with the visitor's cookies", async () => {
    const logins = new Set(["ada"]);
    const authorize = async (page) => logins.has(page.connection.cookies.login);
    const { url, session } = await serveLive(counter, { authorize });
    expect((await wire(await fetchPage(url, "login=eve"))).closed.code).toBe(4403);
    const client = await wire(await fetchPage(url, "login=ada"));
    expect(await client.ask("more")).toHaveLength(1);
    logins.clear();
    expect(await client.ask("more")).toEqual([]);
    expect([client.closed.code, session.pages.size]).toEqual([4403, 0]);
  });

  test("an authorize that throws refuses, and is logged", async () => {
    const { url, journal } = await serveLive(counter, {
      authorize: () => Promise.reject(new Error("no database")),
    });
    expect((await wire(url)).closed.code).toBe(4403);
    expect(journal.errors[0].message).toBe("no database");
  });

  test.each([
    ["a promise", new Promise(() => {})],
    // biome-ignore lint/suspicious/noThenProperty: query builders give such objects
    ["a thenable", { then() {} }],
  ])("an authorize that gives %s that never settles refuses after limits.callback", async (_, answer) => {
    const { url, journal } = await serveLive(counter, { authorize: () => answer, limits: { callback: 20 } });
    expect((await wire(url)).closed.code).toBe(4403);
    expect(journal.errors[0].message).toContain("limits.callback");
  });

  test("closeVisitor stops all of one visitor's pages and no others", async () => {
    const session = new Session();
    class Logout extends Extension {
      onRequest(c) {
        if (c.method === "POST") return session.closeVisitor(c) ?? "bye";
      }
    }
    const server = await serve({ session, logout: new Logout(), home: route("/", counter) });
    const first = await wire(server.url);
    const [second, other] = [
      await wire(await fetchPage(server.url, first.page.cookie)),
      await wire(server.url),
    ];
    await fetch(server.url, { method: "POST", headers: { cookie: first.page.cookie } });
    await Promise.all([first, second].map((client) => client.until(() => client.closed)));
    expect([first.closed.code, second.closed.code, session.pages.size]).toEqual([4403, 4403, 1]);
    expect(await other.ask("more")).toHaveLength(1);
  });
});
