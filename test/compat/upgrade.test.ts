// These use the built package, so they need `npm run build` first, as `npm test` does.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "../cli/support.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { describeWithRedis, startRedis } from "../support/redis.ts";
import { frozenProject, root } from "./project.ts";
import { describeWithRelease, released } from "./released.ts";

const open = useBrowser();

/** Runs the frozen app with the `toolips` command of one build. */
async function startOn(build, env, port) {
  const project = frozenProject(build);
  onTestFinished(() => rmSync(project, { recursive: true, force: true }));
  const { bin } = JSON.parse(readFileSync(join(build, "package.json"), "utf8"));
  const args = [join(build, bin.toolips), "start", "programs/upgrade.ts", "--port", port];
  const run = launch(process.execPath, args, project, env);
  return Object.assign(run, { origin: new URL(await run.url()).origin });
}

/** Opens a page on the released build, and counts to 2 there. */
async function openOnRelease(path) {
  const redis = await startRedis();
  onTestFinished(redis.kill);
  const old = await startOn(released, { REDIS_URL: redis.url, BUILD: "released" }, "0");
  const tab = await open(old.origin + path);
  const shows = (selector, ...texts) =>
    expect.poll(() => tab.locator(selector).allTextContents()).toEqual(texts);
  await untilLive(tab);
  // A reload would bring the present client, and lose this mark.
  await tab.evaluate(() => Object.assign(window, { sameDocument: true }));
  await tab.click("#more");
  await tab.click("#more");
  await shows("#build, #count", "released", "2");
  return {
    tab,
    shows,
    async stopRelease(signal) {
      old.child.kill(signal);
      await old.ended;
      await tab.waitForSelector('html:not([data-toolips="live"])', { state: "attached" });
    },
    async startPresent() {
      const present = await startOn(
        root,
        { REDIS_URL: redis.url, BUILD: "present" },
        new URL(old.origin).port,
      );
      await shows("#build", "present");
      return present;
    },
    async expectUndisturbed(present) {
      expect(await tab.evaluate(() => window.sameDocument)).toBe(true);
      // The browser reports each try to connect while no server listens.
      expect(tab.problems.filter((text) => !text.startsWith("WebSocket connection to"))).toEqual([]);
      expect(present.stderr).toBe("");
    },
  };
}

describeWithRelease("a page that was opened on the released build", () => {
  describeWithRedis("when this build takes over its Redis and its port", () => {
    test.for(["SIGTERM", "SIGKILL"])(
      "keeps its state and its draft, and goes on working, after a %s",
      { timeout: 180_000 },
      async (signal) => {
        const { tab, shows, stopRelease, startPresent, expectUndisturbed } = await openOnRelease("/");
        await tab.fill("#draft", "Café <b>");
        await tab.keyboard.press("Enter");
        await shows("#notes li", "Café <b>");
        await tab.keyboard.type("half a");

        await stopRelease(signal);
        await tab.keyboard.type(" tho");
        await tab.evaluate(() => document.getElementById("more").click());
        const present = await startPresent();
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
        await expectUndisturbed(present);
      },
    );

    test("keeps its state when a patch first needs a part of the client that it has not loaded", async () => {
      const { tab, shows, stopRelease, startPresent, expectUndisturbed } = await openOnRelease("/plain");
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
      await stopRelease("SIGTERM");
      const present = await startPresent();
      expect(await modules()).toEqual(before);
      await tab.click("#more");
      await shows("#count", "3");
      await tab.click("#edit");
      await tab.waitForSelector("#draft:focus");
      await tab.click("#more");
      await shows("#count", "4");
      await expectUndisturbed(present);
    }, 180_000);
  });
});
