// These use the built package, so they need `npm run build` first, as `npm test` does.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "../cli/support.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { describeWithRedis, startRedis } from "../support/redis.ts";
import { frozenProject, root } from "./project.ts";
import { describeWithRelease, released } from "./released.ts";

const open = useBrowser();

const BUILDS = { released, present: root };

/** Runs an app with the `toolips` command of one build. */
async function startOn(name, app, redis, port) {
  const build = BUILDS[name];
  const env = { REDIS_URL: redis.url, BUILD: name };
  const project = frozenProject(build);
  cpSync(join(import.meta.dirname, "apps"), join(project, "apps"), { recursive: true });
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  const { bin } = JSON.parse(readFileSync(join(build, "package.json"), "utf8"));
  const args = [join(build, bin.toolips), "start", app, "--port", port];
  const run = launch(process.execPath, args, project, env);
  return Object.assign(run, { origin: new URL(await run.url()).origin });
}

/** Opens a page on one build, and counts to 2 there. */
async function openOn(first, path, app = "programs/upgrade.ts") {
  const redis = await startRedis();
  onTestFinished(redis.kill);
  let server = await startOn(first, app, redis, "0");
  const tab = await open(server.origin + path);
  const shows = (selector, ...texts) =>
    expect.poll(() => tab.locator(selector).allTextContents()).toEqual(texts);
  await untilLive(tab);
  // A reload would bring another client, and lose this mark.
  await tab.evaluate(() => Object.assign(window, { sameDocument: true }));
  await tab.click("#more");
  await tab.click("#more");
  await shows("#build, #count", first, "2");
  return {
    tab,
    shows,
    async stop(signal) {
      server.child.kill(signal);
      await server.ended;
      await tab.waitForSelector('html:not([data-toolips="live"])', { state: "attached" });
    },
    async start(name) {
      server = await startOn(name, app, redis, new URL(server.origin).port);
      await shows("#build", name);
      return server;
    },
    async expectUndisturbed() {
      expect(await tab.evaluate(() => window.sameDocument)).toBe(true);
      // The browser reports each try to connect while no server listens, over either transport.
      const isTry = /^WebSocket connection to|^Failed to load resource: net::ERR_CONNECTION_REFUSED$/;
      expect(tab.problems.filter((text) => !isTry.test(text))).toEqual([]);
      expect(server.stderr).toBe("");
    },
  };
}

describeWithRelease("a page that was opened on the released build", () => {
  describeWithRedis("when this build takes over its Redis and its port", () => {
    test.for(["SIGTERM", "SIGKILL"])(
      "keeps its state and its draft, and goes on working, after a %s",
      { timeout: 180_000 },
      async (signal) => {
        const { tab, shows, stop, start, expectUndisturbed } = await openOn("released", "/");
        await tab.fill("#draft", "Café <b>");
        await tab.keyboard.press("Enter");
        await shows("#notes li", "Café <b>");
        await tab.keyboard.type("half a");

        await stop(signal);
        await tab.keyboard.type(" tho");
        await tab.evaluate(() => document.getElementById("more").click());
        const present = await start("present");
        await shows("#count, #notes li", "3", "Café <b>");
        expect(await tab.inputValue("#draft:focus")).toBe("half a tho");

        await fetch(`${present.origin}/news`, { method: "POST", body: "Pushed" });
        await shows("#news", "Pushed");
        await tab.keyboard.type("ught");
        await tab.keyboard.press("Enter");
        await shows("#notes li", "half a thought", "Café <b>");
        expect(await tab.inputValue("#draft")).toBe("");
        await tab.click("#notes li:last-child");
        await tab.click("#more");
        await shows("#count, #notes li", "4", "half a thought");
        await expectUndisturbed();
      },
    );

    test("keeps its state when a patch first needs a part of the client that it has not loaded", async () => {
      const { tab, shows, stop, start, expectUndisturbed } = await openOn("released", "/plain");
      const client = await tab.evaluate(() => document.scripts[0].src);
      const modules = () =>
        Promise.all(
          ["extras", "navigation", "uploads"].map(async (name) => {
            const response = await fetch(client.replace(/js$/, `${name}.js`));
            return [response.status, await response.text()];
          }),
        );
      const before = await modules();
      expect(before.map(([status]) => status)).toEqual([200, 200, 200]);
      await stop("SIGTERM");
      await start("present");
      expect(await modules()).toEqual(before);
      await tab.click("#more");
      await shows("#count", "3");
      await tab.click("#edit");
      await tab.waitForSelector("#draft:focus");
      await tab.click("#more");
      await shows("#count", "4");
      await expectUndisturbed();
    }, 180_000);

    test("keeps its draft and works when its route now has a view and a modal", async () => {
      const { tab, shows, stop, start, expectUndisturbed } = await openOn(
        "released",
        "/grown",
        "apps/mixed.ts",
      );
      await tab.fill("#draft", "half");
      await stop("SIGTERM");
      await start("present");
      expect.soft(await tab.inputValue("#draft")).toBe("half");
      await tab.click(".like");
      await tab.click("#more");
      await shows("#count, .like", "3", "1");
      await tab.click("#ask");
      await expect.poll(() => tab.isVisible("#sure")).toBe(true);
      await tab.click("#yes");
      await shows("#said", "half");
      expect(await tab.isVisible("#sure")).toBe(false);
      await expectUndisturbed();
    }, 180_000);
  });
});

describeWithRelease("a page that was opened on this build", () => {
  describeWithRedis("when the released build takes over its Redis and its port", () => {
    test("runs the events that waited and later ones, each on its own field, there and back", async () => {
      const { tab, shows, stop, start, expectUndisturbed } = await openOn(
        "present",
        "/fields",
        "apps/mixed.ts",
      );
      await tab.click("summary");
      await tab.fill("#draft", "half");
      await stop("SIGTERM");
      await tab.click("#more", { modifiers: ["Shift"] });
      await tab.fill("[name=street]", "Elm");
      await start("released");
      await shows("#count", "3");
      await tab.fill("[name=street]", "Oak");
      await shows("#said", "street: Oak");
      await tab.fill("[name=city]", "Rome");
      await shows("#said", "city: Rome");
      await tab.press("#draft", "Enter");
      await tab.click("#more");
      await shows("#count, #said", "4", "half");
      await expectUndisturbed();

      await stop("SIGTERM");
      await tab.click("#more");
      await start("present");
      await shows("#count", "5");
      await expectUndisturbed();
    }, 180_000);
  });
});
