import { expect, test } from "vitest";
import { counter, usePlayground } from "./support.ts";

const { open } = usePlayground();

async function openCounter(options = {}) {
  const tab = await open("&example=blank");
  await tab.write(counter(options));
  await tab.preview().getByText("More").waitFor();
  await tab.untilPreviewLive();
  return Object.assign(tab, { count: () => tab.preview().locator("#count").textContent() });
}

test("an error shows with its line while the last good preview goes on working", async () => {
  const tab = await openCounter();
  const faults = {
    "const broken = ;": /Unexpected ";"\s+app\.ts:7\s*const broken = ;/,
    'import "no-such-package";': /"no-such-package" is not installed.*app\.ts:7/s,
    "missing();": /ReferenceError: missing is not defined\s+app\.ts:7/,
    'export const a = route("GET /", () => p(h1()).toString());': /<h1>.*app\.ts:7/s,
    "process.exit(3);": /process ended \(exit code 3\)/,
  };
  for (const [top, shown] of Object.entries(faults)) {
    await tab.write(counter({ title: "Broken", top }));
    await expect.poll(tab.problem).toMatch(shown);
    if (top.includes("broken")) expect(await tab.locator(".cm-lintRange-error").count()).toBeGreaterThan(0);
  }
  expect(await tab.textContent("#status")).toBe("Last good version");
  await tab.preview().getByText("More").click();
  await expect.poll(tab.count).toBe("1");
  expect(await tab.preview().locator("h1").textContent()).toBe("Count");

  await tab.write(counter({ title: "Mended", click: 'throw new Error("<b>No</b>");' }));
  await tab.preview().getByText("Mended").waitFor();
  await expect.poll(tab.problem).toBe("");
  await tab.preview().getByText("More").click();
  await expect.poll(tab.problem).toMatch(/failed: <b>No<\/b>\s+app\.ts:12/);
});

test("an endless loop at load is stopped, with its line, and costs nothing", async () => {
  const tab = await openCounter();
  await tab.write(counter({ top: "while (true) {}" }));
  await expect.poll(tab.problem, { timeout: 40_000 }).toMatch(/endless loop\?\s+app\.ts:7/);
  await tab.preview().getByText("More").click();
  await expect.poll(tab.count).toBe("1");
});

test("an endless loop in a callback costs only the preview, which the next edit brings back", async () => {
  const tab = await openCounter({ click: "while (state.count > 1) {}" });
  await tab.preview().getByText("More").click();
  await expect.poll(tab.count).toBe("1");
  await tab.preview().getByText("More").click();
  await expect.poll(tab.problem, { timeout: 40_000 }).toMatch(/endless loop\?\s+app\.ts:12/);
  expect(await tab.textContent("#status")).toBe("Stopped");
  await tab.write(counter());
  await expect.poll(tab.count).toBe("2");
});
