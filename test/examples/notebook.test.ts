import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import * as example from "../../playground/examples/notebook/app.ts";
import { Kernel } from "../../playground/examples/notebook/kernel.ts";
import { load, save } from "../../playground/examples/notebook/shelf.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

// A kernel compiles the source as it starts, which takes seconds on a loaded machine.
vi.setConfig({ testTimeout: 240_000 });
const BOOT = { timeout: 120_000 };

const open = useBrowser();
const FIXTURE = new URL("fixtures/notebook-v1.json", import.meta.url);
const { announcement, ...app } = example;
let shelf: string;

beforeEach(() => {
  const folder = mkdtempSync(join(tmpdir(), "notebook-"));
  shelf = join(folder, "notebooks");
  mkdirSync(shelf);
  vi.stubEnv("DATA_DIR", folder);
  return () => rmSync(folder, { recursive: true });
});

async function openNotebook(path, options = {}) {
  const tab = await open((await serve(app, options)).url + app.guard.link(path));
  await untilLive(tab);
  return Object.assign(tab, { outputs: () => tab.locator(".output").allTextContents() });
}

test("the tour runs by itself, with shared variables, a chart and a Component", async () => {
  const tab = await openNotebook("/");
  await expect.poll(async () => (await tab.outputs())[2], BOOT).toBe("Oct brought 94 of the year's 847 mm.");
  expect(await tab.locator(".chart rect").count()).toBe(12);
  expect(await tab.textContent(".prose h1")).toBe("A year of rain");
  expect(tab.problems).toEqual([]);
});

test("cells are added, run with Shift+Enter, moved, deleted, saved and loaded", async () => {
  const tab = await openNotebook("/?open=", { basePath: "/lab" });
  const sources = () =>
    tab
      .locator(".source code, .prose")
      .allTextContents()
      .then((all) => all.map((text) => text.trim()));
  const enter = async (cell, text) => {
    await tab.getByLabel(cell).and(tab.locator(":focus")).waitFor();
    await tab.keyboard.insertText(text);
    await tab.keyboard.press("Shift+Enter");
  };
  await tab.focus("textarea");
  await enter("JavaScript, cell 1", "let n = 20");
  await enter("JavaScript, cell 2", '"<b>" + (n + 1)');
  await expect.poll(tab.outputs, BOOT).toEqual(["", "'<b>21'"]);
  await tab.getByRole("button", { name: "+ Text" }).click();
  await enter("Markdown, cell 4", "## Notes");
  await tab.waitForSelector(".prose h2");

  await tab.getByLabel("Delete, cell 5").click();
  await tab.getByLabel("Delete, cell 5").waitFor({ state: "detached" });
  await tab.getByLabel("Delete, cell 3").click();
  await expect.poll(sources).toEqual(["let n = 20", '"<b>" + (n + 1)', "Notes"]);
  await tab.getByLabel("Move up, cell 3").click();
  await expect.poll(sources).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);
  await tab.getByLabel("Delete, cell 1").click();
  await tab.getByRole("button", { name: "Undo" }).click();
  await expect.poll(sources).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);

  await tab.fill("#notebook-name", "Sums");
  await tab.keyboard.press("Control+s");
  await tab.getByRole("button", { name: "Saved" }).waitFor();
  expect(readdirSync(shelf)).toEqual(["Sums.json"]);
  await tab.getByRole("button", { name: "Open" }).click();
  await tab.getByRole("link", { name: "Sums" }).click();
  await tab.waitForURL(/open=Sums/);
  await untilLive(tab);
  expect(await sources()).toEqual(["let n = 20", "Notes", '"<b>" + (n + 1)']);
  expect(await tab.locator(".code .count").allTextContents()).toEqual(["[ ]", "[ ]"]);
  expect(tab.problems).toEqual([]);
});

test("an endless loop can be stopped, and the next run works", async () => {
  const tab = await openNotebook("/?open=");
  await tab.fill("textarea", "while (true) {}");
  await tab.keyboard.press("Shift+Enter");
  await tab.getByRole("button", { name: "Stop" }).click();
  await expect.poll(tab.outputs).toEqual([expect.stringContaining("Stopped.")]);
  await tab
    .getByLabel("JavaScript, cell 1")
    .fill('button({ text: "Go" }).style(style(".big", { fontSize: "40px" }))');
  await tab.keyboard.press("Shift+Enter");
  const size = await tab.locator(".output button").evaluate((element) => getComputedStyle(element).fontSize);
  expect(size).toBe("40px");
});

test("the kernel redeclares, awaits, logs, names the line of an error and survives an exit", async () => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.stop());
  const run = (source) => kernel.run(source);
  expect(await run("const a = 1; a")).toMatchObject({ text: "1" });
  expect(await run("const a = await Promise.resolve(2n); console.log('a is', a); ({ a })")).toEqual({
    log: "a is 2n",
    text: "{ a: 2n }",
  });
  expect(await run("1;\nmissing()")).toMatchObject({
    error: "Line 2: ReferenceError: missing is not defined",
  });
  expect((await run("1;\n\n)")).error).toMatch(/^Line 3: SyntaxError/);
  expect((await run("barChart({ a: NaN })")).error).toMatch(/^Line 1: .*finite numbers/);
  expect((await run("lineChart([-3, 0, 0.5])")).html).toContain("<polyline");
  expect(await run("require('node:path').basename('a/b')")).toMatchObject({ text: "'b'" });
  expect((await run("process.exit(3)")).error).toContain("exit code 3");
  expect(await run("typeof total")).toMatchObject({ text: "'undefined'" });
});

test("a version 1 notebook loads, however an editor has saved it", () => {
  const cells = [
    { kind: "markdown", source: "# Café sums" },
    { kind: "code", source: "const price = 6;\nprice * 7" },
  ];
  copyFileSync(FIXTURE, join(shelf, "Plain.json"));
  const text = `\ufeff${readFileSync(FIXTURE, "utf8").replaceAll("\n", "\r\n")}`;
  writeFileSync(join(shelf, "Marked.json"), text);
  writeFileSync(join(shelf, "Wide.json"), text, "utf16le");
  expect(["Plain", "Marked", "Wide"].map(load)).toEqual([cells, cells, cells]);
});

test("an unknown version, another notebook and a bad name are refused, and nothing is written", () => {
  const future = '{ "version": 2, "cells": [] }';
  writeFileSync(join(shelf, "Future.json"), future);
  copyFileSync(FIXTURE, join(shelf, "Other.json"));
  expect(() => load("Future")).toThrow("format version 2");
  expect(() => save("Future", [], null)).toThrow("format version 2");
  expect(() => save("Other", [], null)).toThrow("Another version");
  expect(() => save("../up", [], null)).toThrow("cannot name a notebook");
  expect(readFileSync(join(shelf, "Future.json"), "utf8")).toBe(future);
  expect(load("Other")).toHaveLength(2);
});

test("it prints its address, and refuses a request without the token", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { url } = await serve({ ...app, announcement });
  expect((await fetch(url)).status).toBe(403);
  expect((await fetch(/http\S+/.exec(log.mock.calls[0][0])[0])).status).toBe(200);
});
