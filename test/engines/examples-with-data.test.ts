// The examples that keep files or a database.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, beforeEach, expect, test, vi } from "vitest";
import * as chat from "../../playground/examples/chat/app.ts";
import { history } from "../../playground/examples/chat/log.ts";
import * as notebookExample from "../../playground/examples/notebook/app.ts";
import { folder } from "../extensions/support.ts";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { untilLive } from "../support/live.ts";
import { relay, seeded } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";
import { temporaryFolder } from "./driver/programs.ts";

const { announcement, ...notebook } = notebookExample;
const png = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);
// A kernel compiles the source as it starts, which takes seconds on a loaded machine.
const BOOT = { timeout: 100_000 };
const adminData = temporaryFolder();
let admin: object;
let shelf: string;

beforeAll(async () => {
  await installPackages(resolve(import.meta.dirname, "../../playground/examples/admin"));
  vi.stubEnv("DATA_DIR", adminData.path).stubEnv("ADMIN_PASSWORD", "open sesame");
  vi.stubEnv("TOOLIPS_SECRET", "a secret for this test only");
  admin = await import("../../playground/examples/admin/app.ts");
  const { db } = await import("../../playground/examples/admin/database.ts");
  return () => {
    db.close();
    adminData.remove();
  };
}, INSTALL_TIME + 120_000);

beforeEach(() => {
  const data = folder();
  shelf = join(data, "notebooks");
  vi.stubEnv("DATA_DIR", data).stubEnv("CHAT_IMAGES", data);
  history.clear();
});

