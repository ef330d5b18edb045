import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import * as app from "../../playground/examples/chat/app.ts";
import { history } from "../../playground/examples/chat/log.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { relay, seeded } from "../support/relay.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();
const lines = (tab) => tab.locator("#log p").allTextContents();
const people = (tab) => tab.locator("#people li").allTextContents();

async function enter(url, name) {
  const tab = await open(`${url}/`);
  await untilLive(tab);
  await tab.getByLabel("Your name").fill(name);
  await Promise.all([tab.waitForEvent("load"), tab.keyboard.press("Enter")]);
  await untilLive(tab);
  return tab;
}

async function say(tab, text) {
  await tab.fill("#text", text);
  await tab.keyboard.press("Enter");
  await expect.poll(() => lines(tab)).toContain(text);
}

test("chat has rooms, presence, history and direct messages, under basePath", async () => {
  const { url } = await serve(app, { basePath: "/chat" });
  const ann = await enter(url, "Ann");
  const bo = await enter(url, "Bo <b>");
  await expect.poll(() => people(ann)).toEqual(["Ann (you)", "Bo <b>"]);
  await say(ann, "Hello <i>all</i>");
  await say(bo, "Hi");
  await ann.getByRole("button", { name: "Bo <b>" }).click();
  await ann.waitForSelector("#people [aria-pressed=true]");
  await say(ann, "Early secret");

  // As in a process that has heard nothing: the history must come from another page.
  history.clear();
  const cy = await enter(url, "Cy");
  await expect.poll(() => lines(cy)).toEqual(["Hello <i>all</i>", "Hi"]);
  await say(ann, "Secret");
  await say(bo, "Bye");
  await expect.poll(() => lines(cy)).toEqual(["Hello <i>all</i>", "Hi", "Bye"]);
  expect(await lines(bo)).toEqual(["Hello <i>all</i>", "Hi", "Early secret", "Secret", "Bye"]);

  await bo.getByRole("link", { name: "# help" }).click();
  await expect.poll(() => people(bo)).toEqual(["Bo <b> (you)"]);
  expect([await bo.title(), await lines(bo)]).toEqual(["# help · Chat", []]);
  await expect.poll(() => people(cy)).toEqual(["Ann", "Cy (you)"]);
  await ann.fill("#text", "Still there?");
  await ann.keyboard.press("Enter");
  await expect.poll(() => ann.textContent("#problem")).toBe("Bo <b> has left this room.");
  expect(await ann.inputValue("#text")).toBe("Still there?");
  await bo.goBack();
  await expect.poll(() => lines(bo)).toEqual(["Hello <i>all</i>", "Hi", "Bye"]);
  expect([ann, bo, cy].flatMap(({ problems }) => problems)).toEqual([]);
});

test("chat shows an uploaded image to the room, and says why it refuses one", async () => {
  const folder = mkdtempSync(join(tmpdir(), "toolips-chat-"));
  vi.stubEnv("CHAT_IMAGES", folder);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { url } = await serve(app, { basePath: "/chat" });
  const [ann, bo] = [await open(`${url}/rooms/random`), await open(`${url}/rooms/random`)];
  const send = (name, mimeType, buffer) =>
    ann.getByLabel("Image", { exact: true }).setInputFiles({ name, mimeType, buffer });
  await send("page.svg", "image/svg+xml", Buffer.from("<svg/>"));
  await expect.poll(() => ann.textContent("#problem")).toContain("is not of an accepted type");
  await send("huge.png", "image/png", Buffer.alloc(2 * 1024 * 1024 + 1));
  await expect.poll(() => ann.textContent("#problem")).toContain("over the limit of 2 MiB");
  await send("shot.png", "image/png", await ann.screenshot({ clip: { x: 0, y: 0, width: 90, height: 60 } }));
  await expect.poll(() => bo.getByAltText("shot.png").evaluate((image) => image.naturalWidth)).toBe(90);
  await ann.getByAltText("shot.png").waitFor();
  await ann.waitForSelector("#sending", { state: "hidden" });
  expect(await ann.textContent("#problem")).toBe("");
  expect((await fetch(`${url}/images/other.png`)).status).toBe(404);
});

test("three visitors whose connections are delayed and cut at random end with the same log", async () => {
  history.clear();
  const [random, jitter] = [seeded(11), seeded(12)];
  const network = await relay((await serve(app)).url, { delay: () => jitter() * 10 });
  const tabs = [
    await enter(network.url, "Ann"),
    await enter(network.url, "Bo"),
    await enter(network.url, "Cy"),
  ];
  const said = [];
  for (let round = 0; round < 12; round++) {
    await Promise.all(
      tabs.map(async (tab, who) => {
        const [pause, cuts] = [random() * 15, random() < 0.5];
        said.push(`${who} says ${round}`);
        await tab.fill("#text", `${who} says ${round}`);
        await tab.keyboard.press("Enter");
        await new Promise((resolve) => setTimeout(resolve, pause));
        if (cuts) network.cut();
        await tab.waitForFunction(() => document.getElementById("text").value === "");
      }),
    );
  }
  for (const tab of tabs)
    await expect.poll(async () => (await lines(tab)).toSorted()).toEqual(said.toSorted());
  const [first, ...others] = await Promise.all(tabs.map(lines));
  expect(others).toEqual([first, first]);
}, 180_000);
