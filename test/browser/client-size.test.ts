import { gzipSync } from "node:zlib";
import { body, button, div, h1, input } from "toolips";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { serveLive, untilLive } from "../support/live.ts";

const open = useBrowser();

async function watched(build) {
  const live = await serveLive(build);
  const tab = await open();
  const scripts = [];
  tab.on("response", (response) => response.request().resourceType() === "script" && scripts.push(response));
  await tab.goto(live.url);
  await untilLive(tab);
  return { ...live, tab, scripts };
}

test("all the script that a counter page loads is at most 12 kB gzipped", async () => {
  const { tab, scripts } = await watched(() =>
    body(
      h1("count"),
      button("more", { text: "+1" }).on("click", (cm) =>
        cm.setText("count", 1).update(h1("count", { text: 2 })),
      ),
    ),
  );
  await tab.click("#more");
  await expect.poll(() => tab.textContent("#count")).toBe("2");
  expect(scripts).toHaveLength(1);
  expect(gzipSync(await scripts[0].body()).length).toBeLessThanOrEqual(12_000);
});

test("a page that needs the extras gets them in its one script", async () => {
  const { tab, scripts } = await watched(() =>
    body(input("field").bind("Enter", (cm) => cm.setValue("field", "got"))),
  );
  await tab.press("#field", "Enter");
  await expect.poll(() => tab.inputValue("#field")).toBe("got");
  expect(scripts).toHaveLength(1);
});

test("patches wait in order for the extras, even if the first try to load them fails", async () => {
  const { tab, page } = await watched(() => body(div("box")));
  await tab.route("**/*.extras.js", (request) => request.abort(), { times: 1 });
  const local = button("local", { text: "a" }).onClient("click", (cl) => cl.append("box", "c"));
  page().update((cm) => cm.append("box", local));
  page().update((cm) => cm.append("box", "b"));
  await tab.click("#local");
  await expect.poll(() => tab.textContent("#box")).toBe("abc");
});
