import { readFileSync } from "node:fs";
import { compile } from "tailwindcss";
import { html, htmlDocument, route } from "toolips";
import { Button } from "toolips/ui";
import { expect, test } from "vitest";
import * as app from "../../playground/examples/widgets/app.ts";
import { axe, violations } from "../engines/ui/axe.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";

const open = useBrowser();

test("the page shows each widget's source, passes axe, and fits a phone with a menu or a dialog open", async () => {
  const { url } = await serve({ ...app, axe });
  const tab = await open(`${url}/`, { viewport: { width: 320, height: 600 }, colorScheme: "dark" });
  await untilLive(tab);
  const source = new URL("../../playground/examples/widgets/demos/menu.ts", import.meta.url);
  expect(await tab.textContent("#menu pre")).toBe(readFileSync(source, "utf8"));
  expect(await tab.$eval(".ui-input", (one) => getComputedStyle(one).backgroundColor)).toBe(
    "rgb(27, 30, 36)",
  );
  expect(await violations(tab)).toEqual([]);
  expect(await tab.evaluate("document.documentElement.scrollWidth")).toBe(320);
  for (const [opener, panel] of [
    ["#menu [aria-expanded]", "[role=menu]"],
    ["#dialog .demo > button", "dialog"],
  ]) {
    await tab.click(opener);
    await tab.waitForSelector(panel);
    const { x, y, width, height } = await tab.locator(panel).boundingBox();
    expect(Math.min(x, y, 320 - x - width, 600 - y - height)).toBeGreaterThan(0);
    await tab.keyboard.press("Escape");
  }
});

test.each(["before", "after"])(
  "Tailwind's utilities beat a widget and its reset does not, with its sheet %s ours",
  async (place) => {
    const source = readFileSync(new URL("../../node_modules/tailwindcss/index.css", import.meta.url), "utf8");
    const css = (await compile(source)).build(["px-10"]);
    const link = html`<link rel="stylesheet" href="/app.css">`;
    const { url } = await serve({
      home: route("/", () =>
        htmlDocument(
          { head: place === "before" ? link : [] },
          Button({ class: "px-10", text: "Wide" }),
          place === "after" && link,
        ),
      ),
      sheet: route("/app.css", () => new Response(css, { headers: { "content-type": "text/css" } })),
    });
    const tab = await open(`${url}/`);
    const read = (one) => ["paddingLeft", "borderTopWidth"].map((name) => getComputedStyle(one)[name]);
    expect(await tab.$eval("button", read)).toEqual(["40px", "1px"]);
  },
);
