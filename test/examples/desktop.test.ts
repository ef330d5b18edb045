import { expect, test } from "vitest";
import * as app from "../../playground/examples/desktop/app.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();

test("desktop opens, drags, raises and closes windows by pointer, menu and keys, under basePath", async () => {
  const tab = await open(`${(await serve(app, { basePath: "/desk" })).url}/`);
  await untilLive(tab);
  const titles = () => tab.locator(".window h2").allTextContents();
  const front = () => tab.textContent(".front h2");
  const place = () => tab.locator("#window-2").evaluate((frame) => [frame.offsetLeft, frame.offsetTop]);

  await tab.keyboard.press("Alt+n");
  await tab.waitForSelector("textarea:focus");
  await tab.keyboard.type("Buy figs");
  await tab.mouse.move(100, 80);
  await tab.mouse.down();
  await tab.mouse.move(500, 280, { steps: 3 });
  await expect.poll(place).toEqual([464, 264]);
  await tab.mouse.up();
  await tab.keyboard.press("ArrowRight");
  await expect.poll(place).toEqual([488, 264]);

  await tab.click("#window-1 dl");
  await expect.poll(front).toBe("Help 1");
  await tab.keyboard.press("Alt+j");
  await expect.poll(front).toBe("Note 2");

  await tab.mouse.click(1000, 100, { button: "right" });
  await tab.getByRole("menuitem", { name: "New clock" }).click();
  await expect.poll(titles).toEqual(["Help 1", "Note 2", "Clock 3"]);
  const before = await tab.textContent("#time-3");
  await expect.poll(() => tab.textContent("#time-3")).not.toBe(before);
  expect(await tab.textContent("#clock")).toMatch(/^\d\d:\d\d:\d\d$/);
  await tab.keyboard.press("Alt+w");
  await expect.poll(titles).toEqual(["Help 1", "Note 2"]);

  await tab.getByLabel("Close Help 1").click();
  await expect.poll(titles).toEqual(["Note 2"]);
  await tab.mouse.click(1000, 100, { button: "right" });
  await tab.getByRole("menuitem", { name: "Tidy up" }).click();
  await expect.poll(place).toEqual([24, 24]);
  expect([await tab.inputValue("textarea"), tab.problems]).toEqual(["Buy figs", []]);
});
