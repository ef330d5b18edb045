import { exportSite, mount } from "toolips";
import { expect, test } from "vitest";
import * as api from "../../playground/examples/api/app.ts";
import * as blog from "../../playground/examples/blog/app.ts";
import * as charts from "../../playground/examples/charts/app.ts";
import * as counter from "../../playground/examples/counter/app.ts";
import * as desktop from "../../playground/examples/desktop/app.ts";
import * as proxy from "../../playground/examples/proxy/app.ts";
import * as todo from "../../playground/examples/todo/app.ts";
import { folder, serve } from "../extensions/support.ts";
import { untilLive } from "../support/live.ts";
import { inEachEngine } from "./driver/index.ts";

inEachEngine((open) => {
  test("the counter counts", async () => {
    const tab = await open((await serve(counter)).url);
    await tab.click("#more", { clickCount: 3 });
    await expect.poll(() => tab.textContent("#count")).toBe("3");
    expect(await tab.problems()).toEqual([]);
  });

  test("todo adds, toggles, filters, edits, clears and counts", async () => {
    const tab = await open((await serve(todo)).url);
    await untilLive(tab);
    await tab.waitForSelector("#new-todo:focus");
    const titles = () => tab.allTextContents("#todos .title");
    const count = () => tab.textContent("#count");

    for (const title of ["  Buy figs ", "", "<b>Walk</b>", "Write"]) {
      await tab.keyboard.type(title);
      await tab.keyboard.press("Enter");
      await tab.waitForSelector("[aria-busy]", { state: "detached" });
      await expect.poll(() => tab.inputValue("#new-todo")).toBe("");
    }
    await expect.poll(titles).toEqual(["Buy figs", "<b>Walk</b>", "Write"]);
    expect(await count()).toBe("3 items left");

    await tab.click('[aria-label="Done: Buy figs"]');
    await expect.poll(count).toBe("2 items left");
    await tab.click('button:text-is("Active")');
    await expect.poll(titles).toEqual(["<b>Walk</b>", "Write"]);
    await tab.click('button:text-is("Completed")');
    await expect.poll(titles).toEqual(["Buy figs"]);
    await tab.click('button:text-is("All")');

    const edit = async (title, typed, finish) => {
      await tab.dblclick(`.title:text-is("${title}")`);
      await tab.waitForSelector(".editor:focus");
      await (typed ? tab.keyboard.type(typed) : tab.fill(".editor", ""));
      await finish();
      await tab.waitForSelector(".editor", { state: "detached" });
    };
    await edit("Write", " home", () => tab.keyboard.press("Enter"));
    await edit("Write home", " never", () => tab.keyboard.press("Escape"));
    await edit("Write home", " now", () => tab.click("h1"));
    expect(await titles()).toEqual(["Buy figs", "<b>Walk</b>", "Write home now"]);
    await edit("<b>Walk</b>", "", () => tab.keyboard.press("Enter"));
    expect(await titles()).toEqual(["Buy figs", "Write home now"]);
    expect(await count()).toBe("1 item left");

    await tab.click("#toggle-all");
    await expect.poll(count).toBe("0 items left");
    await tab.click("#toggle-all");
    await expect.poll(count).toBe("2 items left");
    expect(await tab.count("#todos :checked")).toBe(0);

    await tab.click('[aria-label="Done: Buy figs"]');
    await tab.click("#clear");
    await expect.poll(titles).toEqual(["Write home now"]);
    await tab.click('[aria-label="Delete: Write home now"]');
    await tab.waitForFunction("!document.getElementById('list')?.offsetHeight");
    expect(await tab.problems()).toEqual([]);
  });

  test("desktop opens, drags, raises and closes windows by pointer, menu and keys, under basePath", async () => {
    const tab = await open(`${(await serve(desktop, { basePath: "/desk" })).url}/`);
    await untilLive(tab);
    const titles = () => tab.allTextContents(".window h2");
    const front = () => tab.textContent(".front h2");
    const place = () => tab.$eval("#window-2", (frame) => [frame.offsetLeft, frame.offsetTop]);

    await tab.keyboard.press("Alt+n");
    await tab.waitForSelector("textarea:focus");
    await tab.keyboard.type("Buy figs");
    await tab.mouse.move(100, 80);
    await tab.mouse.down();
    await tab.mouse.move(300, 180);
    await tab.mouse.move(500, 280);
    await expect.poll(place).toEqual([464, 264]);
    await tab.mouse.up();
    await tab.keyboard.press("ArrowRight");
    await expect.poll(place).toEqual([488, 264]);

    await tab.click("#window-1 dl");
    await expect.poll(front).toBe("Help 1");
    await tab.keyboard.press("Alt+j");
    await expect.poll(front).toBe("Note 2");

    await tab.mouse.click(1000, 100, { button: "right" });
    await tab.click('button:text-is("New clock")');
    await expect.poll(titles).toEqual(["Help 1", "Note 2", "Clock 3"]);
    const before = await tab.textContent("#time-3");
    await expect.poll(() => tab.textContent("#time-3")).not.toBe(before);
    expect(await tab.textContent("#clock")).toMatch(/^\d\d:\d\d:\d\d$/);
    await tab.keyboard.press("Alt+w");
    await expect.poll(titles).toEqual(["Help 1", "Note 2"]);

    await tab.click('[aria-label="Close Help 1"]');
    await expect.poll(titles).toEqual(["Note 2"]);
    await tab.mouse.click(1000, 100, { button: "right" });
    await tab.click('button:text-is("Tidy up")');
    await expect.poll(place).toEqual([24, 24]);
    expect([await tab.inputValue("textarea"), await tab.problems()]).toEqual(["Buy figs", []]);
  });

  async function exported(basePath) {
    const { out, pages } = await exportSite(blog, { out: folder(), basePath });
    // Two pages of posts, three of tags, the page about it and the 404 page.
    expect(pages).toBe(blog.posts.entries.length + 7);
    return serve({ site: mount("/", out) }, { basePath });
  }

  test.each([
    ["served", () => serve(blog, { basePath: "/notes" })],
    ["exported", () => exported("/notes")],
  ])("the blog, %s under a basePath, can be read from link to link", async (_, started) => {
    const tab = await open(`${(await started()).url}/`);
    expect(await tab.allTextContents("h2")).toEqual(
      blog.posts.entries.slice(0, 3).map(({ data }) => data.title),
    );
    await tab.leave(() => tab.click(':text("A post is a Markdown file")'));
    expect(await tab.allTextContents("#content table ~ p kbd")).toEqual(["Ctrl", "S"]);
    await tab.leave(() => tab.click(':text("how the layout works")'));
    expect(await tab.url()).toMatch(/\/notes\/posts\/one-layout\/?$/);
    expect(await tab.title()).toBe("One layout, in plain HTML");
    expect(await tab.textContent("pre")).toContain("<title>$title</title>");
    expect(await tab.evaluate(() => getComputedStyle(document.body).maxWidth)).toBe("640px");
    await tab.leave(() => tab.click("header > a"));
    await tab.leave(() => tab.click(':text("Pictures lie beside")'));
    await expect.poll(() => tab.evaluate(() => document.querySelector("main img").naturalWidth)).toBe(640);
    expect(await tab.problems()).toEqual([]);
  });

  test("the charts' series are hidden by a click and shown by a key, under a base path, with no Session", async () => {
    const tab = await open(`${(await serve(charts, { basePath: "/charts" })).url}/`);
    const shown = () =>
      tab.evaluate(
        "[...document.querySelectorAll('.series')].filter((one) => getComputedStyle(one).display !== 'none').length",
      );
    const counts = [await shown()];
    await tab.click('label:text("Coast")');
    counts.push(await shown());
    await tab.keyboard.press("Space");
    expect([[...counts, await shown()], await tab.problems()]).toEqual([[9, 6, 9], []]);
  });

  test("the API's guide shows its commands", async () => {
    const { url } = await serve(api);
    const tab = await open(url);
    expect(await tab.textContent("pre")).toContain(`curl '${url}/notes'`);
  });

  test.each(["", "/demo"])(
    "a live page works through the proxy, compressed, under the basePath %j",
    async (basePath) => {
      const server = await serve(proxy, { basePath });
      const tab = await open(`${server.url}/`);
      await tab.goto(await tab.getAttribute("a[href*='counter.localhost']", "href"));
      const encoding = "(await fetch(document.scripts[0].src)).headers.get('content-encoding')";
      expect(await tab.evaluate(encoding)).toMatch(/^(br|gzip)$/);
      await tab.click("#more");
      await tab.click("#more");
      await expect.poll(() => tab.textContent("#count")).toBe("Clicks: 2");
      expect([await tab.problems(), server.errors]).toEqual([[], []]);
    },
  );
});
