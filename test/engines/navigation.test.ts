import {
  a,
  button,
  clientScript,
  div,
  Extension,
  h1,
  html,
  htmlDocument,
  input,
  p,
  route,
  Session,
  style,
} from "toolips";
import { expect, test } from "vitest";
import { gate, Journal, untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";

const link = (id, href, props = {}) => a({ id, href, text: id, "data-toolips-navigate": true, ...props });
const file = (type, text) => () => new Response(text, { headers: { "content-type": type } });

inEachEngine((open, engine) => {
  /** Serves a live page at /NAME for each entry of `pages`, and opens the first. */
  async function site(pages, { first = [], routes = [], basePath = "", policy = "script-src 'self'" } = {}) {
    const session = new Session();
    const journal = new Journal();
    const live = Object.entries(pages).map(([name, build]) =>
      route(`/${name}`, async (c) => {
        if (policy) c.setHeader("content-security-policy", policy);
        const page = session.page(c);
        let count = 0;
        const { head, lang, content } = (await build(c, page)) ?? {};
        const counter = button("count", "0").on("click", (cm) => cm.setText("count", ++count));
        return htmlDocument({ title: name, head, lang }, h1({ text: name }), counter, content);
      }),
    );
    const server = await serve({ first, session, journal, live, routes }, { basePath });
    const tab = await open(`${server.url}/${Object.keys(pages)[0]}`);
    await untilLive(tab);
    await tab.evaluate("window.kept = true");
    return {
      tab,
      server,
      paths: () => [...session.pages.values()].map(({ url }) => url.pathname),
      isKept: () => tab.evaluate("window.kept === true"),
      async at(name) {
        await tab.waitForSelector(
          `html[data-toolips=live]:not([data-toolips-navigating]) h1:text-is("${name}")`,
        );
        expect(await tab.title()).toBe(name);
      },
    };
  }

  test("a link, cm.navigate, Back and Forward swap live pages and free the old one, under basePath", async () => {
    const { tab, at, paths, isKept, server } = await site(
      {
        one: (c) => ({ content: link("two", c.href("/two?q=1")) }),
        two: () => ({ lang: "fr", content: button("on", "On").on("click", (cm) => cm.navigate("/three")) }),
        three: () => ({
          content: button("on", "On").on("click", (cm) => cm.navigate("four", { replace: true })),
        }),
        four: () => ({ content: input("name", { autofocus: true }) }),
      },
      { basePath: "/app" },
    );
    await tab.click("#count");
    await tab.click("#two");
    await at("two");
    expect(await tab.url()).toBe(`${server.url}/two?q=1`);
    expect(await tab.evaluate("[document.documentElement.lang, document.activeElement.localName]")).toEqual([
      "fr",
      "h1",
    ]);
    await tab.click("#count");
    await tab.waitForSelector("#count:text('1')");
    await expect.poll(paths).toEqual(["/app/two"]);
    await tab.click("#on");
    await at("three");
    await tab.click("#on");
    await at("four");
    expect(await tab.evaluate("document.activeElement.id")).toBe("name");
    for (const [step, name] of [
      [-1, "two"],
      [-1, "one"],
      [2, "four"],
    ]) {
      await tab.evaluate(`history.go(${step})`);
      await at(name);
    }
    await expect.poll(paths).toEqual(["/app/four"]);
    expect([await isKept(), await tab.problems()]).toEqual([true, []]);
  });

  test("scroll goes to the top or the fragment, and comes back with Back and Forward, after a reload too", async () => {
    const tall = (...links) => ({
      content: [
        div(links).style({ position: "fixed", top: 0, right: "40px" }),
        p("middle", "Middle").style({ position: "absolute", top: "2000px", margin: 0 }),
        div().style({ height: "5000px" }),
      ],
    });
    const { tab, at } = await site({
      one: () => tall(link("two", "/two"), link("deep", "/two#middle")),
      two: () => tall(link("jump", "#middle")),
    });
    const scrolled = (top) => expect.poll(() => tab.evaluate("scrollY")).toBe(top);
    const scroll = (top) =>
      tab.evaluate(`new Promise((done) => { onscroll = () => done(); scrollTo(0, ${top}); })`);
    const go = async (step, name, top) => {
      await tab.evaluate(`history.go(${step})`);
      await at(name);
      await scrolled(top);
    };
    await scroll(700);
    await tab.click("#two");
    await at("two");
    await scrolled(0);
    await scroll(300);
    await tab.click("#count");
    await scroll(300);
    await tab.click("#jump");
    await scrolled(2000);
    await go(-1, "two", 300);
    await expect.poll(() => tab.textContent("#count")).toBe("1");
    await go(-1, "one", 700);
    await go(2, "two", 2000);
    await go(-2, "one", 700);
    await tab.click("#deep");
    await at("two");
    await scrolled(2000);
    expect(await tab.textContent(":target")).toBe("Middle");
    await scroll(1200);
    await tab.reload();
    await scrolled(1200);
    await tab.waitForFunction("history.scrollRestoration === 'manual'");
    await go(-1, "one", 700);
  });

  test("the head is merged: shared parts stay, sheets load first, and scripts run in order", async () => {
    const shared = html`<link rel="stylesheet" href="/shared.css" /><script src="/shared.js"></script>`;
    const { tab, at } = await site(
      {
        one: () => ({
          head: [shared, html`<meta name="description" content="one" />`, style("h1", { marginLeft: "9px" })],
          content: link("two", "/two"),
        }),
        two: () => ({
          head: [
            shared,
            html`<link rel="stylesheet" href="/two.css" /><script defer src="/late.js"></script>`,
          ],
          content: [
            html`<script src="/two.js"></script><script>log.push(getComputedStyle(document.body).color)</script>
            <noscript><p id="fallback">No scripts</p></noscript>`,
            clientScript((cl) => cl.emit("app:ready")),
          ],
        }),
      },
      {
        policy: "",
        routes: [
          route("/shared.css", file("text/css", "body { color: red; padding: 3px }")),
          route("/two.css", file("text/css", "body { color: green }")),
          route("/two.js", file("text/javascript", "log.push('two')")),
          route("/late.js", file("text/javascript", "log.push('late')")),
          route(
            "/shared.js",
            file(
              "text/javascript",
              `const log = ["shared"];
            for (const type of ["toolips:leave", "app:ready", "toolips:navigated"])
              addEventListener(type, () => log.push(type));`,
            ),
          ),
        ],
      },
    );
    await tab.evaluate(`document.head.append(Object.assign(document.createElement("style"), { id: "foreign" }));
    window.sheet = document.querySelector("link").sheet`);
    await tab.click("#two");
    await at("two");
    await expect
      .poll(() => tab.evaluate("log"))
      .toEqual([
        "shared",
        "toolips:leave",
        "two",
        "rgb(0, 128, 0)",
        "late",
        "app:ready",
        "toolips:navigated",
      ]);
    expect(await tab.evaluate("sheet === document.querySelector('link').sheet")).toBe(true);
    expect(
      await tab.evaluate(
        '[...document.querySelectorAll("#foreign, #fallback, [name=description]")].map(({ id }) => id)',
      ),
    ).toEqual(["foreign"]);
    expect(await tab.evaluate("getComputedStyle(document.querySelector('h1')).marginLeft")).toBe("0px");
    await tab.goBack();
    await at("one");
    expect(await tab.evaluate("getComputedStyle(document.body).color")).toBe("rgb(255, 0, 0)");
    expect(await tab.problems()).toEqual([]);
  });

  test("a debounced input reaches its own page before the next route runs", async () => {
    const log = [];
    const draft = (name) =>
      input("draft").on("input", (cm) => log.push(`${name}:${cm.event.value}`), { debounce: 60_000 });
    const { tab, at } = await site({
      one: () => ({ content: [draft("one"), link("two", "/two")] }),
      two: () => log.push("route") && { content: draft("two") },
    });
    await tab.fill("#draft", "unsent");
    await tab.click("#two");
    await at("two");
    expect([log, await tab.inputValue("#draft")]).toEqual([["one:unsent", "route"], ""]);
  });

  test("the old page's client timers and listeners end, and the new page's own fire once", async () => {
    const keys = [];
    const { tab, at } = await site({
      one: (_, page) => {
        const spoil = (cl) => cl.setTitle("spoilt");
        page.bind("k", () => keys.push("one")).bindClient("j", spoil);
        page.onClient("click", (cl) =>
          cl.every(50_000, spoil).after(50_000, spoil).sleep(50_000).setTitle("spoilt"),
        );
        return { head: clientScript((cl) => cl.bind("j", spoil)), content: link("two", "/two") };
      },
      two: (_, page) => void page.bind("k", () => keys.push("two")),
    });
    // The long timers are gathered, to be fired by hand.
    await tab.evaluate(`window.due = [];
    for (const name of ["setTimeout", "setInterval"]) {
      const real = window[name];
      window[name] = (callback, delay) => (delay === 50_000 && due.push(callback), real(callback, delay));
    }`);
    await tab.click("#two");
    await at("two");
    await tab.keyboard.type("jk");
    await expect.poll(() => keys).toEqual(["two"]);
    expect(await tab.evaluate("due.map((fire) => fire()).length")).toBe(3);
    expect(await tab.title()).toBe("two");
  });

  test("a redirect is followed, so a login check cannot be skipped", async () => {
    const { tab, at, server, isKept } = await site(
      { one: () => ({ content: link("secret", "/secret#part") }), login: () => {} },
      { routes: [route("/secret", (c) => c.redirect("/login"))] },
    );
    await tab.click("#secret");
    await at("login");
    expect([await tab.url(), await isKept()]).toEqual([`${server.url}/login#part`, true]);
    await tab.goBack();
    await at("one");
  });

  test("what cannot be swapped in is loaded as any link would be", async () => {
    const other = await serve({ home: route("/", () => "elsewhere") });
    const targets = {
      "/plain": "not live",
      "/data": '"json":true',
      "/missing": "404",
      "/broken": "500",
      "/away": "elsewhere",
      [other.url]: "elsewhere",
      "/nonce": "nonce",
      "/based": "based",
    };
    const { tab, at, server, isKept } = await site(
      {
        one: () => ({ content: Object.keys(targets).map((href, index) => link(`to${index}`, href)) }),
        nonce: (c) => c.setHeader("content-security-policy", "script-src 'self' 'nonce-abc'"),
        based: () => ({ head: html`<base href="/deep/" />` }),
      },
      {
        routes: [
          route("/plain", () => htmlDocument({}, p({ text: "not live" }))),
          route("/data", () => ({ json: true })),
          route("/broken", () => Promise.reject(new Error("No."))),
          route("/away", (c) => c.redirect(other.url)),
        ],
      },
    );
    for (const [index, text] of Object.values(targets).entries()) {
      await tab.evaluate("window.kept = true");
      await tab.leave(() => tab.click(`#to${index}`));
      expect(await tab.textContent("body")).toContain(text);
      expect(await isKept()).toBe(false);
      await tab.goBack();
      await at("one");
      expect(await tab.url()).toBe(`${server.url}/one`);
    }
  });

  test("modified clicks, targets, downloads and prevented clicks are left alone", async () => {
    const { tab } = await site({
      one: () => ({
        content: [
          link("plain", "/two"),
          link("blank", "/two", { target: "_blank" }),
          link("save", "/two", { download: "two.html" }),
          link("out", "/two", { "data-toolips-navigate": "false" }),
          link("stopped", "/two").onClient("click", () => {}, { preventDefault: true }),
        ],
      }),
    });
    const taken = await tab.evaluate(() => {
      const prevented = [];
      addEventListener("click", (event) => prevented.push(event.defaultPrevented) && event.preventDefault());
      const click = (id, more) =>
        document
          .getElementById(id)
          .dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, ...more }));
      for (const key of ["ctrlKey", "metaKey", "shiftKey", "altKey", "button"]) click("plain", { [key]: 1 });
      for (const id of ["blank", "save", "out", "stopped"]) click(id);
      return [prevented.filter(Boolean).length, document.scripts.length];
    });
    expect(taken).toEqual([1, 1]);
  });

  test("of two quick navigations the later wins, and only it enters the history", async () => {
    const [asked, slow, undone] = [gate(), gate(), gate()];
    let visits = 0;
    const { tab, at } = await site({
      one: () => ({ content: [link("slow", "/slow"), link("fast", "/fast")] }),
      slow: () => asked.open() ?? slow.opened,
      fast: () => ++visits > 1 && undone.opened,
    });
    await tab.click("#slow");
    await asked.opened;
    await tab.waitForSelector("html[data-toolips-navigating]");
    await tab.click("#fast");
    await at("fast");
    slow.open();
    await tab.goBack();
    await at("one");
    // Forward is undone by Back while its page is still on its way.
    for (const step of [1, -1]) {
      await tab.evaluate(`new Promise((done) => { onpopstate = () => done(); history.go(${step}); })`);
    }
    undone.open();
    await tab.click("#count");
    await tab.waitForSelector("#count:text('1')");
    await at("one");
  });

  test("confirmRedirects asks before a link and before Back, and a refusal leaves the page live", async () => {
    const { tab, at, server } = await site({
      one: () => ({ content: link("two", "/two") }),
      two: () => ({ content: [link("one", "/one"), clientScript((cl) => cl.confirmRedirects())] }),
    });
    const answer = async (how, action) => {
      const { length } = await tab.dialogs();
      tab.acceptsDialogs = how === "accept";
      await action();
      await expect.poll(tab.dialogs).toHaveLength(length + 1);
    };
    await tab.click("#two");
    await at("two");
    // Under a driver, WebKit leaves without asking.
    if (engine !== "webkit") await answer("dismiss", () => tab.click("#one"));
    await answer("dismiss", () => tab.evaluate("history.back()"));
    await expect.poll(() => tab.evaluate("location.href")).toBe(`${server.url}/two`);
    await tab.click("#count");
    await tab.waitForSelector("#count:text('1')");
    await answer("accept", () => tab.evaluate("history.back()"));
    await at("one");
    await tab.click("#two");
    await at("two");
  });

  test("a module is served only to its own release, and without it a link still works", async () => {
    let isDown = false;
    class Outage extends Extension {
      onRequest(c) {
        if (isDown && c.path.endsWith(".navigation.js")) return new Response(null, { status: 503 });
      }
    }
    const { tab, at, server, isKept } = await site(
      {
        one: () => ({ content: link("two", "/two") }),
        two: () => {},
      },
      { first: [new Outage()] },
    );
    const client = await tab.evaluate("document.scripts[0].src");
    const module = await fetch(client.replace(/js$/, "navigation.js"));
    expect(module.headers.get("cache-control")).toContain("immutable");
    expect((await fetch(`${server.url}/_toolips/live-0.navigation.js`)).status).toBe(404);
    isDown = true;
    await tab.click("#two");
    await at("two");
    expect(await isKept()).toBe(false);
  });

  test("setArgs changes the address in place, and Back returns to it", async () => {
    const urls = [];
    const { tab, at, server, isKept } = await site(
      {
        one: (c) => ({
          content: [
            input("q", { value: c.args.q }).on("input", (cm) => {
              cm.setArgs({ q: cm.event.value, gone: null, page: 2 });
              urls.push(cm.page.url.search);
            }),
            link("two", c.href("/two")),
          ],
        }),
        two: () => ({}),
      },
      { basePath: "/shop" },
    );
    await tab.goto(`${server.url}/one?gone=1&stays=1#top`);
    await tab.evaluate("window.kept = true");
    const entries = await tab.evaluate("history.length");
    await tab.fill("#q", "a&b #é");
    const search = "?stays=1&q=a%26b+%23%C3%A9&page=2";
    await expect.poll(() => tab.url()).toBe(`${server.url}/one${search}#top`);
    expect(urls).toEqual([search]);
    expect(await tab.evaluate("[history.length, document.activeElement.id]")).toEqual([entries, "q"]);
    await tab.click("#two");
    await at("two");
    await tab.goBack();
    await at("one");
    expect(await tab.inputValue("#q")).toBe("a&b #é");
    expect(await isKept()).toBe(true);
  });
});
