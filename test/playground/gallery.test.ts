import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { examples } from "../../playground/gallery.ts";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { usePlayground } from "./support.ts";

const { open } = usePlayground();

test("every web example is in the gallery", () => {
  const listed = examples().map(({ id }) => id);
  expect(readdirSync("playground/examples").filter((id) => !listed.includes(id))).toEqual(["dns", "proxy"]);
});

const lacksPackages = (folder) =>
  existsSync(`${folder}/package.json`) && !existsSync(`${folder}/node_modules`);

test.for(examples())(
  "$id opens from the gallery and runs",
  { timeout: INSTALL_TIME },
  async ({ id, title, folder }, { skip }) => {
    if (lacksPackages(folder)) {
      if (process.env.CI === "true") await installPackages(folder);
      else {
        const reason = `its packages are not installed. Run npm ci in playground/examples/${id}.`;
        process.stderr.write(`Skipped "${id}" in the gallery: ${reason}\n`);
        skip(reason);
      }
    }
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
  },
);
