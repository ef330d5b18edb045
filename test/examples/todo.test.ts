import { expect, test } from "vitest";
import * as app from "../../playground/examples/todo/app.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();

test("todo adds, toggles, filters, edits, clears and counts", async () => {
  const tab = await open((await serve(app)).url);
  await untilLive(tab);
  await tab.waitForSelector("#new-todo:focus");
  const titles = () => tab.locator("#todos .title").allTextContents();
  const count = () => tab.textContent("#count");

  for (const title of ["  Buy figs ", "", "<b>Walk</b>", "Write"]) {
    await tab.keyboard.type(title);
    await tab.keyboard.press("Enter");
    await tab.waitForSelector("[aria-busy]", { state: "detached" });
    await expect.poll(() => tab.inputValue("#new-todo")).toBe("");
  }
  await expect.poll(titles).toEqual(["Buy figs", "<b>Walk</b>", "Write"]);
  expect(await count()).toBe("3 items left");

  await tab.getByLabel("Done: Buy figs").check();
  await expect.poll(count).toBe("2 items left");
  await tab.getByRole("button", { name: "Active" }).click();
  await expect.poll(titles).toEqual(["<b>Walk</b>", "Write"]);
  await tab.getByRole("button", { name: "Completed", exact: true }).click();
  await expect.poll(titles).toEqual(["Buy figs"]);
  await tab.getByRole("button", { name: "All" }).click();

  const edit = async (title, typed, finish) => {
    await tab.getByText(title, { exact: true }).dblclick();
    await tab.waitForSelector("#editor:focus");
    await (typed ? tab.keyboard.type(typed) : tab.fill("#editor", ""));
    await finish();
    await tab.waitForSelector("#editor", { state: "detached" });
  };
  await edit("Write", " home", () => tab.keyboard.press("Enter"));
  await edit("Write home", " never", () => tab.keyboard.press("Escape"));
  await edit("Write home", " now", () => tab.click("h1"));
  expect(await titles()).toEqual(["Buy figs", "<b>Walk</b>", "Write home now"]);
  await edit("<b>Walk</b>", "", () => tab.keyboard.press("Enter"));
  expect(await titles()).toEqual(["Buy figs", "Write home now"]);
  expect(await count()).toBe("1 item left");

  await tab.check("#toggle-all");
  await expect.poll(count).toBe("0 items left");
  await tab.uncheck("#toggle-all");
  await expect.poll(count).toBe("2 items left");
  expect(await tab.locator("#todos :checked").count()).toBe(0);

  await tab.getByLabel("Done: Buy figs").check();
  await tab.click("#clear");
  await expect.poll(titles).toEqual(["Write home now"]);
  await tab.getByLabel("Delete: Write home now").click();
  await tab.waitForSelector("#list", { state: "hidden" });
  expect(tab.problems).toEqual([]);
});
