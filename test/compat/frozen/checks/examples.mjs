// What each example did at the release. A check gets the function that imports its app.
import { deepEqual, equal, match } from "node:assert/strict";
import { Resolver } from "node:dns/promises";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { exportSite } from "toolips";
import { ask, open, serve } from "./tools.mjs";

export const examples = {
  async admin(load) {
    const tab = await open(await load());
    equal(tab.url.pathname, "/login");
    await tab.fill("user", "manager");
    await tab.fill("password", "demo");
    await tab.click("enter");
    deepEqual([tab.text("total"), tab.count("tbody tr")], ["5,000 found", 20]);
    await tab.click("next");
    equal(tab.text("page"), "2 of 250");
    await tab.goto("/products/2");
    await tab.fill("name", "Frozen teapot");
    await tab.click("save");
    await tab.goto("/");
    await tab.fill("search", "frozen");
    deepEqual(tab.texts("td.name"), ["Frozen teapot"]);
  },

  async api(load) {
    const server = await serve(await load());
    const headers = { authorization: "Bearer demo-ada" };
    const post = (body) => ask(server, "/notes", { method: "POST", headers, body });
    const note = '{"id":1,"title":"Tea","done":false}';
    deepEqual(await post('{"title":" Tea "}'), [201, note]);
    deepEqual(await ask(server, "/notes?done=false", { headers }), [200, `[${note}]`]);
    equal((await post('{"title":""}'))[0], 400);
    equal((await ask(server, "/notes"))[0], 401);
    equal((await ask(server, "/"))[0], 200);
  },

  async blog(load) {
    const app = await load();
    const tab = await open(app);
    equal(tab.count("article"), 3);
    await tab.click("a[href='/posts/one-layout']");
    equal(tab.title, "One layout, in plain HTML");
    match(tab.text("content"), /<title>\$title<\/title>/);
    equal((await ask(tab.server, "/public/blog.css"))[0], 200);
    await tab.goto("/posts/nothing");
    deepEqual([tab.status, tab.text("h1")], [404, "No such page"]);
    equal((await exportSite(app, { out: "blog-site" })).pages, 5);
  },

  async charts(load) {
    const tab = await open(await load());
    deepEqual([tab.count("svg"), tab.count(".series")], [3, 9]);
    const before = tab.element("charts").outerHTML;
    await tab.uncheck(".legend > :first-child input");
    equal(tab.element("charts").outerHTML === before, false, "The client callback changed nothing.");
    process.argv.length = 2;
    await import("../examples/charts/write.ts");
    match(readFileSync("charts.html", "utf8"), /<h1>A year of weather<\/h1>/);
  },

  async chat(load) {
    const ann = await open(await load());
    const bo = await open(ann.server);
    await ann.until(() => equal(ann.count("#people li"), 2));
    await ann.type("text", "Hi <i>");
    await ann.press("Enter");
    await bo.until(() => deepEqual(bo.texts("#log p"), ["Hi <i>"]));
    equal(ann.value("text"), "");
  },

  async counter(load) {
    const tab = await open(await load());
    await tab.click("more");
    await tab.click("more");
    deepEqual([tab.title, tab.text("count")], ["Counter", "2"]);
  },

  async desktop(load) {
    const tab = await open(await load());
    await tab.press("Alt+n");
    deepEqual(tab.texts(".window h2"), ["Help 1", "Note 2"]);
    await tab.click("[aria-label='Close Help 1']");
    deepEqual(tab.texts(".window h2"), ["Note 2"]);
  },

  async dns(load) {
    const app = await load();
    const server = await serve(app);
    const resolver = new Resolver();
    resolver.setServers([`127.0.0.1:${app.overUdp.port}`]);
    deepEqual(await resolver.resolve4("www.example.test"), ["192.0.2.10", "192.0.2.11"]);
    match((await ask(server, "/"))[1], new RegExp(`-p ${app.overTcp.port} \\+tcp`));
  },

  async notebook(load) {
    const app = await load();
    const tab = await open(app, app.guard.link("/"));
    await tab.until(() => equal(tab.texts(".output")[2], "Oct brought 94 of the year's 847 mm."));
    deepEqual([tab.count(".chart rect"), tab.text(".prose h1")], [12, "A year of rain"]);
    equal((await ask(tab.server, "/"))[0], 403);
  },

  async proxy(load) {
    const server = await serve(await load());
    const at = (host) =>
      new Promise((resolve, reject) => get(server.url, { headers: { host } }, resolve).on("error", reject)).then(text);
    match(await at("shop.localhost"), /server one/);
    match(await at("shop.localhost"), /server two/);
    match(await at("counter.localhost"), /Clicks: 0/);
    match((await ask(server, "/shop/tea"))[1], /It saw 127\.0\.0\.1 ask for \/tea\./);
  },

  async todo(load) {
    const tab = await open(await load());
    for (const title of ["Buy figs", "<b>Walk</b>"]) {
      await tab.fill("new-todo", title);
      await tab.press("Enter");
    }
    await tab.check("[aria-label='Done: Buy figs']");
    equal(tab.text("count"), "1 item left");
    await tab.click("clear");
    deepEqual(tab.texts("#todos .title"), ["<b>Walk</b>"]);
  },
};
