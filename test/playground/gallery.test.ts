import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { examples } from "../../playground/gallery.ts";
import { usePlayground } from "./support.ts";

const { open } = usePlayground();

test("every web example is in the gallery", () => {
  const listed = examples().map(({ id }) => id);
  expect(readdirSync("playground/examples").filter((id) => !listed.includes(id))).toEqual(["dns", "proxy"]);
});

// An example with packages of its own runs only where someone has installed them.
const isReady = ({ folder }) => !existsSync(`${folder}/package.json`) || existsSync(`${folder}/node_modules`);

test.for(examples().filter(isReady))("$id opens from the gallery and runs", async ({ id, title }) => {
  const tab = await open("&example=blank");
  await tab.choose(title);
  await expect.poll(() => tab.url()).toContain(`example=${id}`);
  await expect.poll(async () => (await tab.problem()) || tab.textContent("#status")).toMatch(/^Running/);
  await tab.untilPreviewLoaded();
  await tab.preview().locator("h1:visible, button:visible").first().waitFor();
  if (id === "notebook") await tab.preview().locator(".chart").waitFor();
  expect(await tab.problem()).toBe("");
  // Chromium says so when it keeps a frame from taking the focus, which is as it should be.
  expect(tab.problems.filter((text) => !text.startsWith("Blocked autofocusing"))).toEqual([]);
});
