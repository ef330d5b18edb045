import { expect, test } from "vitest";
import * as app from "../../playground/examples/proxy/app.ts";
import { ask, serve } from "../extensions/support.ts";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();

test("the shop's two servers take turns, by host and by path", async () => {
  const server = await serve(app);
  const byHost = async () => (await ask(server.url, "/", { headers: { host: "shop.localhost" } })).text;
  expect([await byHost(), await byHost()]).toEqual([
    expect.stringContaining("server one"),
    expect.stringContaining("server two"),
  ]);
  expect((await ask(server.url, "/shop/tea")).text).toContain("It saw 127.0.0.1 ask for /tea.");
  expect((await ask(server.url, "/tea", { headers: { host: "other.localhost" } })).status).toBe(404);
});

test.each(["", "/demo"])(
  "a live page works through the proxy, compressed, under the basePath %j",
  async (basePath) => {
    const server = await serve(app, { basePath });
    const tab = await open(`${server.url}/`);
    const script = tab.waitForResponse(/\/_toolips\/.*\.js$/);
    await tab.goto(await tab.getAttribute("a[href*='counter.localhost']", "href"));
    expect(await (await script).headerValue("content-encoding")).toMatch(/^(br|gzip)$/);
    await tab.click("#more");
    await tab.click("#more");
    await expect.poll(() => tab.textContent("#count")).toBe("Clicks: 2");
    expect([tab.problems, server.errors]).toEqual([[], []]);
  },
);