inEachEngine((open) => {
  const lines = (tab) => tab.allTextContents("#log p");
  const people = (tab) => tab.allTextContents("#people li");

  async function enter(url, name) {
    const tab = await open(`${url}/`);
    await untilLive(tab);
    await tab.fill('[aria-label="Your name"]', name);
    await tab.leave(() => tab.keyboard.press("Enter"));
    await untilLive(tab);
    return tab;
  }

  async function say(tab, text) {
    await tab.fill("#text", text);
    await tab.keyboard.press("Enter");
    await expect.poll(() => lines(tab)).toContain(text);
  }

  test("chat has rooms, presence, history and direct messages, under basePath", async () => {
    const { url } = await serve(chat, { basePath: "/chat" });
    const ann = await enter(url, "Ann");
    const bo = await enter(url, "Bo <b>");
    await expect.poll(() => people(ann)).toEqual(["Ann (you)", "Bo <b>"]);
    await say(ann, "Hello <i>all</i>");
    await say(bo, "Hi");
    await ann.click('button:text-is("Bo <b>")');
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

    await bo.click('a:text-is("# help")');
    await expect.poll(() => people(bo)).toEqual(["Bo <b> (you)"]);
    expect([await bo.title(), await lines(bo)]).toEqual(["# help · Chat", []]);
    await expect.poll(() => people(cy)).toEqual(["Ann", "Cy (you)"]);
    await ann.fill("#text", "Still there?");
    await ann.keyboard.press("Enter");
    await expect.poll(() => ann.textContent("#problem")).toBe("Bo <b> has left this room.");
    expect(await ann.inputValue("#text")).toBe("Still there?");
    await bo.goBack();
    await expect.poll(() => lines(bo)).toEqual(["Hello <i>all</i>", "Hi", "Bye"]);
    expect((await Promise.all([ann, bo, cy].map((tab) => tab.problems()))).flat()).toEqual([]);
  });

  test("chat shows an uploaded image to the room, and says why it refuses one", async () => {
    const { url } = await serve(chat, { basePath: "/chat" });
    const [ann, bo] = [await open(`${url}/rooms/random`), await open(`${url}/rooms/random`)];
    const send = (name, buffer) => ann.setInputFiles("input[type=file]", { name, buffer });
    await send("page.svg", "<svg/>");
    await expect.poll(() => ann.textContent("#problem")).toContain("is not of an accepted type");
    await send("huge.png", Buffer.alloc(2 * 1024 * 1024 + 1));
    await expect.poll(() => ann.textContent("#problem")).toContain("over the limit of 2 MiB");
    await send("dot.png", png);
    await expect.poll(() => bo.$eval('[alt="dot.png"]', (image) => image.naturalWidth)).toBe(1);
    await ann.waitForSelector('[alt="dot.png"]');
    await ann.waitForFunction("!document.getElementById('sending').offsetHeight");
    expect(await ann.textContent("#problem")).toBe("");
    expect((await fetch(`${url}/images/other.png`)).status).toBe(404);
  });

  test("three visitors whose connections are delayed and cut at random end with the same log", async () => {
    const [random, jitter] = [seeded(11), seeded(12)];
    const network = await relay((await serve(chat)).url, { delay: () => jitter() * 10 });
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

  async function openNotebook(path, options = {}) {
    const tab = await open((await serve(notebook, options)).url + notebook.guard.link(path));
    await untilLive(tab);
    return Object.assign(tab, { outputs: () => tab.allTextContents(".output") });
  }

  test("the tour runs by itself, with shared variables, a chart and a Component", async () => {
    const tab = await openNotebook("/");
    await expect
      .poll(async () => (await tab.outputs())[2], BOOT)
      .toBe("Oct brought 94 of the year's 847 mm.");
    expect(await tab.count(".chart rect")).toBe(12);
    expect(await tab.textContent(".prose h1")).toBe("A year of rain");
    expect(await tab.problems()).toEqual([]);
  });

  test("cells are added, run with Shift+Enter, moved, deleted, saved and loaded", async () => {
    const tab = await openNotebook("/?open=", { basePath: "/lab" });
    const sources = async () =>
      (await tab.allTextContents(".source code, .prose")).map((text) => text.trim());
    const enter = async (cell, text) => {
      await tab.fill(`[aria-label="${cell}"]:focus`, text);
      await tab.keyboard.press("Shift+Enter");
    };
    await tab.focus("textarea");
    await enter("JavaScript, cell 1", "let n = 20");
    await enter("JavaScript, cell 2", '"<b>" + (n + 1)');
    await expect.poll(tab.outputs, BOOT).toEqual(["", "'<b>21'"]);
    await tab.click('button:text-is("+ Text")');
    await enter("Markdown, cell 4", "## Notes");
    await tab.waitForSelector(".prose h2");

    await tab.click('[aria-label="Delete, cell 5"]');
    await tab.waitForSelector('[aria-label="Delete, cell 5"]', { state: "detached" });
    await tab.click('[aria-label="Delete, cell 3"]');
    await expect.poll(sources).toEqual(["let n = 20", '"<b>" + (n + 1)', "Notes"]);
    await tab.click('[aria-label="Move up, cell 3"]');
    await expect.poll(sources).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);
    await tab.click('[aria-label="Delete, cell 1"]');
    await tab.click('button:text-is("Undo")');
    await expect.poll(sources).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);

    await tab.fill("#notebook-name", "Sums");
    await tab.keyboard.press("Control+s");
    await tab.waitForSelector('button:text-is("Saved")');
    expect(readdirSync(shelf)).toEqual(["Sums.json"]);
    await tab.click('button:text-is("Open")');
    await tab.click('a:text-is("Sums")');
    await tab.waitForFunction("location.search.includes('open=Sums')");
    await untilLive(tab);
    expect(await sources()).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);
    expect(await tab.allTextContents(".code .count")).toEqual(["[ ]", "[ ]"]);
    expect(await tab.problems()).toEqual([]);
  });

  test("an endless loop can be stopped, and the next run works", async () => {
    const tab = await openNotebook("/?open=");
    await tab.fill("textarea", "while (true) {}");
    await tab.keyboard.press("Shift+Enter");
    await tab.click('button:text-is("Stop")');
    await expect.poll(tab.outputs).toEqual([expect.stringContaining("Stopped.")]);
    await tab.fill(
      '[aria-label="JavaScript, cell 1"]',
      'button({ text: "Go" }).style(style(".big", { fontSize: "40px" }))',
    );
    await tab.keyboard.press("Shift+Enter");
    const size = await tab.$eval(".output button", (element) => getComputedStyle(element).fontSize);
    expect(size).toBe("40px");
  });

  test("in the admin, an upload shows its progress and then the photo, and Back returns to the search", async () => {
    const tab = await open(`${(await serve(admin, { basePath: "/shop" })).url}/`);
    await tab.fill("[name=user]", "clerk");
    await tab.fill("[name=password]", "open sesame");
    await tab.click("#enter");
    await untilLive(tab);
    await tab.fill(".ui-table-filter", "moss jug");
    await expect.poll(tab.url).toMatch(/filter=moss/);
    await tab.waitForSelector('[role=status]:text("of 25")');
    await tab.click("tbody a");
    await tab.waitForSelector("html[data-toolips=live]:not([data-toolips-navigating]) #photo");
    await tab.setInputFiles("#photo", {
      name: "dot.png",
      buffer: Buffer.concat([png, Buffer.alloc(500_000)]),
    });
    await tab.waitForSelector(':text("Photo saved.")');
    await tab.waitForFunction("document.querySelector('#preview img')?.naturalWidth === 1");
    expect(await tab.getAttribute("#bar", "value")).toBe("100");
    await tab.goBack();
    await expect.poll(() => tab.textContent(".ui-table [role=status]")).toBe("1–20 of 25");
    expect(await tab.problems()).toEqual([]);
  });
});
