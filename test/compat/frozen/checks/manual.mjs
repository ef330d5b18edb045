// What each sample of the manual did at the release. A check gets the function that imports its sample.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as toolips from "toolips";
import { ask, logs, open, serve, supply } from "./tools.mjs";

const { body, render, route, Session } = toolips;
const livePage = (component) => open({ session: new Session(), home: route("/", () => body(component)) });
const post = (server, path, body) => ask(server, path, { method: "POST", body });

/** For a sample that shows nothing of what it makes, or would need a fixed port to be started. */
const runs = (load) => load();

async function counts(load) {
  const tab = await open(await load());
  await tab.click("button");
  await tab.click("button");
  equal(tab.text("count"), "2");
}

export const manual = {
  "readme-1": counts,

  async "client-callbacks-1"(load) {
    await load();
    const tab = await open({ files: toolips.mount("/hello", "hello.html") }, "/hello");
    await tab.fill("who", "Ada");
    equal(tab.text("greeting"), "Hello, Ada");
  },
  "client-callbacks-2": runs,

  async "components-1"(load) {
    await load();
    match(logs[0], /^<!doctype html>.*<title>Posts<\/title>/s);
    ok(logs[0].includes('<h1>Posts</h1><ul id="posts"><li><a href="/posts/1">Fish &amp; chips</a></li></ul>'));
  },
  "components-2": runs,
  "components-3": runs,

  "deploying-1": counts,
  async "deploying-3"(load) {
    const sent = [];
    (await load()).default({ onMessage: (listener) => listener(), send: (ticket) => sent.push(ticket) });
    deepEqual(sent, [1]);
  },

  async "extensions-1"(load) {
    supply("manual/public/note.txt", "A note");
    supply("assets/icon.ico", "An icon");
    const server = await serve(await load());
    deepEqual(await ask(server, "/public/note.txt"), [200, "A note"]);
    deepEqual(await ask(server, "/favicon.ico"), [200, "An icon"]);
  },
  async "extensions-2"(load) {
    deepEqual(await post(await serve(await load()), "/orders?item=tea"), [204, ""]);
  },
  async "extensions-3"(load) {
    const server = await serve({ ...(await load()), home: route("/", "tea ".repeat(1000)) });
    const response = await fetch(server.url, { headers: { "accept-encoding": "gzip" } });
    deepEqual([response.headers.get("content-encoding"), (await response.text()).length], ["gzip", 4000]);
  },
  "extensions-4": runs,
  "extensions-5": runs,
  async "extensions-6"(load) {
    supply("manual/work.ts", "export const nthPrime = (n: number) => -n;");
    deepEqual(await ask(await serve(await load()), "/primes"), [200, '{"one":-100000,"many":[-10,-100,-1000]}']);
  },
  async "extensions-7"(load) {
    supply("manual/shop.ts", "/** Brews a pot. */\nexport function brew(): void {}");
    const server = await serve(await load());
    match((await ask(server, "/docs/shop"))[1], /brew/);
    match((await ask(server, "/docs/toolips"))[1], /htmlDocument/);
  },
  async "extensions-8"(load) {
    const { maintenance } = await load();
    const server = await serve({ maintenance, home: route("/", "Open") });
    deepEqual(await ask(server, "/"), [200, "Open"]);
    maintenance.closed = true;
    const { status, headers } = await fetch(server.url);
    deepEqual([status, headers.get("retry-after")], [503, "60"]);
  },

  async "interpolation-1"(load) {
    supply("pages/home.html", "<p>${user.name} at $ip</p>$rename");
    const tab = await open(await load());
    deepEqual([tab.text("p"), tab.text("rename")], ["Ada at 127.0.0.1", "Rename"]);
  },
  "interpolation-2": runs,
  async "interpolation-3"(load) {
    await load();
    supply("row.csv", "$name");
    const row = new toolips.File("row.csv").interpolate({ name: 'a"b' });
    equal(render(row), "<pre>&quot;a&quot;&quot;b&quot;</pre>");
  },
  "interpolation-4": runs,
  "interpolation-5": runs,

  "live-pages-1": counts,
  async "live-pages-2"(load) {
    const tab = await livePage((await load()).editor);
    await tab.fill("amount", "0");
    await tab.click("button");
    deepEqual([tab.text("note"), tab.attribute("amount", "aria-invalid")], ["Order at least one.", "true"]);
    await tab.fill("amount", "3");
    await tab.click("button");
    equal(tab.text("note"), "Ordered 3.");
  },
  async "live-pages-3"(load) {
    const tab = await open(await load());
    await tab.click("li:nth-child(2) button");
    deepEqual(tab.texts("li"), ["figEat", "pearEat"]);
  },
  async "live-pages-4"(load) {
    const tab = await open(await load());
    await tab.until(() => match(tab.text("time"), /\d/));
    await tab.press("Escape");
  },
  async "live-pages-5"(load) {
    const tab = await livePage((await load()).map);
    const heard = [];
    tab.element("map").addEventListener("map:markers", ({ detail }) => heard.push(JSON.stringify(detail)));
    await tab.fire("map", "map:moved", { detail: [1, 2] });
    deepEqual(heard, ['{"near":[1,2]}']);
  },

  async "navigation-1"(load) {
    const tab = await open(await load());
    await tab.click("a");
    deepEqual([tab.title, tab.url.pathname], ["Draft", "/draft"]);
    await tab.click("button");
    deepEqual([tab.title, tab.url.pathname], ["Inbox", "/"]);
  },
  async "navigation-2"(load) {
    const tab = await open(await load(), "/?q=fig");
    await tab.type("q", "s");
    await tab.blur();
    equal(tab.url.search, "?q=figs");
  },

  async "playground-1"(load) {
    await load();
    const tab = await livePage(toolips.button("more").on("click", (cm) => cm.setText("more", "Done")));
    await tab.click("more");
    ok(logs.some(({ sent, text }) => sent && text.includes("Done")));
  },
  async "playground-2"(load) {
    await load();
    ok(logs[0].includes("app.ts") && logs[0].includes("package.json"));
  },

  async "rooms-1"(load) {
    const ada = await open(await load(), "/?name=Ada");
    const bo = await open(ada.server, "/?name=Bo");
    await ada.until(() => equal(ada.text("here"), "Ada, Bo"));
    await ada.fill("text", "Hello");
    await ada.press("Enter");
    await bo.until(() => deepEqual(bo.texts("li"), ["Ada: Hello"]));
  },
  async "rooms-2"(load) {
    const { session, goal } = await load();
    const home = route("/", (c) => {
      session.page(c).join(session.room("match"));
      return toolips.p("score");
    });
    const tab = await open({ session, goal, home });
    deepEqual(await post(tab.server, "/goal", "1-0"), [200, "Sent."]);
    await tab.until(() => equal(tab.text(".fresh"), "1-0"));
  },

  async "routing-1"(load) {
    const server = await serve(await load());
    deepEqual(await ask(server, "/users/%3Cb%3E"), [200, "<h1>User &lt;b&gt;</h1>"]);
    deepEqual(await ask(server, "/about"), [200, "<h1>Fixed content</h1>"]);
    deepEqual(await ask(server, "/other"), [404, "<h1>Nothing at /other</h1>"]);
  },
  async "routing-2"(load) {
    const server = await serve(await load());
    const as = async (agent) => (await ask(server, "/", { headers: { "user-agent": agent } }))[1];
    equal(await as("A bot"), "For crawlers");
    equal(await as("Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) Mobile"), "For phones and tablets");
    equal(await as("curl"), "For everyone else");
  },
  async "routing-4"(load) {
    const server = await serve(await load());
    deepEqual(await ask(server, "/search?q=tea&page=2"), [200, '{"q":"tea","page":2}']);
    deepEqual(await post(server, "/notes", '{"title":"Tea"}'), [200, '{"title":"Tea"}']);
    equal((await post(server, "/notes", "{}"))[0], 400);
  },
  async "routing-5"(load) {
    const response = await fetch(`${(await serve(await load())).url}/report`);
    let start = "";
    for await (const chunk of response.body) {
      start += Buffer.from(chunk);
      if (start.includes("Row 2")) break;
    }
    match(start, /<h1>Report<\/h1>.*<p>Row 0<\/p><p>Row 1<\/p>/);
  },

  async "security-1"(load) {
    globalThis.checkPassword = async ({ password }) => password === "correct horse";
    const tab = await open({ ...(await load()), loginPage });
    await tab.fill("password", "correct horse");
    await tab.submit("form");
    await tab.click("ping");
    equal(tab.text("ping"), "Pong");
    const headers = { cookie: Object.entries(tab.cookies).map((pair) => pair.join("=")).join("; ") };
    await ask(tab.server, "/logout", { method: "POST", headers });
    await tab.until(() => !tab.live);
  },

  async "server-1"(load) {
    await load();
    match(logs[0], /^http:\/\/\S+:\d+$/);
  },
  async "server-4"(load) {
    await load();
    deepEqual(logs, ["Hello"]);
  },

  async "static-sites-1"(load) {
    await load();
    deepEqual(logs[0].toSorted(), ["404.html", "index.html", "posts/1/index.html"]);
    match(readFileSync("site/index.html", "utf8"), /href="\/blog\/posts\/1\/?"/);
  },

  "styles-1": runs,
  "styles-2": runs,
  "styles-3": runs,
  "templates-1": runs,
  "templates-2": runs,
  "templates-3": runs,
  "templates-4": runs,

  // These two hold their own assertions, about an app that they only declare.
  async "testing-2"(load) {
    const session = new Session();
    const room = session.room("all");
    const home = route("/", (c) => {
      session.page(c).join(room, { onMessage: (cm, text) => cm.append("log", toolips.li({ text })) });
      return body(toolips.ul("log"), toolips.input("message").bind("Enter", (cm) => room.publish(cm.event.value)));
    });
    globalThis.chat = { session, home };
    await load();
  },
  async "testing-3"(load) {
    const login = route("POST /login", (c) => c.redirect("/account"));
    globalThis.app = { loginPage, login, account: route("/account", toolips.h1({ text: "Account" })) };
    await load();
  },

  async "uploads-1"(load) {
    supply("photos/first", "");
    const tab = await open(await load());
    await tab.upload("photos", new File(["one"], "one.png"), new File(["two"], "two.png"));
    equal(tab.text("status"), "Saved 2.");
    deepEqual(readdirSync("photos").map((name) => readFileSync(`photos/${name}`, "utf8")).sort(), ["", "one", "two"]);
  },
  async "uploads-2"(load) {
    const tab = await livePage((await load()).importer);
    await tab.fire("zone", "drop");
    equal(tab.text("status"), "No file.");
  },
};

const loginPage = route(
  "GET /login",
  toolips.html`<form method="post"><input id="user" name="user"><input id="password" name="password"></form>`,
);
