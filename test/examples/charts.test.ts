import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { render } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { barPlot, linePlot, scatterPlot } from "../../playground/examples/charts/plots.ts";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();
const titles = { label: "L", x: "X", y: "Y" };

/** How many series show at first, with one place unticked, and with it ticked again by keyboard. */
async function toggle(tab) {
  const shown = () => tab.locator(".series:visible").count();
  const counts = [await shown()];
  await tab.getByRole("checkbox", { name: "Coast" }).uncheck();
  counts.push(await shown());
  await tab.keyboard.press("Space");
  return [...counts, await shown()];
}

test("the written file works from disk, asks for nothing else, and fits a phone", async () => {
  const folder = mkdtempSync(join(tmpdir(), "toolips-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "charts.html");
  execFileSync(process.execPath, ["--import", "tsx", "playground/examples/charts/write.ts", file]);
  const tab = await open(undefined, { viewport: { width: 360, height: 700 } });
  const requests = [];
  tab.on("request", (request) => requests.push(request.url()));
  await tab.goto(pathToFileURL(file).href);
  expect(await toggle(tab)).toEqual([9, 6, 9]);
  expect([requests.length, tab.problems, await tab.evaluate("document.documentElement.scrollWidth")]).toEqual(
    [1, [], 360],
  );
});

test("bars stand on zero, at heights in proportion to their values", () => {
  const html = render(barPlot(titles, ["a", "b"], [{ id: "s", label: "S", values: [20, -10] }]));
  const [up, down] = [...html.matchAll(/<rect[^>]* y="(.*?)"[^>]* height="(.*?)"/g)].map((found) =>
    found.slice(1).map(Number),
  );
  expect(up[0] + up[1]).toBeCloseTo(down[0]);
  expect(up[1] / down[1]).toBeCloseTo(2, 1);
});

test.each([[[]], [[0, 0]], [[0.1, 0.3]]])("the values %j give finite positions and round ticks", (values) => {
  const series = { id: "s", label: "S", values };
  const points = { ...series, values: values.map((value) => [value, value]) };
  const html = render(linePlot(titles, ["a", "b"], [series]), scatterPlot(titles, [points]));
  expect(html).not.toMatch(/NaN|Infinity|\.\d{3}/);
});
