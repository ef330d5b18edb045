import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { examples, tutorialSteps } from "../../playground/gallery.ts";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { usePlayground } from "./support.ts";

const { open, dir } = usePlayground();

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
    await expect.poll(tab.types).toMatch(/^No type errors/);
    // Chromium says so when it keeps a frame from taking the focus, which is as it should be.
    expect(tab.problems.filter((text) => !text.startsWith("Blocked autofocusing"))).toEqual([]);
  },
);

test("every step of the tutorial is in the gallery, runs and has no type errors", async () => {
  const tab = await open("&example=blank");
  expect(tutorialSteps().map(({ id }) => id)).toEqual(readdirSync("playground/tutorial").sort());
  for (const { id, title } of tutorialSteps()) {
    await tab.choose(title, "#steps");
    await expect.poll(() => tab.url()).toContain(`example=${id}`);
    await expect.poll(async () => (await tab.problem()) || tab.textContent("#status")).toMatch(/^Running/);
    await tab.preview().locator("h1").waitFor();
    await expect.poll(tab.types).toMatch(/^No type errors/);
  }
  await tab.untilPreviewLoaded();
  await tab.preview().locator("#name").fill("ada");
  await tab.preview().locator("#password").fill("a long test password");
  await tab.preview().locator("#sign-up").click();
  await tab.preview().getByText("Logged in as ada").waitFor();
});

test("a sketch that starts at app.tsx opens there and runs", async () => {
  const files = {
    "parts/name.tsx": "export const Name = () => <h1>{import.meta.filename.slice(-8)}</h1>;",
    "app.tsx": `import { route } from "toolips"; import { Name } from "./parts/name.tsx";
      export const home = route("/", () => <main><Name /></main>);`,
  };
  mkdirSync(`${dir}/sketches`, { recursive: true });
  writeFileSync(`${dir}/sketches/tags.json`, JSON.stringify({ version: 1, name: "Tags", files }));
  const tab = await open("&sketch=tags");
  expect(await tab.preview().locator("h1").innerText()).toBe("name.tsx");
  expect(await tab.locator("#files .tab.shown button").allInnerTexts()).toEqual(["app.tsx"]);
});
