import { button, fieldset, form, input, options, select, textarea } from "toolips";
import { visit } from "toolips/testing";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { serveLive, untilLive } from "../support/live.ts";

const open = useBrowser();

test("a field with no name prop reaches a callback under its own name, in Chromium as under test", async () => {
  const got = [];
  const { url, server } = await serveLive(() =>
    form(
      input("title", { value: "Tea" }),
      input("elements", { value: "4" }),
      textarea("notes", { value: "Loose" }),
      select("sizes", { multiple: true, value: ["m"] }, options("s", "m")),
      input("ticked", { type: "checkbox", checked: true }),
      input("unticked", { type: "checkbox" }),
      input("renamed", { name: "code", value: "named" }),
      input("code", { value: "loses to the name prop" }),
      input("withheld", { name: "", value: "x" }),
      fieldset({ disabled: true }, input("off", { value: "x" })),
      input("photo", { type: "file" }),
      input("early", { type: "file" }).on("change", () => {}),
      input("other", { type: "submit" }),
      button("send", { text: "Send" }),
    ).on("submit", ({ event }) => got.push([{ ...event.form }, event.files.map(({ field }) => field)])),
  );
  const browser = await open(url);
  await untilLive(browser);
  await browser.setInputFiles("#photo", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
  await browser.click("#send");
  await using tab = await visit(server, "/", { timeout: 20_000 });
  await tab.upload("photo", new File(["a"], "a.txt"));
  await tab.upload("early", new File(["b"], "b.txt"));
  await tab.click("send");
  const sent = [
    { title: "Tea", elements: "4", notes: "Loose", sizes: ["m"], ticked: "on", code: "named" },
    ["photo"],
  ];
  await expect.poll(() => got).toEqual([sent, sent]);
});
